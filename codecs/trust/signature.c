#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/rsa.h>
#include <openssl/x509.h>

#include <vrx/tlv.h>

#include "base/shortage.h"
#include "trust/signature.h"

enum {
	DER_BIT_STRING = 0x03,
	DER_OID = 0x06,
	DER_SEQUENCE = 0x30,
};

/* What is known of a signature's algorithm. What is zero has to be tried. */
struct scheme {
	int digest, padding;
	int mask_digest, salt; /* of PSS */
};

bool digest_is_strong(int digest)
{
	return digest == NID_sha224 || digest == NID_sha256 || digest == NID_sha384 ||
	       digest == NID_sha512;
}

int digest_of_plain_ecdsa(struct vrx_span oid)
{
	static const uint8_t arc[] = { 0x04, 0x00, 0x7F, 0x00, 0x07, 0x01, 0x01, 0x04, 0x01 };
	static const int digests[] = {
		0, NID_sha1, NID_sha224, NID_sha256, NID_sha384, NID_sha512
	};

	if (oid.len != sizeof(arc) + 1 || memcmp(oid.ptr, arc, sizeof(arc)) != 0 ||
	    oid.ptr[sizeof(arc)] >= VRX_COUNT(digests))
		return 0;
	return digests[oid.ptr[sizeof(arc)]];
}

void verifier_free(struct verifier *verifier)
{
	EVP_PKEY_CTX_free(verifier->context);
	EVP_MD_free(verifier->md);
	verifier->context = NULL;
	verifier->md = NULL;
}

static bool set_pss(EVP_PKEY_CTX *context, const struct scheme *scheme)
{
	if (scheme->mask_digest == 0)
		return true; /* OpenSSL then takes the same digest, and any length of salt */
	return EVP_PKEY_CTX_set_rsa_mgf1_md(context, EVP_get_digestbynid(scheme->mask_digest)) ==
	               1 &&
	       EVP_PKEY_CTX_set_rsa_pss_saltlen(context, scheme->salt) == 1;
}

static bool prepare(struct verifier *v, const struct scheme *scheme)
{
	if (v->context != NULL && v->digest == scheme->digest && v->padding == scheme->padding &&
	    scheme->padding != RSA_PKCS1_PSS_PADDING)
		return true;
	verifier_free(v);
	v->context = EVP_PKEY_CTX_new(v->key, NULL);
	v->md = EVP_MD_fetch(NULL, OBJ_nid2sn(scheme->digest), NULL);
	v->digest = scheme->digest;
	v->padding = scheme->padding;
	if (v->context != NULL && v->md != NULL && EVP_PKEY_verify_init(v->context) == 1 &&
	    (scheme->padding == 0 ||
	     EVP_PKEY_CTX_set_rsa_padding(v->context, scheme->padding) == 1) &&
	    EVP_PKEY_CTX_set_signature_md(v->context, v->md) == 1 && set_pss(v->context, scheme))
		return true;
	verifier_free(v);
	return false;
}

static bool verify(struct verifier *v, const struct scheme *scheme, struct vrx_span data,
                   struct vrx_span signature)
{
	uint8_t digest[EVP_MAX_MD_SIZE];
	unsigned size = 0;
	bool ok = prepare(v, scheme) &&
	          EVP_Digest(data.ptr, data.len, digest, &size, v->md, NULL) == 1 &&
	          EVP_PKEY_verify(v->context, signature.ptr, signature.len, digest, size) == 1;

	if (!ok)
		ERR_clear_error();
	return ok;
}

static bool only_padding(struct vrx_span rest)
{
	vrx_tlv_padding(&rest);
	return rest.len == 0;
}

/* Finds `size` bytes in a file that may have padding after them, or zeros before. */
static bool unpad(struct vrx_span file, size_t size, bool at_end, struct vrx_span *bytes)
{
	struct vrx_span padding = { 0 };

	if (file.len < size || (at_end && file.len == size))
		return false;
	if (at_end)
		padding = vrx_span_cut(&file, file.len - size);
	return vrx_span_take(&file, size, bytes) && only_padding(file) && only_padding(padding);
}

static bool verify_rsa(struct verifier *v, struct scheme scheme, struct vrx_span data,
                       struct vrx_span file)
{
	static const int paddings[] = { RSA_PKCS1_PADDING, RSA_PKCS1_PSS_PADDING };
	int announced = scheme.padding;
	struct vrx_span signature;

