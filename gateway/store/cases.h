/* Cases, and all that a decision on one needs to know. */
#ifndef STORE_CASES_H
#define STORE_CASES_H

#include "store/page.h"

/* Each member may be NULL, and that part is then not loaded. */
struct wanted {
	const char *case_id;

	/* For a message. The first of the three that is given finds the vehicles. */
	const char *message_id;
	const char *vin, *plate, *document;
	bool national_data;

	/* For a clerk, who gets all that bears on the holds of an open case. */
	bool for_clerk;
	const char *vehicle; /* by its id, in place of those with the case's VIN */
	bool parts, silence;
};

/*
 * Value: {case, parts, earlier, vehicles, rivals, peer_is_silent}. Rivals are our other cases with
 * the same VIN in the same role. For a clerk, `vin` is that of a case which is about to be opened.
 */
void store_load(struct txn *txn, const struct wanted *wanted);

/* A conflict if one of the rivals that were loaded, or a new one, was confirmed or withdrawn since.
 */
void store_guard_claims(struct txn *txn, const char *case_id, const char *role, const char *vin,
                        const json_t *rivals);

/* Takes the row. Its version is one more than that which was loaded; otherwise it is a conflict. */
void store_save_case(struct txn *txn, json_t *row);
void store_save_part(struct txn *txn, const char *case_id, int part, const char *medium,
                     const char *xml);

/* Value: {medium, xml}. */
void store_get_part(struct txn *txn, const char *case_id, int part);

struct case_filter {
	const char *role, *peer, *state, *confirmation, *vin_key, *plate_key;
	const char *attention;
	const char *due_by; /* also orders the list by what is due first */
};

/* Value: a page of what store_load gives a clerk. */
void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page);

/*
 * Value: {check, wake}, the ids of cases whose status is to be asked again and of those that have
 * reached a date. The first kind is not handed out again for a while.
 */
void store_due_cases(struct txn *txn, vrx_date today, int most);

#endif
