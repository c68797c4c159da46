/* Chains. Parsing one certificate costs five signature checks, hence the cache. */
#include <openssl/err.h>
#include <openssl/x509v3.h>

#include <vrx/tlv.h>

#include "trust/revocation.h"

enum {
	MAX_CHAIN = 8,
	MIN_SECURITY_BITS = 112,
};

static void signer_clear(struct signer *signer)
{
	verifier_free(&signer->verifier);
	X509_free(signer->certificate);
	*signer = (struct signer){ 0 };
}

void signers_forget(struct vrx_trust *trust)
{
	for (size_t i = 0; i < SIGNER_CACHE_SIZE; i++)
		signer_clear(&trust->cache[i]);
	sk_X509_free(trust->anchors);
	sk_X509_free(trust->intermediates);
	trust->anchors = trust->intermediates = NULL;
}

static bool is_anchor(const struct vrx_trust *trust, X509 *certificate)
{
	if (x509_issued(certificate, certificate))
		return true;
	for (int i = 0; i < sk_X509_num(trust->certificates); i++) {
		if (x509_issued(sk_X509_value(trust->certificates, i), certificate))
			return false;
	}
	return true;
}

static void sort_certificates(struct vrx_trust *trust)
{
	trust->anchors = sk_X509_new_null();
	trust->intermediates = sk_X509_new_null();
	for (int i = 0; i < sk_X509_num(trust->certificates); i++) {
		X509 *certificate = sk_X509_value(trust->certificates, i);

		sk_X509_push(is_anchor(trust, certificate) ? trust->anchors : trust->intermediates,
		             certificate);
	}
}

/* Dutch cards spell out their curves. key_is_strong takes those that are known ones. */
static int allow_explicit_curves(int ok, X509_STORE_CTX *context)
{
	return ok || X509_STORE_CTX_get_error(context) == X509_V_ERR_EC_KEY_EXPLICIT_PARAMS;
}

/* Times are left to the caller, because a card outlives its signer's certificate. */
static STACK_OF(X509) *chain_to(X509 *anchor, struct signer *signer, STACK_OF(X509) *intermediates)
{
	X509_STORE_CTX *context = X509_STORE_CTX_new();
	STACK_OF(X509) *trusted = sk_X509_new_null(), *chain = NULL;

	if (context != NULL && sk_X509_push(trusted, anchor) > 0 &&
	    X509_STORE_CTX_init(context, NULL, signer->certificate, intermediates) == 1) {
		X509_STORE_CTX_set0_trusted_stack(context, trusted);
		X509_STORE_CTX_set_flags(context,
		                         X509_V_FLAG_NO_CHECK_TIME | X509_V_FLAG_PARTIAL_CHAIN);
		X509_STORE_CTX_set_depth(context, MAX_CHAIN);
		X509_STORE_CTX_set_verify_cb(context, allow_explicit_curves);
		if (X509_verify_cert(context) == 1)
			chain = X509_STORE_CTX_get1_chain(context);
		else if (X509_STORE_CTX_get_error(context) !=
		         X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY)
			signer->why_not =
				X509_verify_cert_error_string(X509_STORE_CTX_get_error(context));
	}
	X509_STORE_CTX_free(context);
	sk_X509_free(trusted);
	return chain;
}

static bool signed_strongly(X509 *certificate)
{
	int bits = 0;

	return X509_get_signature_info(certificate, NULL, NULL, &bits, NULL) == 1 &&
	       bits >= MIN_SECURITY_BITS;
}

static void judge_chain(STACK_OF(X509) *chain, struct signer *signer)
{
	int last = sk_X509_num(chain) - 1;

	signer->anchored = true;
	x509_country(sk_X509_value(chain, last), signer->state);
	for (int i = 0; i <= last; i++) {
		X509 *certificate = sk_X509_value(chain, i);
		int64_t end = x509_seconds(X509_get0_notAfter(certificate));

		if (end < signer->chain_not_after)
			signer->chain_not_after = end;
		signer->weak |= !key_is_strong(X509_get0_pubkey(certificate));
		signer->weak |= i < last && !signed_strongly(certificate);
	}
}

static bool has_link(STACK_OF(X509) *chain)
{
	for (int i = 1; i < sk_X509_num(chain) - 1; i++) {
		X509 *ca = sk_X509_value(chain, i);

		if (X509_NAME_cmp(X509_get_subject_name(ca), X509_get_issuer_name(ca)) == 0)
			return true;
	}
	return false;
}

/*
 * Each anchor is tried alone: a state may have two roots of one name, and OpenSSL tries one. A link
 * between them is a detour if the root that it leads to is held.
 */
static STACK_OF(X509) *best_chain(const struct vrx_trust *trust, struct signer *signer,
                                  STACK_OF(X509) *intermediates)
{
	STACK_OF(X509) *best = NULL;

	for (int i = 0; (best == NULL || has_link(best)) && i < sk_X509_num(trust->anchors); i++) {
		STACK_OF(X509) *chain =
			chain_to(sk_X509_value(trust->anchors, i), signer, intermediates);
		bool better =
			best == NULL || (chain != NULL && sk_X509_num(chain) < sk_X509_num(best));

		sk_X509_pop_free(better ? best : chain, X509_free);
		best = better ? chain : best;
	}
	return best;
}

static void find_chain(struct vrx_trust *trust, struct signer *signer, struct vrx_span rest)
{
	if (trust->anchors == NULL)
		sort_certificates(trust);

	STACK_OF(X509) *intermediates = X509_chain_up_ref(trust->intermediates), *chain;

	for (int i = 0; i < MAX_CHAIN; i++) {
		X509 *extra = x509_take(&rest);

		if (extra != NULL && sk_X509_push(intermediates, extra) <= 0)
			X509_free(extra);
	}
	signer->why_not = sk_X509_num(trust->anchors) > 0 ? "its issuer is not among them"
	                                                  : "none is configured";
	chain = best_chain(trust, signer, intermediates);
	if (chain != NULL && revocation_judge(trust, chain, intermediates, signer))
		judge_chain(chain, signer);
	else if (chain != NULL)
		signer->why_not = "out of memory";
	sk_X509_pop_free(chain, X509_free);
	sk_X509_pop_free(intermediates, X509_free);
}

struct signer *signer_of(struct vrx_trust *trust, struct vrx_span file)
{
	struct vrx_digest digest;

	if (!vrx_sha256(file, &digest))
		return NULL;

	struct signer *signer = &trust->cache[digest.bytes[0] % SIGNER_CACHE_SIZE];

	if (signer->certificate != NULL && memcmp(&signer->digest, &digest, sizeof(digest)) == 0)
		return signer;

	X509 *certificate = x509_take(&file);

	if (certificate != NULL) {
		signer_clear(signer);
		*signer = (struct signer){
			.digest = digest,
			.certificate = certificate,
			.verifier.key = X509_get0_pubkey(certificate),
			.not_after = x509_seconds(X509_get0_notAfter(certificate)),
			.may_sign = x509_may_sign(certificate),
		};
		signer->chain_not_after = signer->not_after;
		find_chain(trust, signer, file);
	}
	ERR_clear_error();
	return certificate ? signer : NULL;
}
