/* The Dutch security object, file 001D: a CMS SignedData over the digests of the card's files. */
#ifndef TRUST_SECURITY_OBJECT_H
#define TRUST_SECURITY_OBJECT_H

#include "trust/signature.h"

/* Start it as { 0 }. */
struct security_object {
	enum match match;
	struct vrx_buf signer;  /* its certificate, as DER */
	struct vrx_buf content; /* what was signed */
	struct vrx_span list;   /* in the content: the entries not yet taken */
	const EVP_MD *digest;
};

/* False if the file is no security object at all. Its chain is not looked at here. */
VRX_MUST_USE bool security_object_open(struct security_object *object, struct vrx_span file);
void security_object_free(struct security_object *object);

/* Takes the next entry of the list. */
VRX_MUST_USE bool security_object_next(struct security_object *object, uint16_t *id,
                                       struct vrx_span *digest);

/* Whether a file, with or without its padding, has the listed digest. */
bool security_object_matches(const struct security_object *object, struct vrx_span digest,
                             struct vrx_span file);

#endif
