/* What is written beside a change: its events, its audit record, and its answer for a retry. */
#ifndef STORE_JOURNAL_H
#define STORE_JOURNAL_H

#include "store/db.h"

/* An array of objects, each with its `type`. */
void store_events(struct txn *txn, const json_t *events);

/* Value: a page of the events after this number. Its `next` is null only if it is empty. */
void store_read_events(struct txn *txn, int64_t after, int limit);

/* Sets the cursor of the events for the register after the latest one, unless there is a cursor. */
void store_begin_cursor(struct txn *txn);

/* Value: the page after the cursor. It is empty while another attempt or a pause lasts. */
void store_claim_events(struct txn *txn, const char *attempt, int seconds, int limit);

/* Each ends an attempt: the events up to `number` have been taken, or a pause begins. */
void store_advance_cursor(struct txn *txn, const char *attempt, int64_t number);
void store_delay_cursor(struct txn *txn, const char *attempt);

/* `object` and `detail` may be NULL. Neither is ever erased, so no personal data belong there. */
void store_audit(struct txn *txn, const char *actor, const char *action, const char *object,
                 const char *detail);

/* Value: a page of the records after this id. The filters may be NULL. */
void store_list_audit(struct txn *txn, const char *actor, const char *object, int64_t after,
                      int limit);

struct remembered {
	const char *actor, *key;
	const char *request; /* a digest of it */
};

/* DB_REPEATED if the key is taken. */
void store_remember(struct txn *txn, const struct remembered *key, int status, const char *body);

struct first_answer {
	const char *request, *body;
	int status;
};
DECLARE_READER(first_answer);

/* Value: a first_answer, or none. */
void store_recall(struct txn *txn, const struct remembered *key);
void store_forget_old_keys(struct txn *txn);

#endif
