/* What an operator wants to know of the database. */
#ifndef STORE_HEALTH_H
#define STORE_HEALTH_H

#include "store/db.h"

/*
 * {unsealed_seconds, attention, peers: [{peer, queued, parked, oldest_seconds, up, skew_seconds}]}
 */
void store_gauges(struct txn *txn);

/* The names of the server's settings under which a commit can be lost, as an array. */
void store_unsafe_settings(struct txn *txn);

#endif
