/* Cases, and all that a decision on one needs to know. */
#ifndef STORE_CASES_H
#define STORE_CASES_H

#include "store/page.h"

/* Each member may be NULL, and that part is then not loaded. */
struct wanted {
	const char *case_id;
	const char *message_id;
	const char *vin, *plate, *document,
		*vehicle; /* the first that is given finds the vehicles */
	bool parts, national_data;
};

/*
 * Value: {case, parts, earlier, vehicles, rivals}. Rivals are the former state's cases for a VIN.
 */
void store_load(struct txn *txn, const struct wanted *wanted);

/* Takes the row. Its version is one more than that which was loaded; otherwise it is a conflict. */
void store_save_case(struct txn *txn, json_t *row);
void store_save_part(struct txn *txn, const char *case_id, int part, const char *medium,
                     const char *xml);

/* Value: the row. */
void store_get_case(struct txn *txn, const char *id);

/* Value: the certificate XML. */
void store_get_part(struct txn *txn, const char *case_id, int part);

struct case_filter {
	const char *role, *peer, *state, *confirmation, *vin_key, *plate_key;
	const char *attention;
	const char *due_by; /* also orders the list by what is due first */
};

/* Value: a page of rows. */
void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page);

/*
 * Value: {check, wake}, the ids of cases whose status is to be asked again and of those that have
 * reached a date. The first kind is not handed out again for a while.
 */
void store_due_cases(struct txn *txn, vrx_date today, int most);

#endif
