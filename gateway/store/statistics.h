/* The sums that analysts ask for. */
#ifndef STORE_STATISTICS_H
#define STORE_STATISTICS_H

#include "store/db.h"

enum section {
	SECTION_EXCHANGES,
	SECTION_TOTALS,
	SECTION_AVAILABILITY,
	SECTION_CASES,
	SECTION_FLOWS,
	SECTION_COUNT,
};

extern const char *const section_names[SECTION_COUNT];

/* The members of a section's rows, in order, with blanks between. */
extern const char *const section_columns[SECTION_COUNT];

/* Each but `grain`, which is "day" or "month", may be NULL. The dates count with their whole
 * periods. */
struct statistics_filter {
	const char *grain, *since, *until, *peer, *type, *direction;
	const char *section; /* NULL for all */
};

/* Value: {by, and an array for each section}. */
void store_statistics(struct txn *txn, const struct statistics_filter *filter);

#endif
