/*
 * OpenSSL's path building does not serve here. It follows a link only from the anchor downwards,
 * and takes a link without key identifiers for a self-signed certificate.
 */
#include <openssl/x509v3.h>

#include "trust/authorities.h"
#include "trust/crl.h"

static bool is_compromise(long reason)
{
	return reason == CRL_REASON_KEY_COMPROMISE || reason == CRL_REASON_CA_COMPROMISE;
}

/* By any list, whoever signed it. */
static bool is_named(const struct vrx_trust *trust, X509 *certificate, bool as_compromised)
{
	X509_REVOKED *entry;

	for (int i = 0; i < sk_X509_CRL_num(trust->lists); i++) {
		X509_CRL *list = sk_X509_CRL_value(trust->lists, i);

		if (X509_CRL_get0_by_cert(list, &entry, certificate) == 1 &&
		    (!as_compromised || is_compromise(entry_reason(entry))))
			return true;
	}
	return false;
}

static bool same_name(const X509 *a, const X509 *b)
{
	return X509_NAME_cmp(X509_get_subject_name(a), X509_get_subject_name(b)) == 0;
}

static bool same_holder(const X509 *a, const X509 *b)
{
	return same_name(a, b) && EVP_PKEY_eq(X509_get0_pubkey(a), X509_get0_pubkey(b)) == 1;
}

bool anchor_is_revoked(const struct vrx_trust *trust, X509 *anchor, STACK_OF(X509) *offered)
{
	for (int i = 0; i < sk_X509_num(offered); i++) {
		X509 *link = sk_X509_value(offered, i);

		if (same_holder(link, anchor) && is_named(trust, link, true))
			return true;
	}
	return is_named(trust, anchor, false);
}

static bool certifies(X509 *issuer, X509 *certificate)
{
	return X509_check_ca(issuer) != 0 && x509_issued(issuer, certificate);
}

/* Whether `other` has certified the key of `known`, under the name that the two share. */
static bool links_to(const struct vrx_trust *trust, X509 *other, X509 *known,
                     STACK_OF(X509) *offered)
{
	for (int i = 0; same_name(other, known) && i < sk_X509_num(offered); i++) {
		X509 *link = sk_X509_value(offered, i);

		if (same_holder(link, known) && certifies(other, link) &&
		    !is_named(trust, link, false))
			return true;
	}
	return false;
}

static bool may_join(const struct vrx_trust *trust, STACK_OF(X509) *found, X509 *certificate)
{
	if (!(X509_get_key_usage(certificate) & (KU_KEY_CERT_SIGN | KU_CRL_SIGN)))
		return false;
	for (int i = 0; i < sk_X509_num(found); i++) {
		if (X509_cmp(sk_X509_value(found, i), certificate) == 0)
			return false;
	}
	return !is_named(trust, certificate, false);
}

/* Anyone can certify a known key, so a link leads upwards only to a certificate that is held. */
static bool add_neighbours(const struct vrx_trust *trust, STACK_OF(X509) *found, X509 *known,
                           STACK_OF(X509) *offered)
{
	for (int i = 0; i < sk_X509_num(offered); i++) {
		X509 *below = sk_X509_value(offered, i);

		if (may_join(trust, found, below) && certifies(known, below) &&
		    sk_X509_push(found, below) <= 0)
			return false;
	}
	for (int i = 0; i < sk_X509_num(trust->certificates); i++) {
		X509 *held = sk_X509_value(trust->certificates, i);

		if (may_join(trust, found, held) && links_to(trust, held, known, offered) &&
		    sk_X509_push(found, held) <= 0)
			return false;
	}
	return true;
}

STACK_OF(X509) *authorities_of(const struct vrx_trust *trust, X509 *anchor, STACK_OF(X509) *offered)
{
	STACK_OF(X509) *found = sk_X509_new_null();
	bool ok = sk_X509_push(found, anchor) > 0;

	for (int i = 0; ok && i < sk_X509_num(found); i++)
		ok = add_neighbours(trust, found, sk_X509_value(found, i), offered);
	if (ok)
		return found;
	sk_X509_free(found);
	return NULL;
}
