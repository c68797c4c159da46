/* The shapes that a signature file takes. The directive says only that it is "stored
 * transparently". */
#ifndef TRUST_SIGNATURE_H
#define TRUST_SIGNATURE_H

#include <openssl/evp.h>

#include <vrx/bytes.h>

enum match {
	MATCH_NONE,
	MATCH_WEAK, /* it matches, under a digest that we refuse */
	MATCH_GOOD,
};

/* A public key, and what OpenSSL need not set up again for each signature. Start it as { key }. */
struct verifier {
	EVP_PKEY *key;
	EVP_MD *md;
	EVP_PKEY_CTX *context;
	int digest, padding; /* that the context is set to */
};

void verifier_free(struct verifier *verifier);

/* Checks a signature file, wrapped or bare, against a data file with or without its padding. */
VRX_MUST_USE enum match signature_check(struct verifier *verifier, struct vrx_span data,
                                        struct vrx_span signature);

/* The same for one ECDSA signature, as DER or as r and s side by side, under a known digest. */
VRX_MUST_USE bool signature_check_ecdsa(struct verifier *verifier, int digest, struct vrx_span data,
                                        struct vrx_span signature);

/* Appends SEQUENCE { AlgorithmIdentifier, BIT STRING }, over SHA-256. */
VRX_MUST_USE bool signature_make(struct vrx_buf *out, EVP_PKEY *key, struct vrx_span data,
                                 struct vrx_error *err);

/* Whether a digest, by its NID, is of the SHA-2 family. */
bool digest_is_strong(int digest);

/* The digest of a "plain" ECDSA algorithm of BSI TR-03111, by the bytes of its OID; else 0. */
int digest_of_plain_ecdsa(struct vrx_span oid);

#endif
