/* Cases, and all that a decision on one needs to know. */
#ifndef STORE_CASES_H
#define STORE_CASES_H

#include "rules/case.h"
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

	/* For a notice that has waited for the register: all that its arrival would have had. */
	bool waiting;
};

struct stored_part {
	int part;
	const char *medium, *xml;
};
LIST_OF(stored_part);
DECLARE_READER(stored_part);

/* The log's entry with the id of a message that has just come. */
struct earlier_message {
	const char *direction, *peer, *digest, *answer, *answer_signer;
};

/* What was not found, or not wanted, is NULL or empty. */
struct loaded_case {
	struct case_file *file;
	struct stored_part_list parts;
	struct earlier_message *earlier;
	struct vehicle_row_list vehicles;
	struct rival_list rivals;
	bool peer_is_silent;
	bool register_unavailable; /* no column: exchange/lookup.c sets it */
};
LIST_OF(loaded_case);
DECLARE_READER(loaded_case);

/* Value: a loaded_case. For a clerk, `vin` is that of a case which is about to be opened. */
void store_load(struct txn *txn, const struct wanted *wanted);

/* A conflict if one of the rivals that were loaded, or a new one, was confirmed or withdrawn since.
 */
void store_guard_claims(struct txn *txn, const struct case_file *c, struct rival_list rivals);

/* Its version is one more than that which was loaded; otherwise it is a conflict. */
void store_save_case(struct txn *txn, const struct case_file *c);
void store_save_part(struct txn *txn, const char *case_id, int part, const char *medium,
                     const char *xml);

/* Value: a stored_part. */
void store_get_part(struct txn *txn, const char *case_id, int part);

struct case_filter {
	const char *role, *channel, *peer, *state, *confirmation, *vin_key, *plate_key;
	const char *attention;
	const char *due_by; /* also orders the list by what is due first */
};

struct case_page {
	struct loaded_case_list items;
	const char *next;
};
DECLARE_READER(case_page);

/* Value: a case_page, of what store_load gives a clerk. */
void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page);

/* Arrays of ids, or NULL. */
struct due_cases {
	json_t *check; /* their status is to be asked again; they are not handed out again for a
	                  while */
	json_t *wake;  /* they have reached a date */
};
DECLARE_READER(due_cases);

/* Value: due_cases. */
void store_due_cases(struct txn *txn, vrx_date today, int most);

#endif
