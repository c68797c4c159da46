/* What an operator wants to know of the database. */
#ifndef STORE_HEALTH_H
#define STORE_HEALTH_H

#include "store/db.h"

/* What is not known is NaN. */
struct peer_gauges {
	const char *peer;
	double queued, parked, oldest_seconds, up, skew_seconds;
};
LIST_OF(peer_gauges);

struct gauges {
	double unsealed_seconds, attention;
	struct peer_gauges_list peers;
};
DECLARE_READER(gauges);

void store_gauges(struct txn *txn);

/* The names of the server's settings under which a commit can be lost, as an array. */
void store_unsafe_settings(struct txn *txn);

#endif
