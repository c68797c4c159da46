#include "net/tls.h"

#include <openssl/err.h>

#include "runtime/process_log.h"

void tls_fingerprint(const X509 *certificate, char fingerprint[65])
{
	uint8_t digest[VRX_DIGEST_SIZE];

	if (certificate == NULL || X509_digest(certificate, EVP_sha256(), digest, NULL) != 1 ||
	    OPENSSL_buf2hexstr_ex(fingerprint, 65, NULL, digest, sizeof(digest), '\0') != 1)
		fingerprint[0] = '\0';
}

void tls_add_pin(struct vrx_buf *pins, const struct vrx_key *key)
{
	struct vrx_span der = vrx_key_certificate(key);
	X509 *certificate = d2i_X509(NULL, &der.ptr, (long)der.len);
	uint8_t *public_key = NULL;
	int len = certificate ? i2d_X509_PUBKEY(X509_get_X509_PUBKEY(certificate), &public_key) : 0;
	struct vrx_digest digest;

	if (len > 0 && vrx_sha256((struct vrx_span){ public_key, (size_t)len }, &digest)) {
		vrx_buf_puts(pins, pins->len > 0 ? ";sha256//" : "sha256//");
		vrx_base64_write(pins, vrx_digest_span(&digest));
	}
	OPENSSL_free(public_key);
	X509_free(certificate);
}

/* A resumed session skips this, so each request is authorised again by its handler. */
static int check_client(X509_STORE_CTX *store, void *context)
{
	struct doorkeeper *doorkeeper = context;
	char fingerprint[65];

	tls_fingerprint(X509_STORE_CTX_get0_cert(store), fingerprint);
	if (doorkeeper->admits(doorkeeper->context, fingerprint))
		return 1;
	log_warning("certificate-refused", "fingerprint", fingerprint);
	X509_STORE_CTX_set_error(store, X509_V_ERR_CERT_REJECTED);
	return 0;
}

static bool use_key(SSL_CTX *tls, const struct key_files *files, struct vrx_error *err)
{
	const char *path = files->certificate;

	SSL_CTX_set_default_passwd_cb_userdata(tls, "");
	if (SSL_CTX_use_certificate_chain_file(tls, path) == 1) {
		path = files->key;
		if (SSL_CTX_use_PrivateKey_file(tls, path, SSL_FILETYPE_PEM) == 1 &&
		    SSL_CTX_check_private_key(tls) == 1)
			return true;
	}

	const char *reason = ERR_reason_error_string(ERR_peek_error());

	ERR_clear_error();
	return vrx_fail(err, VRX_MALFORMED, "%s: TLS cannot use this as PEM: %s", path,
	                reason ? reason : "it cannot be read");
}

SSL_CTX *tls_server_context(const struct key_files *files, struct doorkeeper *doorkeeper,
                            struct vrx_error *err)
{
	SSL_CTX *tls = SSL_CTX_new(TLS_server_method());

	if (tls == NULL ? !vrx_no_memory(err) : !use_key(tls, files, err)) {
		SSL_CTX_free(tls);
		return NULL;
	}
	SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
	SSL_CTX_set_cipher_list(tls, "ECDHE+AESGCM:ECDHE+CHACHA20");
	SSL_CTX_set_options(tls, SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_NO_RENEGOTIATION);
	SSL_CTX_set_mode(tls, SSL_MODE_RELEASE_BUFFERS);
	SSL_CTX_set_session_cache_mode(tls, SSL_SESS_CACHE_OFF); /* tickets cost us no memory */
	SSL_CTX_set_session_id_context(tls, (const uint8_t *)"vrx", 3);
	if (doorkeeper != NULL) {
		SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
		SSL_CTX_set_cert_verify_callback(tls, check_client, doorkeeper);
	}
	return tls;
}
