#include <limits.h>
#include <stdlib.h>
#include <time.h>

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <vrx/state.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "base/shortage.h"
#include "trust/key.h"

bool key_is_strong(const EVP_PKEY *key)
{
	char curve[64];

	if (key == NULL)
		return false;
	if (EVP_PKEY_is_a(key, "RSA") || EVP_PKEY_is_a(key, "RSA-PSS"))
		return EVP_PKEY_get_bits(key) >= 2048;

	/* OpenSSL gives explicit parameters a name only if they are those of a curve that it knows.
	 */
	return EVP_PKEY_is_a(key, "EC") && EVP_PKEY_get_bits(key) >= 224 &&
	       EVP_PKEY_get_group_name(key, curve, sizeof(curve), NULL) == 1;
}

void x509_read_extensions(X509 *certificate)
{
	X509_check_purpose(certificate, -1, 0);
}

bool x509_may_sign(X509 *certificate)
{
	uint32_t purposes = X509_get_extended_key_usage(certificate);
	bool only_for_tls =
		purposes != 0 && (purposes & ~(uint32_t)(XKU_SSL_SERVER | XKU_SSL_CLIENT)) == 0;

	return (X509_get_key_usage(certificate) & (KU_DIGITAL_SIGNATURE | KU_NON_REPUDIATION)) &&
	       !only_for_tls;
}

bool x509_issued(X509 *issuer, X509 *certificate)
{
	return X509_NAME_cmp(X509_get_subject_name(issuer), X509_get_issuer_name(certificate)) ==
	               0 &&
	       X509_verify(certificate, X509_get0_pubkey(issuer)) == 1;
}

void x509_country(const X509 *certificate, char country[3])
{
	char text[8] = "";

	country[0] = '\0';
	if (X509_NAME_get_text_by_NID(X509_get_subject_name(certificate), NID_countryName, text,
	                              sizeof(text)) != 2 ||
	    !ascii_is_letter((uint8_t)text[0]) || !ascii_is_letter((uint8_t)text[1]))
		return;

	const struct vrx_state *state = vrx_state_by_code(text);

	memcpy(country, state ? state->code : text, 3);
}

int64_t x509_seconds(const ASN1_TIME *time)
{
	struct tm tm;

	return time != NULL && ASN1_TIME_to_tm(time, &tm) == 1 ? timegm(&tm) : 0;
}

X509 *x509_take(struct vrx_span *in)
{
	const uint8_t *end = in->ptr;
	X509 *certificate = in->len > 0 ? d2i_X509(NULL, &end, (long)in->len) : NULL;

	if (certificate != NULL)
		vrx_span_cut(in, (size_t)(end - in->ptr));
	return certificate;
}

BIO *bio_over(struct vrx_span bytes)
{
	return bytes.len > 0 && bytes.len <= INT_MAX ? BIO_new_mem_buf(bytes.ptr, (int)bytes.len)
	                                             : NULL;
}

bool pem_tidy(struct vrx_buf *out, struct vrx_span saved)
{
	struct vrx_buf text = { 0 };
	struct vrx_error ignored;
	bool is_pem = vrx_text_decode(&text, saved, "ISO-8859-1", &ignored) &&
	              strlen(vrx_buf_text(&text)) == text.len &&
	              strstr(vrx_buf_text(&text), "-----BEGIN ") != NULL;

	for (struct vrx_span rest = vrx_buf_span(&text), line = { 0 }; is_pem && rest.len > 0;) {
		line = vrx_span_cut(&rest, strcspn((const char *)rest.ptr, "\r\n"));
		rest = vrx_span_trim(rest);
		vrx_buf_add(out, vrx_span_trim(line));
		vrx_buf_byte(out, '\n');
	}
	if (text.ptr != NULL)
		OPENSSL_cleanse(text.ptr, text.len);
	vrx_buf_free(&text);
	return is_pem;
}

