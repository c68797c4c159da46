/* What vrx keeps beside a live register, which is no copy of it. */
#ifndef STORE_LIVE_REGISTER_H
#define STORE_LIVE_REGISTER_H

#include "store/db.h"

/* Takes an array of ids. Value: an object with each marked vehicle's mark, by its id. */
void store_read_marks(struct txn *txn, json_t *ids);

/* A conflict if it is marked already. Takes `mark`. */
void store_mark_live_vehicle(struct txn *txn, const char *id, json_t *mark);

/* Value: an array of the ids of the cases whose notices wait, in order. `after` may be NULL. */
void store_waiting_notices(struct txn *txn, const char *after, int most);

void store_lookup_fault(struct txn *txn, const char *cause);

struct lookup_fault {
	const char *cause, *last_at;
};
LIST_OF(lookup_fault);

struct lookup_faults {
	struct lookup_fault_list items;
};

/* For commands: those of the last 24 hours, the latest first. */
VRX_MUST_USE bool wait_for_lookup_faults(struct db *db, struct lookup_faults *faults,
                                         struct storage *storage, struct vrx_error *err);

#endif
