/* The withdrawal notices of cases by letter, for a list. */
#ifndef STORE_NOTICES_H
#define STORE_NOTICES_H

#include "store/db.h"

struct listed_notice {
	const char *case_id, *vin, *plate, *document, *new_plate;
	vrx_date withdrawn_on;
	const char *made_at; /* with `case_id`, its place in the list */
	bool is_unsent;
};
LIST_OF(listed_notice);

struct notice_page {
	struct listed_notice_list items;
};

/*
 * Value: a notice_page of the unsent notices to a state, and of those that were posted under
 * `reference`, oldest first. It begins after `last`, and is empty at the end. Both may be NULL.
 */
void store_list_notices(struct txn *txn, const char *state, const char *reference,
                        const struct listed_notice *last);
VRX_MUST_USE bool wait_for_notice_page(struct txn *txn, struct notice_page *page,
                                       struct storage *storage, struct vrx_error *err);

#endif
