/* Keys and certificates as OpenSSL holds them. */
#ifndef TRUST_KEY_H
#define TRUST_KEY_H

#include <openssl/x509.h>

#include <vrx/trust.h>

struct vrx_key {
	X509 *certificate;
	EVP_PKEY *private_key; /* or NULL */
	struct vrx_buf der, fingerprint;
};

/* Whether the key is RSA of 2048 bits or more, or on a known curve of 224 bits or more. */
bool key_is_strong(const EVP_PKEY *key);

/* OpenSSL does this once, at first need, and keeps the result even if memory ran out meanwhile. */
void x509_read_extensions(X509 *certificate);

/* Whether the certificate's key usages, if it has any, let it sign data. */
bool x509_may_sign(X509 *certificate);

/* Whether the certificate names `issuer` and is signed with its key. */
bool x509_issued(X509 *issuer, X509 *certificate);

/* Copies the country of the subject as a state's code; empty if there is none. */
void x509_country(const X509 *certificate, char country[3]);

/* Seconds since 1970; 0 for NULL. */
int64_t x509_seconds(const ASN1_TIME *time);

/* Reads one DER certificate off the front of *in, or returns NULL. */
X509 *x509_take(struct vrx_span *in);

/* A read-only BIO over the bytes, or NULL. */
BIO *bio_over(struct vrx_span bytes);

/* Appends a saved PEM file as plain ASCII lines; false if it is not PEM. */
bool pem_tidy(struct vrx_buf *out, struct vrx_span saved);

#endif
