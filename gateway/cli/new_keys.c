#include "cli/new_keys.h"

#include <arpa/inet.h>
#include <unistd.h>

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "runtime/files.h"
#include "runtime/system.h"

struct pair {
	EVP_PKEY *key;
	X509 *certificate;
};

static bool read_pair(struct pair *pair, const char *stem)
{
	BIO *key = BIO_new_file(path_of("%s.key", stem).text, "r");
	BIO *certificate = BIO_new_file(path_of("%s.crt", stem).text, "r");

	if (key != NULL && certificate != NULL)
		*pair = (struct pair){ PEM_read_bio_PrivateKey(key, NULL, NULL, ""),
			               PEM_read_bio_X509(certificate, NULL, NULL, "") };
	BIO_free(key);
	BIO_free(certificate);
	return pair->key != NULL && pair->certificate != NULL;
}

static bool extend(X509 *certificate, X509 *issuer, int nid, const char *value)
{
	X509V3_CTX context;

	X509V3_set_ctx(&context, issuer, certificate, NULL, NULL, 0);

	X509_EXTENSION *extension = X509V3_EXT_conf_nid(NULL, &context, nid, value);
	bool ok = extension != NULL && X509_add_ext(certificate, extension, -1) == 1;

	X509_EXTENSION_free(extension);
	return ok;
}

static bool extend_for_tls(X509 *certificate, X509 *issuer, const char *host)
{
	uint8_t address[16];
	bool numeric =
		inet_pton(AF_INET, host, address) == 1 || inet_pton(AF_INET6, host, address) == 1;

	return extend(certificate, issuer, NID_ext_key_usage, "serverAuth,clientAuth") &&
	       extend(certificate, issuer, NID_subject_alt_name,
	              path_of("%s:%s", numeric ? "IP" : "DNS", host).text);
}

static bool add_extensions(X509 *certificate, X509 *issuer, const struct key_order *order)
{
	bool issues = order->use == KEY_FOR_ISSUING;

	return extend(certificate, issuer, NID_basic_constraints,
	              issues ? "critical,CA:TRUE" : "critical,CA:FALSE") &&
	       extend(certificate, issuer, NID_key_usage,
	              issues ? "critical,keyCertSign,cRLSign" : "critical,digitalSignature") &&
	       extend(certificate, issuer, NID_subject_key_identifier, "hash") &&
	       extend(certificate, issuer, NID_authority_key_identifier, "keyid:always") &&
	       (order->use != KEY_FOR_TLS || extend_for_tls(certificate, issuer, order->host));
}

static bool add_name(X509 *certificate, const char *field, const char *text)
{
	return X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), field, MBSTRING_UTF8,
	                                  (const uint8_t *)text, -1, -1, 0) == 1;
}

/* Valid from yesterday, in case a peer's clock is behind. */
static bool certify(const struct pair *pair, const struct pair *issuer,
                    const struct key_order *order)
{
	X509 *c = pair->certificate;
	uint64_t serial;

	random_fill(&serial, sizeof(serial));
	return X509_set_version(c, X509_VERSION_3) == 1 &&
	       ASN1_INTEGER_set_uint64(X509_get_serialNumber(c), serial | 1) == 1 &&
	       X509_time_adj_ex(X509_getm_notBefore(c), -1, 0, NULL) != NULL &&
	       X509_time_adj_ex(X509_getm_notAfter(c), 365 * order->years, 0, NULL) != NULL &&
	       add_name(c, "C", order->state) && add_name(c, "CN", order->name) &&
	       X509_set_issuer_name(c, X509_get_subject_name(issuer->certificate)) == 1 &&
	       X509_set_pubkey(c, pair->key) == 1 &&
	       add_extensions(c, issuer->certificate, order) &&
	       X509_sign(c, issuer->key, EVP_sha256()) > 0;
}

static bool save(BIO *pem, const char *path, mode_t mode, struct vrx_error *err)
{
	char *bytes = NULL;
	long len = BIO_get_mem_data(pem, &bytes);

	return file_create(path, (struct vrx_span){ (uint8_t *)bytes, (size_t)len }, mode, err);
}

static bool write_pair(const struct pair *pair, const char *stem, struct vrx_error *err)
{
	struct path key_path = path_of("%s.key", stem);
	BIO *key = BIO_new(BIO_s_secmem()), *certificate = BIO_new(BIO_s_mem());
	bool ok = (key != NULL && certificate != NULL &&
	           PEM_write_bio_PrivateKey(key, pair->key, NULL, NULL, 0, NULL, NULL) == 1 &&
	           PEM_write_bio_X509(certificate, pair->certificate) == 1) ||
	          vrx_no_memory(err);

	ok = ok && save(key, key_path.text, 0600, err);
	if (ok && !save(certificate, path_of("%s.crt", stem).text, 0644, err)) {
		unlink(key_path.text);
		ok = false;
	}
	BIO_free(key);
	BIO_free(certificate);
	return ok;
}

bool keygen(const struct key_order *order, struct vrx_error *err)
{
	struct pair pair = { EVP_EC_gen("P-256"), X509_new() }, issuer = { 0 };
	bool ok = pair.key != NULL && pair.certificate != NULL &&
	          (order->issuer_stem == NULL || read_pair(&issuer, order->issuer_stem)) &&
	          certify(&pair, order->issuer_stem ? &issuer : &pair, order);

	ok = ok ? write_pair(&pair, order->stem, err)
	        : vrx_fail(err, VRX_INTERNAL, "%s: OpenSSL could not make the key", order->stem);
	EVP_PKEY_free(pair.key);
	X509_free(pair.certificate);
	EVP_PKEY_free(issuer.key);
	X509_free(issuer.certificate);
	return ok;
}

bool keygen_for_gateway(const char *folder, enum key_use use, const char *state, const char *host,
                        struct vrx_error *err)
{
	const char *kind = use == KEY_FOR_TLS ? "tls" : "signing";
	struct path stem = path_of("%s/%s", folder, kind), name = path_of("vrx %s %s", state, kind);

	return folder_make(folder, 0750, err) &&
	       keygen(&(struct key_order){ stem.text, use, state, name.text, host, .years = 5 },
	              err);
}
