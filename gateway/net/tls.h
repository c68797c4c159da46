/* TLS for the two ports. Peers are known by their very certificates, not by who issued them. */
#ifndef NET_TLS_H
#define NET_TLS_H

#include <openssl/ssl.h>

#include "runtime/config.h"

/* Decides on a client by the fingerprint of its certificate. Must outlive the context. */
struct doorkeeper {
	bool (*admits)(void *context, const char *fingerprint);
	void *context;
};

/* With a doorkeeper, clients must show a certificate. */
VRX_MUST_USE SSL_CTX *tls_server_context(const struct key_files *files,
                                         struct doorkeeper *doorkeeper, struct vrx_error *err);

/* SHA-256 in hexadecimal, as vrx_key_fingerprint has it. Empty for NULL. */
void tls_fingerprint(const X509 *certificate, char fingerprint[65]);

/* Appends the certificate's public key as libcurl pins it, after a ';' if `pins` is not empty. */
void tls_add_pin(struct vrx_buf *pins, const struct vrx_key *key);

#endif