	for (int at_end = 0; at_end <= 1; at_end++) {
		if (!unpad(file, (size_t)EVP_PKEY_get_size(v->key), at_end, &signature))
			continue;
		for (size_t i = 0; i < VRX_COUNT(paddings); i++) {
			scheme.padding = paddings[i];
			if ((announced == 0 || announced == scheme.padding) &&
			    verify(v, &scheme, data, signature))
				return true;
		}
	}
	return false;
}

static bool verify_r_and_s(struct verifier *v, const struct scheme *scheme, struct vrx_span data,
                           struct vrx_span both)
{
	int half = (int)(both.len / 2), len = 0;
	ECDSA_SIG *pair = ECDSA_SIG_new();
	BIGNUM *r = BN_bin2bn(both.ptr, half, NULL), *s = BN_bin2bn(both.ptr + half, half, NULL);
	uint8_t *der = NULL;

	if (pair != NULL && ECDSA_SIG_set0(pair, r, s) == 1) {
		len = i2d_ECDSA_SIG(pair, &der);
	} else {
		BN_free(r);
		BN_free(s);
	}

	bool ok = len > 0 && verify(v, scheme, data, (struct vrx_span){ der, (size_t)len });

	OPENSSL_free(der);
	ECDSA_SIG_free(pair);
	return ok;
}

/* An r may begin with 30 like a SEQUENCE, so both readings are tried. */
bool signature_check_ecdsa(struct verifier *v, int digest, struct vrx_span data,
                           struct vrx_span file)
{
	struct scheme scheme = { .digest = digest };
	size_t size = 2 * (((size_t)EVP_PKEY_get_bits(v->key) + 7) / 8);
	struct vrx_span rest = file, both;
	struct vrx_tlv der;

	if (vrx_tlv_next(&rest, &der) == VRX_TLV_OK && der.tag == DER_SEQUENCE &&
	    only_padding(rest) &&
	    verify(v, &scheme, data, (struct vrx_span){ file.ptr, file.len - rest.len }))
		return true;
	return unpad(file, size, false, &both) && verify_r_and_s(v, &scheme, data, both);
}

static bool is_ec(const EVP_PKEY *key)
{
	return EVP_PKEY_get_base_id(key) == EVP_PKEY_EC;
}

static enum match try_digests(struct verifier *v, struct scheme scheme, struct vrx_span data,
                              struct vrx_span signature)
{
	static const int usual[] = { NID_sha256, NID_sha384, NID_sha512, NID_sha224, NID_sha1 };
	int announced = scheme.digest;

	for (size_t i = 0; i < (announced ? 1 : VRX_COUNT(usual)); i++) {
		scheme.digest = announced ? announced : usual[i];
		if (is_ec(v->key) ? signature_check_ecdsa(v, scheme.digest, data, signature)
		                  : verify_rsa(v, scheme, data, signature))
			return digest_is_strong(scheme.digest) ? MATCH_GOOD : MATCH_WEAK;
	}
	return MATCH_NONE;
}

/* RFC 4055: what the parameters leave out is SHA-1 and a salt of 20 bytes. */
static bool read_pss(struct vrx_span der, struct scheme *scheme)
{
	RSA_PSS_PARAMS *pss = d2i_RSA_PSS_PARAMS(NULL, &der.ptr, (long)der.len);
	X509_ALGOR *mask = NULL;
	bool ok = pss != NULL;

	if (ok && pss->maskGenAlgorithm != NULL) {
		mask = ASN1_TYPE_unpack_sequence(ASN1_ITEM_rptr(X509_ALGOR),
		                                 pss->maskGenAlgorithm->parameter);
		ok = mask != NULL && OBJ_obj2nid(pss->maskGenAlgorithm->algorithm) == NID_mgf1;
	}
	if (ok) {
		long salt = pss->saltLength ? ASN1_INTEGER_get(pss->saltLength) : 20;

		*scheme = (struct scheme){
			.digest = pss->hashAlgorithm ? OBJ_obj2nid(pss->hashAlgorithm->algorithm)
			                             : NID_sha1,
			.padding = RSA_PKCS1_PSS_PADDING,
			.mask_digest = mask ? OBJ_obj2nid(mask->algorithm) : NID_sha1,
			.salt = salt >= 0 && salt < 4096 ? (int)salt : 4096,
		};
		ok = scheme->digest != NID_undef && scheme->mask_digest != NID_undef;
	}
	X509_ALGOR_free(mask);
	RSA_PSS_PARAMS_free(pss);
	return ok;
}

