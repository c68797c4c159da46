/* The trust store, and what it makes of a signer's certificate. */
#ifndef TRUST_SIGNER_H
#define TRUST_SIGNER_H

#include "trust/key.h"
#include "trust/signature.h"

/* Whether a list names a certificate of the chain without being shown to speak for its issuer. */
enum suspicion {
	NOT_NAMED,
	NAMED_BY_UNKNOWN_KEY,
	NAMED_BY_HELD_KEY,
};

/* Nothing here depends on the time, so it holds until the store changes. */
struct signer {
	struct vrx_digest digest; /* of the certificate file */
	X509 *certificate;
	struct verifier verifier;
	int64_t not_after;
	int64_t chain_not_after; /* the earliest of all in its chain */
	bool may_sign;
	bool anchored; /* a chain leads to an anchor */
	bool weak;     /* a key or digest in that chain is one that we refuse */
	bool revoked;
	enum suspicion suspicion;
	bool list_missing;   /* for some certificate of the chain */
	int64_t lists_until; /* when the first of the revocation lists goes stale; 0 for never */
	char state[3];       /* the anchor's country, or empty */
	const char *why_not; /* anchored */
};

#define SIGNER_CACHE_SIZE 256

struct vrx_trust {
	STACK_OF(X509) *certificates;
	STACK_OF(X509_CRL) *lists;
	STACK_OF(X509) *anchors,
		*intermediates; /* borrowed from `certificates`; NULL until sorted */
	struct signer cache[SIGNER_CACHE_SIZE];
};

/*
 * The signer in a certificate file, or NULL if the file holds none. Further certificates in the
 * file serve as intermediates. The result is good until the next call.
 */
struct signer *signer_of(struct vrx_trust *trust, struct vrx_span file);

/* Drops all that was worked out from the store's contents. */
void signers_forget(struct vrx_trust *trust);

#endif
