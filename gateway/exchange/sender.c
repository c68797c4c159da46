#include "exchange/sender.h"

#include <stdlib.h>

#include "exchange/change.h"
#include "exchange/post.h"
#include "rules/messages.h"
#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/exchanges.h"
#include "store/outbox.h"

/* With the longest timeout, a lease and a wait are each over within 30 s of a restart. */
enum {
	WINDOW = 16, /* messages under way to one peer */
	LEASE_MARGIN_SECONDS = 3,
	LONGEST_WAIT = 20000,
};

struct lane {
	struct sender *sender;
	char peer[3];
	int under_way;
	bool claiming, more; /* more: there may be messages that no claim has seen */

	/* While a peer fails, it is tried with one message at a time, however many wait. */
	int64_t failures, resume_at;
};

struct sender {
	struct gateway *gateway;
	bool polling;
	struct lane lanes[MAX_STATES];
};

struct delivery {
	struct change change; /* first */
	struct posting posting;
	struct lane *lane;
	const struct message_kind *kind;
	struct queued_message item;
	json_t *texts; /* which the item borrows from */
	char new_signer[65];
	struct vrx_buf signed_again;
};

static void advance(struct lane *lane);

int64_t retry_wait(int64_t failures, uint32_t random)
{
	int64_t wait = failures < 6 ? INT64_C(500) << failures : LONGEST_WAIT;

	return wait + random % (wait / 4);
}

static int64_t next_wait(int64_t failures)
{
	uint32_t random;

	random_fill(&random, sizeof(random));
	return retry_wait(failures, random);
}

/* If the outcome could not be stored, the lease runs out and the peer sees a repeat. */
static void finish(struct change *change, const struct problem *problem)
{
	struct delivery *d = (struct delivery *)change;
	struct lane *lane = d->lane;

	if (problem != NULL)
		log_warning("delivery-not-recorded", "exchange", d->posting.id, "code",
		            problem->code);
	change_free(change);
	posting_free(&d->posting);
	json_decref(d->texts);
	vrx_buf_free(&d->signed_again);
	free(d);
	lane->under_way--;
	lane->more = true;
	advance(lane);
}

static enum decision decide(struct change *change, struct problem *problem)
{
	struct delivery *d = (struct delivery *)change;

	(void)problem;
	if (change->step.c.version != 0)
		d->kind->take_receipt(&change->step, &d->posting.answer);
	return DECIDED;
}

static bool record(struct change *change, struct txn *txn, struct problem *problem)
{
	struct delivery *d = (struct delivery *)change;
	const struct posting *p = &d->posting;
	int64_t attempt = d->item.attempts;

	(void)problem;
	if (p->outcome == REFUSED)
		store_park(txn, p->id, attempt, &p->failure);
	else if (p->outcome != ANSWERED)
		store_retry(txn, p->id, attempt, next_wait(attempt), &p->failure);
	else
		store_delivered(txn,
		                &(struct entry){ .id = p->id,
		                                 .answer = vrx_buf_span(&p->answer_xml),
		                                 .answer_signer = p->answer.signer,
		                                 .message = vrx_buf_span(&d->signed_again),
		                                 .signer = d->signed_again.len > 0 ? d->new_signer
		                                                                   : NULL });
	return true;
}

/* Failures of messages that were under way together count as one. */
static void note_outcome(struct lane *lane, const struct posting *p)
{
	if (p->outcome == ANSWERED || p->outcome == REFUSED)
		lane->failures = lane->resume_at = 0;
	else if (clock_steady() >= lane->resume_at)
		lane->resume_at = clock_steady() + next_wait(++lane->failures) * 1000;
	if (p->outcome != ANSWERED)
		log_write(p->outcome == REFUSED ? LEVEL_ERROR : LEVEL_WARNING,
		          p->outcome == REFUSED ? "message-parked" : "delivery-failed", "exchange",
		          p->id, "peer", p->peer, "code", p->failure.code, (const char *)NULL);
}