static bool read_algorithm(struct vrx_span in, const EVP_PKEY *key, struct scheme *scheme)
{
	static const uint8_t null[] = { 0x05, 0x00 };
	const uint8_t *start = in.ptr;
	struct vrx_tlv oid;
	int key_type = NID_undef;

	if (vrx_tlv_next(&in, &oid) != VRX_TLV_OK || oid.tag != DER_OID)
		return false;

	ASN1_OBJECT *object = d2i_ASN1_OBJECT(NULL, &start, in.ptr - start);
	int algorithm = OBJ_obj2nid(object);

	ASN1_OBJECT_free(object);
	if (algorithm == NID_rsassaPss)
		return !is_ec(key) && read_pss(in, scheme);
	if (in.len > 0 && !vrx_span_equal(in, (struct vrx_span){ null, sizeof(null) }))
		return false;
	scheme->digest = digest_of_plain_ecdsa(oid.value);
	if (scheme->digest != 0)
		return is_ec(key);
	if (algorithm == NID_rsaEncryption)
		key_type = algorithm;
	else if (OBJ_find_sigid_algs(algorithm, &scheme->digest, &key_type) != 1)
		return false;
	scheme->padding = key_type == NID_rsaEncryption ? RSA_PKCS1_PADDING : 0;
	return key_type == EVP_PKEY_get_base_id(key);
}

/* SEQUENCE { AlgorithmIdentifier, BIT STRING }. A bare signature never parses so by chance. */
static bool unwrap(struct vrx_span file, struct vrx_span *algorithm, struct vrx_span *signature)
{
	struct vrx_tlv outer, first, second;
	struct vrx_span unused_bits;

	if (vrx_tlv_next(&file, &outer) != VRX_TLV_OK || outer.tag != DER_SEQUENCE ||
	    vrx_tlv_next(&outer.value, &first) != VRX_TLV_OK || first.tag != DER_SEQUENCE ||
	    vrx_tlv_next(&outer.value, &second) != VRX_TLV_OK || second.tag != DER_BIT_STRING ||
	    outer.value.len > 0 || !only_padding(file) ||
	    !vrx_span_take(&second.value, 1, &unused_bits) || unused_bits.ptr[0] != 0)
		return false;
	*algorithm = first.value;
	*signature = second.value;
	return true;
}

enum match signature_check(struct verifier *verifier, struct vrx_span data,
                           struct vrx_span signature)
{
	struct scheme scheme = { 0 };
	struct vrx_span algorithm;

	if (verifier->key == NULL || (unwrap(signature, &algorithm, &signature) &&
	                              !read_algorithm(algorithm, verifier->key, &scheme))) {
		ERR_clear_error();
		return MATCH_NONE;
	}

	enum match match = try_digests(verifier, scheme, data, signature);

	if (match == MATCH_NONE && vrx_tlv_unpadded(data).len < data.len)
		match = try_digests(verifier, scheme, vrx_tlv_unpadded(data), signature);
	return match;
}

bool signature_make(struct vrx_buf *out, EVP_PKEY *key, struct vrx_span data, struct vrx_error *err)
{
	uint8_t algorithm[128], signature[2048];
	size_t size = sizeof(signature), start = out->len;
	OSSL_PARAM query[] = {
		OSSL_PARAM_octet_string(OSSL_SIGNATURE_PARAM_ALGORITHM_ID, algorithm,
		                        sizeof(algorithm)),
		OSSL_PARAM_END,
	};
	struct shortage_watch watch = shortage_watch();
	EVP_MD_CTX *md = EVP_MD_CTX_new();
	EVP_PKEY_CTX *context = NULL;
	bool ok = md != NULL && EVP_DigestSignInit(md, &context, EVP_sha256(), NULL, key) == 1 &&
	          (!EVP_PKEY_is_a(key, "RSA-PSS") ||
	           EVP_PKEY_CTX_set_rsa_pss_saltlen(context, RSA_PSS_SALTLEN_DIGEST) == 1) &&
	          EVP_PKEY_CTX_get_params(context, query) == 1 && OSSL_PARAM_modified(query) &&
	          EVP_DigestSign(md, signature, &size, data.ptr, data.len) == 1;

	EVP_MD_CTX_free(md);
	ERR_clear_error();
	if (!shortage_check(watch, err))
		return false;
	if (!ok)
		return vrx_fail(err, VRX_INTERNAL, "the key cannot sign with SHA-256");
	vrx_buf_add(out, (struct vrx_span){ algorithm, query[0].return_size });

	size_t bits = out->len;

	vrx_buf_byte(out, 0);
	vrx_buf_add(out, (struct vrx_span){ signature, size });
	vrx_tlv_wrap(out, bits, DER_BIT_STRING, 0);
	vrx_tlv_wrap(out, start, DER_SEQUENCE, 0);
	return vrx_buf_check(out, err);
}
