/* The log of messages. */
#ifndef STORE_EXCHANGES_H
#define STORE_EXCHANGES_H

#include <vrx/message.h>

#include "store/page.h"

/*
 * A message's status is, coming in, `received` or `refused`. Going out it is `queued` in the outbox
 * or `sent` for an answer at once, and then `delivered`, `parked` or `failed`. A letter is
 * `unsent`, and then `posted` or `settled`.
 */
struct entry {
	const char *id, *direction, *peer, *type, *status;
	const char *case_id, *vin, *plate;
	const char *actor, *purpose;
	const char *digest, *failure, *detail;
	struct vrx_span message, answer;
	const char *signer, *answer_signer;
	int64_t took; /* microseconds since an incoming message arrived */
};

/*
 * What the log keeps of a message that was signed or opened. The rest is the caller's to fill in.
 */
struct entry entry_of(const struct vrx_message *message, struct vrx_span xml);

/* A conflict if the id is taken. */
void store_log(struct txn *txn, const struct entry *entry);
void store_count_repeat(struct txn *txn, const char *id);

/*
 * Each closes an outgoing message that is still open, and takes it out of any queue. `entry` has
 * its id and any answer; its message too, if that was signed again.
 */
void store_delivered(struct txn *txn, const struct entry *entry);
void store_failed(struct txn *txn, const struct entry *entry, const struct problem *why);

/* Two of its codes. Only the first says of a peer that it is silent. */
#define UNREACHABLE "peer-unreachable"
#define NOT_AWAITED "not-awaited"

/* Closes the messages that were `sent` by a process that died before the answer came. */
void store_fail_abandoned(struct txn *txn);

struct exchange_filter {
	const char *id, *peer, *type, *direction, *status, *vin_key, *plate_key, *case_id;
	const char *since, *until; /* instants; `until` is not included */
	bool personal;             /* show who asked and why, and what a refusal quoted */
};

/* Value: a page. */
void store_list_exchanges(struct txn *txn, const struct exchange_filter *filter,
                          const struct page *page);

/* Value: the bytes. Empty if they have been erased; none if there is no such message or answer. */
void store_get_body(struct txn *txn, const char *id, bool answer);

/* Gives a letter that was unsent its last status. */
void store_close_letter(struct txn *txn, const char *id, const char *status);

#endif
