#include "exchange/matcher.h"

#include <stdlib.h>

#include "exchange/change.h"
#include "rules/waiting_notice.h"
#include "store/live_register.h"

enum {
	AT_ONCE = 8,
	LONGEST_PAUSE = 10,
};

struct matching {
	struct change change;
	struct matcher *matcher;
	struct id id;
};

static void find_notices(struct matcher *matcher);

static void count_down(struct matcher *matcher)
{
	if (--matcher->under_way > 0)
		return;
	if (matcher->matched > 0) {
		matcher->pause = 0;
		find_notices(matcher);
		return;
	}
	matcher->pause += matcher->pause < LONGEST_PAUSE;
	matcher->rest = matcher->pause;
}

static enum decision decide(struct change *change, struct problem *problem)
{
	if (!notice_is_waiting(&change->step.c))
		return DECIDED; /* another process was quicker */
	if (!register_has_answered(&change->step, problem) ||
	    !notice_has_its_turn(&change->step, problem))
		return DECLINED;
	match_waiting_notice(&change->step);
	return DECIDED;
}

static void on_matched(struct change *change, const struct problem *problem)
{
	struct matcher *matcher = ((struct matching *)change)->matcher;

	change_free(change);
	free(change);
	matcher->matched += problem == NULL;
	count_down(matcher);
}

static void match_notice(struct matcher *matcher, const char *id)
{
	struct matching *m = calloc(1, sizeof(*m));

	if (m == NULL || !id_parse(id, &m->id)) {
		free(m);
		return;
	}
	m->matcher = matcher;
	m->change = (struct change){ matcher->gateway,
		                     { .case_id = m->id.text, .waiting = true },
		                     .decide = decide,
		                     .done = on_matched };
	matcher->last = m->id;
	matcher->under_way++;
	change_run(&m->change);
}

static void on_notices(void *context, const struct db_result *result)
{
	struct matcher *matcher = context;
	json_t *ids = matcher->gateway->stopping ? NULL : db_json(result);

	for (size_t i = 0; i < json_array_size(ids); i++)
		match_notice(matcher, json_string_value(json_array_get(ids, i)));
	if (json_array_size(ids) < AT_ONCE)
		matcher->last = (struct id){ "" };
	if (json_array_size(ids) == 0 && register_is_live(matcher->gateway))
		matcher->pause = 0;
	json_decref(ids);
	count_down(matcher);
}

static void find_notices(struct matcher *matcher)
{
	if (matcher->gateway->stopping)
		return;

	struct txn *txn = txn_new(matcher->gateway->db);

	matcher->under_way = 1;
	matcher->matched = 0;
	store_waiting_notices(txn, matcher->last.text[0] ? matcher->last.text : NULL, AT_ONCE);
	txn_run(txn, on_notices, matcher);
}

void matcher_tick(struct matcher *matcher)
{
	if (matcher->under_way > 0)
		return;
	matcher->rest -= matcher->rest > 0;
	if (matcher->rest == 0)
		find_notices(matcher);
}
