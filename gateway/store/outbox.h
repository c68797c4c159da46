/* The messages that wait for a receipt. */
#ifndef STORE_OUTBOX_H
#define STORE_OUTBOX_H

#include "store/db.h"

void store_enqueue(struct txn *txn, const char *id, const char *peer, const char *case_id);

/* Value: the peers that have a message due. */
void store_due_peers(struct txn *txn);

struct queued_message {
	const char *id, *type, *case_id, *digest, *signer, *message;
	int64_t attempts;
};
LIST_OF(queued_message);

struct claimed_messages {
	struct queued_message_list messages;
};
DECLARE_READER(claimed_messages);

/* Value: claimed_messages, each the oldest of its case. They are not due again until the lease
 * ends. */
void store_claim(struct txn *txn, const char *peer, int most, int lease_seconds);

/* These two do nothing if the message has been claimed again since this attempt. */
void store_retry(struct txn *txn, const char *id, int64_t attempt, int64_t wait,
                 const struct problem *why);
void store_park(struct txn *txn, const char *id, int64_t attempt, const struct problem *why);

/* A conflict unless the message is parked. */
void store_resend(struct txn *txn, const char *id);

/* Queues again what the peer has acknowledged since then. The value is how many. */
void store_send_again(struct txn *txn, const char *peer, const char *since);

/* For this folder: the columns `queued` and `parked`, as aggregates over the outbox. */
#define QUEUE_COUNTS "count(due_at) AS queued, count(*) - count(due_at) AS parked"

#endif
