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
	double notices_waiting, events_waiting, notify_lag_seconds;
	struct peer_gauges_list peers;
};
DECLARE_READER(gauges);

/* `notifies`: whether events are posted to the register. If not, none waits. */
void store_gauges(struct txn *txn, bool notifies);

/* The names of the server's settings under which a commit can be lost, as an array. */
void store_unsafe_settings(struct txn *txn);

#endif
