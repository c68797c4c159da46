#include "exchange/chores.h"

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

static void on_checked(void *chores, const struct problem *problem, const char *id,
                       struct vrx_span view)
{
	(void)problem, (void)id, (void)view;
	((struct chores *)chores)->case_work--;
}

struct waking {
	struct change change;
	struct chores *chores;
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
	((struct waking *)change)->chores->case_work--;
	change_free(change);
	free(change);
}

static void wake_case(struct chores *chores, const char *id)
{
	struct waking *w = calloc(1, sizeof(*w));

	if (w == NULL || !id_parse(id, &w->id)) {
		free(w);
		return;
	}
	w->chores = chores;
	w->change = (struct change){ chores->gateway,
		                     { .case_id = w->id.text },
		                     .decide = decide_to_save,
		                     .done = on_woken };
	chores->case_work++;
	change_run(&w->change);
}

static void on_due_cases(void *context, const struct db_result *result)
{
	struct chores *chores = context;
	json_t *due = chores->gateway->stopping ? NULL : db_json(result), *id;
	size_t i;

	chores->finding_cases = false;
	json_array_foreach (json_member(due, "wake"), i, id)
		wake_case(chores, json_string_value(id));
	json_array_foreach (json_member(due, "check"), i, id) {
		chores->case_work++;
		casework(chores->gateway,
		         &(struct case_order){ json_string_value(id), ACTION_CHECK_STATUS,
		                               .done = on_checked, .context = chores });
	}
	json_decref(due);
}

/* A silent peer's checks take ten seconds each, and must leave room for the others' cases. */
static void find_due_cases(struct chores *chores)
{
	if (chores->finding_cases || chores->case_work > 12 * CASES_AT_ONCE)
		return;

	struct txn *txn = txn_new(chores->gateway->db);

	chores->finding_cases = true;
	store_due_cases(txn, clock_today(), CASES_AT_ONCE);
	txn_run(txn, on_due_cases, chores);
}

static void on_pong(struct question *q)
{
	struct chores *chores = q->context;

	if (q->problem.status == 0 && !chores->gateway->stopping) {
		struct txn *txn = txn_new(chores->gateway->db);

		store_heartbeat(txn, q->peer, q->answered_at - q->asked_at, question_skew(q),
		                question_answer(q) ? NULL : q->posting.failure.code);
		txn_run(txn, NULL, NULL);
	}
	chores->pinging[state_index(q->peer)] = false;
	question_free(q);
	free(q);
}

static void ping(struct chores *chores, const char *peer)
{
	struct question *q = chores->pinging[state_index(peer)] ? NULL : calloc(1, sizeof(*q));
	struct vrx_message message = { .type = VRX_PING };

	if (q == NULL)
		return;
	chores->pinging[state_index(peer)] = true;
	q->done = on_pong;
	q->context = chores;
	ask(q, chores->gateway, peer, &message, FULL_PATIENCE);
	vrx_message_free(&message);
}

static void on_silent_peers(void *context, const struct db_result *result)
{
	struct chores *chores = context;
	json_t *peers = chores->gateway->stopping ? NULL : db_json(result);

	chores->finding_peers = false;
	for (size_t i = 0; i < json_array_size(peers); i++)
		ping(chores, json_string_value(json_array_get(peers, i)));
	json_decref(peers);
}

static void find_silent_peers(struct chores *chores)
{
	int interval = chores->gateway->config->exchange.heartbeat_seconds;

	if (chores->finding_peers || interval == 0 ||
	    (chores->seconds < FIRST_HEARTBEAT_SECONDS && chores->seconds < interval))
		return;

	struct txn *txn = txn_new(chores->gateway->db);

	chores->finding_peers = true;
	store_silent_peers(txn, interval);
	txn_run(txn, on_silent_peers, chores);
}

static void tidy(struct chores *chores)
{
	struct txn *txn = txn_new(chores->gateway->db);

	keeper_erase(&chores->keeper);
	store_fail_abandoned(txn);
	store_forget_old_keys(txn);
	txn_run(txn, NULL, NULL);
}

void chores_begin(struct chores *chores, struct gateway *g)
{
	*chores = (struct chores){ g,
		                   .keeper = { g->db, g->state, &g->materials.signing, &g->stopping,
		                               .retention_days = g->config->log.retention_days } };
}

void chores_tick(struct chores *chores)
{
	chores->seconds++;
	gateway_refresh(chores->gateway);
	keeper_seal(&chores->keeper);
	find_due_cases(chores);
	find_silent_peers(chores);
	if (chores->seconds % TIDY_SECONDS == 1)
		tidy(chores);
	if (chores->seconds % DAY_SECONDS == 1)
		expiries_log(chores->gateway);
}
