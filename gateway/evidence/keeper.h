/*
 * Seals new log entries and erases old personal data, in batches and off the request path. Several
 * processes may try at once: the database lets one of them extend the chain.
 */
#ifndef EVIDENCE_KEEPER_H
#define EVIDENCE_KEEPER_H

#include <vrx/trust.h>

#include "store/db.h"

struct keeper {
	struct db *db;
	const char *state;
	struct vrx_key *const *key; /* a reload may replace it */
	const bool *stopping;
	int retention_days; /* 0 erases nothing */

	bool sealing, erasing, more;
};

/* Each goes on by itself for as long as there are full batches. */
void keeper_seal(struct keeper *keeper);
void keeper_erase(struct keeper *keeper);

#endif
