/*
 * How entries are linked and checkpoints signed. docs/evidence.md has the same for other programs.
 */
#ifndef EVIDENCE_HASH_CHAIN_H
#define EVIDENCE_HASH_CHAIN_H

#include <vrx/trust.h>

#include "store/seals.h"

/* Start it as { 0 }. */
struct chain {
	int64_t number;
	struct vrx_digest hash;
};

struct hash_text {
	char text[2 * VRX_DIGEST_SIZE + 1];
};

/* Appends an entry. `digest` is NULL for one whose row was gone before it could be sealed. */
VRX_MUST_USE bool chain_extend(struct chain *chain, const char *kind, const char *digest);
struct hash_text chain_text(const struct chain *chain);

/* Appends the signature over a checkpoint's other members, in base64. */
VRX_MUST_USE bool checkpoint_sign(struct vrx_buf *out, const struct checkpoint *checkpoint,
                                  const char *state, const struct vrx_key *key,
                                  struct vrx_error *err);
bool checkpoint_verifies(const struct checkpoint *checkpoint, const char *state,
                         const struct vrx_key *key);

#endif
