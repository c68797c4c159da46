/*
 * Seals new log entries, in batches and off the request path. Several processes may try at once:
 * the database lets one of them extend the chain.
 */
#ifndef EVIDENCE_SEALER_H
#define EVIDENCE_SEALER_H

#include <vrx/trust.h>

#include "store/db.h"

struct sealer {
	struct db *db;
	const char *state;
	struct vrx_key *const *key; /* a reload may replace it */
	const bool *stopping;

	bool sealing, more;
};

/* It goes on by itself for as long as there are full batches. */
void sealer_run(struct sealer *sealer);

#endif