static void on_posted(struct posting *p)
{
	struct delivery *d =
		(struct delivery *)(void *)((char *)p - offsetof(struct delivery, posting));

	note_outcome(d->lane, p);

	if (p->outcome == ANSWERED && d->kind->take_receipt != NULL)
		d->change.wanted.case_id = d->item.case_id;
	change_run(&d->change);
}

/* After a change of keys the peer may no longer know the one that signed a waiting message. */
static struct vrx_span current_xml(struct delivery *d)
{
	const struct vrx_key *key = d->change.gateway->files.signing;
	struct vrx_span xml = vrx_str(d->item.message);
	struct vrx_error err;

	if (strcmp(d->item.signer, vrx_key_fingerprint(key)) == 0)
		return xml;
	snprintf(d->new_signer, sizeof(d->new_signer), "%s", vrx_key_fingerprint(key));
	if (vrx_message_sign_again(xml, key, &d->signed_again, &err))
		return vrx_buf_span(&d->signed_again);
	vrx_buf_free(&d->signed_again);
	return xml;
}

static void deliver(struct lane *lane, const struct queued_message *item, json_t *texts)
{
	struct gateway *g = lane->sender->gateway;
	enum vrx_message_type type;
	struct delivery *d =
		vrx_message_type_parse(item->type, &type) ? calloc(1, sizeof(*d)) : NULL;

	if (d == NULL)
		return;
	d->kind = &message_kinds[type];
	d->change = (struct change){ .gateway = g,
		                     .actor = lane->peer,
		                     .decide = decide,
		                     .record = record,
		                     .done = finish };
	d->posting = (struct posting){ g,           lane->peer,       item->id, item->digest,
		                       VRX_RECEIPT, .done = on_posted };
	d->lane = lane;
	d->item = *item;
	d->texts = json_incref(texts);
	lane->under_way++;
	post(&d->posting, current_xml(d), g->config->exchange.timeout_seconds * INT64_C(1000));
}

static void on_claimed(void *context, const struct db_result *result)
{
	struct lane *lane = context;
	struct storage storage = { 0 };
	struct claimed_messages claimed;
	struct problem problem;

	if (read_claimed_messages(result, &claimed, &storage, &problem)) {
		EACH (queued_message, item, claimed.messages)
			deliver(lane, item, storage.json);
	}
	storage_free(&storage);
	lane->claiming = false;
	advance(lane);
}

static void advance(struct lane *lane)
{
	struct gateway *g = lane->sender->gateway;
	int room = (lane->failures > 0 ? 1 : WINDOW) - lane->under_way;

	if (!lane->more || lane->claiming || room <= 0 || g->stopping ||
	    clock_steady() < lane->resume_at)
		return;

	struct txn *txn = txn_new_brief(g->db);

	lane->more = false;
	lane->claiming = true;
	store_claim(txn, lane->peer, room,
	            g->config->exchange.timeout_seconds + LEASE_MARGIN_SECONDS);
	txn_run(txn, on_claimed, lane);
}

static void wake(void *context, const char *peer)
{
	struct sender *sender = context;
	struct lane *lane = &sender->lanes[state_index(peer)];

	lane->sender = sender;
	snprintf(lane->peer, sizeof(lane->peer), "%s", peer);
	lane->more = true;
	advance(lane);
}

static void on_polled(void *context, const struct db_result *result)
{
	struct sender *sender = context;
	json_t *peers = db_json(result);

	sender->polling = false;
	for (size_t i = 0; i < json_array_size(peers); i++)
		wake(sender, json_string_value(json_array_get(peers, i)));
	json_decref(peers);
}

void sender_poll(struct sender *sender)
{
	if (sender->polling)
		return;

	struct txn *txn = txn_new(sender->gateway->db);

	sender->polling = true;
	store_due_peers(txn);
	txn_run(txn, on_polled, sender);
}

struct sender *sender_new(struct gateway *gateway)
{
	struct sender *sender = calloc(1, sizeof(*sender));

	if (sender == NULL)
		return NULL;
	sender->gateway = gateway;
	gateway->on_queued = wake;
	gateway->on_queued_context = sender;
	return sender;
}

void sender_free(struct sender *sender)
{
	if (sender != NULL)
		sender->gateway->on_queued = NULL;
	free(sender);
}
