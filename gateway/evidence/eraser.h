/* Erases personal data whose retention period is over, in batches and off the request path. */
#ifndef EVIDENCE_ERASER_H
#define EVIDENCE_ERASER_H

#include "store/db.h"

struct eraser {
	struct db *db;
	const bool *stopping;
	int retention_days; /* 0 erases nothing */

	bool erasing;
};

/* It goes on by itself for as long as there are full batches. */
void eraser_run(struct eraser *eraser);

#endif
