#include "exchange/scheduler.h"

#include <stdlib.h>

#include "exchange/casework.h"
#include "exchange/expiry.h"
#include "store/directory.h"
#include "store/exchanges.h"

enum {
	CASES_AT_ONCE = 64,
	FIRST_HEARTBEAT_SECONDS = 5,
	TIDY_SECONDS = 10,
	DAY_SECONDS = 86400,
};

static void on_checked(void *scheduler, const struct problem *problem, const char *id,
                       struct vrx_span view)
{
	(void)problem, (void)id, (void)view;
	((struct scheduler *)scheduler)->case_work--;
}

struct waking {
	struct change change;
	struct scheduler *scheduler;
	struct id id;
};

/* Saving a case settles it, which is all that a date needs. */
static enum decision decide_to_save(struct change *change, struct problem *problem)
{
	(void)problem;
	change->step.changed = change->step.c.version != 0;
	return DECIDED;
}

static void on_woken(struct change *change, const struct problem *problem)
{
	(void)problem;
	((struct waking *)change)->scheduler->case_work--;
	change_free(change);
	free(change);
}

static void wake_case(struct scheduler *scheduler, const char *id)
{
	struct waking *w = calloc(1, sizeof(*w));

	if (w == NULL || !id_parse(id, &w->id)) {
		free(w);
		return;
	}
	w->scheduler = scheduler;
	w->change = (struct change){ scheduler->gateway,
		                     { .case_id = w->id.text },
		                     .decide = decide_to_save,
		                     .done = on_woken };
	scheduler->case_work++;
	change_run(&w->change);
}

static void on_due_cases(void *context, const struct db_result *result)
{
	struct scheduler *scheduler = context;
	struct storage storage = { 0 };
	struct due_cases due;
	struct problem problem;
	json_t *id;
	size_t i;

	scheduler->finding_cases = false;
	if (!scheduler->gateway->stopping && read_due_cases(result, &due, &storage, &problem)) {
		json_array_foreach (due.wake, i, id)
			wake_case(scheduler, json_string_value(id));
		json_array_foreach (due.check, i, id) {
			scheduler->case_work++;
			casework(scheduler->gateway,
			         &(struct case_order){ json_string_value(id), status_check_action,
			                               .done = on_checked, .context = scheduler });
		}
	}
	storage_free(&storage);
}

/* A silent peer's checks take ten seconds each, and must leave room for the others' cases. */
static void find_due_cases(struct scheduler *scheduler)
{
	if (scheduler->finding_cases || scheduler->case_work > 12 * CASES_AT_ONCE)
		return;

	struct txn *txn = txn_new(scheduler->gateway->db);

	scheduler->finding_cases = true;
	store_due_cases(txn, clock_today(), CASES_AT_ONCE);
	txn_run(txn, on_due_cases, scheduler);
}

static void on_pong(struct question *q)
{
	struct scheduler *scheduler = q->context;

	if (q->problem.status == 0 && !scheduler->gateway->stopping) {
		struct txn *txn = txn_new(scheduler->gateway->db);

		store_heartbeat(txn, q->peer, q->answered_at - q->asked_at, question_skew(q),
		                question_answer(q) ? NULL : q->posting.failure.code);
		txn_run(txn, NULL, NULL);
	}
	scheduler->pinging[state_index(q->peer)] = false;
	question_free(q);
	free(q);
}

static void ping(struct scheduler *scheduler, const char *peer)
{
	struct question *q = scheduler->pinging[state_index(peer)] ? NULL : calloc(1, sizeof(*q));
	struct vrx_message message = { .type = VRX_PING };

	if (q == NULL)
		return;
	scheduler->pinging[state_index(peer)] = true;
	q->done = on_pong;
	q->context = scheduler;
	ask(q, scheduler->gateway, peer, &message, FULL_PATIENCE);
	vrx_message_free(&message);
}

static void on_silent_peers(void *context, const struct db_result *result)
{
	struct scheduler *scheduler = context;
	json_t *peers = scheduler->gateway->stopping ? NULL : db_json(result);

	scheduler->finding_peers = false;
	for (size_t i = 0; i < json_array_size(peers); i++)
		ping(scheduler, json_string_value(json_array_get(peers, i)));
	json_decref(peers);
}

static void find_silent_peers(struct scheduler *scheduler)
{
	int interval = scheduler->gateway->config->exchange.heartbeat_seconds;

	if (scheduler->finding_peers || interval == 0 ||
	    (scheduler->seconds < FIRST_HEARTBEAT_SECONDS && scheduler->seconds < interval))
		return;

	struct txn *txn = txn_new(scheduler->gateway->db);

	scheduler->finding_peers = true;
	store_silent_peers(txn, interval);
	txn_run(txn, on_silent_peers, scheduler);
}

static void tidy(struct scheduler *scheduler)
{
	struct txn *txn = txn_new(scheduler->gateway->db);

	eraser_run(&scheduler->eraser);
	store_fail_abandoned(txn);
	store_forget_old_keys(txn);
	txn_run(txn, NULL, NULL);
}

void scheduler_begin(struct scheduler *scheduler, struct gateway *g)
{
	*scheduler = (struct scheduler){
		g, .sealer = { g->db, g->state, &g->files.signing, .stopping = &g->stopping },
		.eraser = { g->db, &g->stopping, .retention_days = g->config->log.retention_days },
		.matcher.gateway = g, .notifier.gateway = g
	};
}

void scheduler_tick(struct scheduler *scheduler)
{
	scheduler->seconds++;
	gateway_refresh(scheduler->gateway);
	sealer_run(&scheduler->sealer);
	find_due_cases(scheduler);
	find_silent_peers(scheduler);
	matcher_tick(&scheduler->matcher);
	notifier_tick(&scheduler->notifier);
	if (scheduler->seconds % TIDY_SECONDS == 1)
		tidy(scheduler);
	if (scheduler->seconds % DAY_SECONDS == 1)
		expiries_log(scheduler->gateway);
}