static X509 *read_certificate(struct vrx_span file)
{
	struct vrx_buf pem = { 0 };

	if (!pem_tidy(&pem, file))
		return x509_take(&file);

	BIO *bio = bio_over(vrx_buf_span(&pem));
	X509 *certificate = bio ? PEM_read_bio_X509(bio, NULL, NULL, "") : NULL;

	BIO_free(bio);
	vrx_buf_free(&pem);
	return certificate;
}

/* The empty pass phrase keeps OpenSSL from asking the terminal for one. */
static EVP_PKEY *read_private_key(struct vrx_span file)
{
	struct vrx_buf pem = { 0 };

	if (!pem_tidy(&pem, file))
		return d2i_AutoPrivateKey(NULL, &file.ptr, (long)file.len);

	BIO *bio = bio_over(vrx_buf_span(&pem));
	EVP_PKEY *key = bio ? PEM_read_bio_PrivateKey(bio, NULL, NULL, "") : NULL;

	BIO_free(bio);
	if (pem.ptr != NULL)
		OPENSSL_cleanse(pem.ptr, pem.len);
	vrx_buf_free(&pem);
	return key;
}

static bool describe(struct vrx_key *key, struct vrx_error *err)
{
	uint8_t *der = NULL;
	int len = i2d_X509(key->certificate, &der);
	struct vrx_digest digest;

	if (len <= 0)
		return vrx_no_memory(err);
	vrx_buf_add(&key->der, (struct vrx_span){ der, (size_t)len });
	OPENSSL_free(der);
	if (!vrx_sha256(vrx_buf_span(&key->der), &digest))
		return vrx_no_memory(err);
	vrx_hex_write(&key->fingerprint, vrx_digest_span(&digest));
	return vrx_buf_check(&key->der, err) && vrx_buf_check(&key->fingerprint, err);
}

static bool load(struct vrx_key *key, struct vrx_span certificate, struct vrx_span private_key,
                 struct vrx_error *err)
{
	key->certificate = read_certificate(certificate);
	if (key->certificate == NULL)
		return vrx_fail(err, VRX_MALFORMED, "the certificate is not X.509 in PEM or DER");
	x509_read_extensions(key->certificate);
	if (!key_is_strong(X509_get0_pubkey(key->certificate)))
		return vrx_fail(
			err, VRX_MALFORMED,
			"the key must be RSA of 2048 bits or more, or EC of 224 bits or more");
	if (private_key.len == 0)
		return describe(key, err);
	key->private_key = read_private_key(private_key);
	if (key->private_key == NULL)
		return vrx_fail(err, VRX_MALFORMED,
		                "the private key is not PEM or DER, or has a pass phrase");
	if (X509_check_private_key(key->certificate, key->private_key) != 1)
		return vrx_fail(err, VRX_MALFORMED,
		                "the private key does not belong to the certificate");
	return describe(key, err);
}

struct vrx_key *vrx_key_load(struct vrx_span certificate, struct vrx_span private_key,
                             struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();
	struct vrx_key *key = calloc(1, sizeof(*key));
	bool ok = key != NULL ? load(key, certificate, private_key, err) : vrx_no_memory(err);

	ERR_clear_error();
	if (shortage_check(watch, err) && ok)
		return key;
	vrx_key_free(key);
	return NULL;
}

void vrx_key_free(struct vrx_key *key)
{
	if (key == NULL)
		return;
	X509_free(key->certificate);
	EVP_PKEY_free(key->private_key);
	vrx_buf_free(&key->der);
	vrx_buf_free(&key->fingerprint);
	free(key);
}

struct vrx_span vrx_key_certificate(const struct vrx_key *key)
{
	return vrx_buf_span(&key->der);
}

const char *vrx_key_fingerprint(const struct vrx_key *key)
{
	return vrx_buf_text(&key->fingerprint);
}

int64_t vrx_key_expiry(const struct vrx_key *key)
{
	return x509_seconds(X509_get0_notAfter(key->certificate));
}
