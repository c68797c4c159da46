/* Checking the whole log against its chain and checkpoints. This blocks. */
#ifndef EVIDENCE_INSPECT_H
#define EVIDENCE_INSPECT_H

#include "evidence/hash_chain.h"

struct inspection {
	const char *state;

	/* Never from the database, to which a forger could add a key. */
	struct vrx_key **keys;
	size_t key_count;

	const struct checkpoint *kept; /* elsewhere; may be NULL */
	void (*progress)(void *context, int64_t entries);
	void *context;

	struct chain chain;
	int64_t signed_up_to;
};

/* A broken log is VRX_UNVERIFIED, with an error that names the first entry that is wrong. */
VRX_MUST_USE bool inspect_log(struct inspection *inspection, const char *conninfo,
                              struct vrx_error *err);

#endif
