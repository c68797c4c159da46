#include "exchange/casework.h"

#include <stdlib.h>

#include "exchange/new_case.h"
#include "exchange/parts.h"
#include "exchange/status_check.h"
#include "rules/case_holds.h"
#include "rules/case_view.h"
#include "rules/opening.h"
#include "rules/rivals.h"

struct work {
	struct change change;
	struct case_order order;
	struct request_to_act request;
	struct id id;
	struct new_case opening;
	struct status_check check;
	struct problem refusal; /* of an action whose status check is saved all the same */
	struct vrx_buf view;
};

static bool opens(const struct work *w)
{
	return w->order.case_id == NULL;
}

static void finish(struct change *change, const struct problem *problem)
{
	struct work *w = (struct work *)change;

	if (problem == NULL && w->refusal.status != 0)
		problem = &w->refusal;
	w->order.done(w->order.context, problem, w->id.text, vrx_buf_span(&w->view));
	change_free(change);
	part_free(&w->request.parts[0]);
	part_free(&w->request.parts[1]);
	status_check_free(&w->check);
	vrx_buf_free(&w->view);
	free(w);
}

static void on_checked(void *context, const struct problem *problem)
{
	struct work *w = context;

	if (problem != NULL)
		finish(&w->change, problem);
	else
		change_run(&w->change);
}

/* The first time round it asks. The case is then loaded again, and takes the answer. */
static enum decision check_status(struct work *w, enum patience patience)
{
	if (w->check.asked > 0) {
		w->request.unanswered = status_check_apply(&w->check, &w->change.step);
		return DECIDED;
	}
	w->check = (struct status_check){ .done = on_checked, .context = w };
	status_check_begin(&w->check, w->change.gateway, &w->change.step, patience);
	return POSTPONED;
}

static struct wanted wanted_for_action(const struct work *w)
{
	return (struct wanted){ .case_id = w->id.text,
		                .for_clerk = true,
		                .parts = w->order.action->needs_parts,
		                .silence = w->order.action->asks_first };
}

/* A letter about a vehicle whose case is running goes to that case. */
static enum decision open_by_record(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;

	step->c.role = FORMER_STATE;
	if (!case_identify(step, &w->request, problem))
		return DECLINED;

	const struct rival *running = running_case_by_letter(step);

	if (running == NULL || !id_parse(running->id, &w->id))
		return case_act(step, w->order.action, &w->request, problem) ? DECIDED : DECLINED;
	w->order.case_id = w->id.text;
	w->change.wanted = wanted_for_action(w);
	change_run(&w->change);
	return POSTPONED;
}

static enum decision open_case(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;

	step->c.id = w->id.text;
	step->c.peer = w->opening.state;
	step->c.channel = w->opening.channel;
	step->at = gateway_circumstances(w->change.gateway, step->c.peer);
	if (w->opening.record != NULL)
		return open_by_record(w, problem);
	if (!case_open(step, &w->request, problem))
		return DECLINED;
	return step->wants_status ? check_status(w, FULL_PATIENCE) : DECIDED;
}

/* What the register says now is saved even if, or rather because, it stops the action. */
static enum decision ask_and_act(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;
	bool is_silent = w->change.loaded.peer_is_silent;

	if (!action_in_place(w->order.action, &step->c, problem))
		return DECLINED;
	if (check_status(w, is_silent ? NO_PATIENCE : COUNTER_PATIENCE) == POSTPONED)
		return POSTPONED;
	if (!case_act(step, w->order.action, &w->request, problem))
		w->refusal = *problem;
	return DECIDED;
}

static enum decision work_on_case(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;

	w->refusal.status = 0;
	if (opens(w))
		return open_case(w, problem);
	if (step->c.version == 0) {
		problem_set(problem, 404, "not-found", "there is no such case");
		return DECLINED;
	}
	case_reassess(step);
	if (w->order.action->asks_first && step->c.channel == BY_NETWORK)
		return ask_and_act(w, problem);
	if (!case_act(step, w->order.action, &w->request, problem))
		return DECLINED;
	return step->wants_status ? check_status(w, FULL_PATIENCE) : DECIDED;
}

static bool write_view(struct work *w, struct problem *problem)
{
	json_t *view = case_view(&w->change.step.c, &w->change.step.at, true);

	vrx_buf_resize(&w->view, 0);
	json_write(&w->view, view);
	json_decref(view);
	return !w->view.failed || refuse_no_memory(problem);
}

static enum decision decide(struct change *change, struct problem *problem)
{
	struct work *w = (struct work *)change;
	enum decision decision = work_on_case(w, problem);

	if (decision != DECIDED || !w->order.is_trial)
		return decision;
	finish(change, write_view(w, problem) ? NULL : problem);
	return POSTPONED;
}

/* The audit is sealed and never erased, so it takes what was recorded but no text that may name a
 * person. */
static void audit_record(const struct work *w, struct txn *txn)
{
	const struct action *action = w->order.action;
	json_t *said = json_pack("{s:s}", "action", action->name);
	struct vrx_buf text = { 0 };

	for (const struct taken *taken = action->takes; taken->member != NO_MEMBER; taken++) {
		const struct member_kind *kind = &member_kinds[taken->member];
		json_t *value = json_member(w->order.body, kind->name);
		bool is_free_text = kind->type == SHORT_TEXT || kind->type == LONG_TEXT;

		if (value != NULL && (!is_free_text || taken->member == MEMBER_REFERENCE))
			said = json_with(said, kind->name, json_incref(value));
	}
	json_write(&text, said);
	store_audit(txn, w->order.user, "case-record", w->id.text, vrx_buf_text(&text));
	json_decref(said);
	vrx_buf_free(&text);
}

static bool record(struct change *change, struct txn *txn, struct problem *problem)
{
	struct work *w = (struct work *)change;
	const struct action *action = w->order.action;

	if (w->refusal.status != 0)
		return true;
	if (!write_view(w, problem))
		return false;
	if (action != NULL && action_is_record(action))
		audit_record(w, txn);
	else
		store_audit(txn, w->order.user, "case-action", w->id.text,
		            action ? action->name : "open");
	if (w->order.key != NULL)
		store_remember(txn, w->order.key, w->opening.state ? 201 : 200,
		               vrx_buf_text(&w->view));
	return true;
}

static const char *presented(const struct work *w, const char *key)
{
	struct vrx_span text = vrx_fields_text(&w->request.parts[0].fields, key);

	return text.len > 0 ? (const char *)text.ptr : NULL;
}

/* A record needs all that the message which it stands for would need. */
static bool read_new_case(struct work *w, struct problem *problem)
{
	if (!new_case_read(w->change.gateway, &w->request, &w->opening, problem))
		return false;
	w->id = id_new();
	w->order.action = w->opening.record;
	w->change.wanted = (struct wanted){ .vin = presented(w, "E"),
		                            .plate = presented(w, "A"),
		                            .document = presented(w, "document-number"),
		                            .for_clerk = w->opening.record == NULL };
	return true;
}

static bool read_action(struct work *w, struct problem *problem)
{
	const struct action *action = w->order.action;
	json_t *body = w->order.body;
	struct vrx_error err;

	if (!members_are_known(body, problem))
		return false;
	if (action_takes(action, MEMBER_PART2_CARD) &&
	    !part_hand_in(w->change.gateway, &w->request.parts[1], 2,
	                  json_member(body, "part2_card"), json_member(body, "part2_fields"), &err))
		return refuse_for(problem, &err);
	if (!id_parse(w->order.case_id, &w->id))
		return refuse(problem, 404, "not-found", "there is no such case");
	w->change.wanted = wanted_for_action(w);
	return !action_takes(action, MEMBER_VEHICLE) ||
	       argument(body, "vehicle", MAX_NAME, OPTIONAL, &w->change.wanted.vehicle, problem);
}

void casework(struct gateway *gateway, const struct case_order *order)
{
	struct work *w = calloc(1, sizeof(*w));
	struct problem problem;

	if (w == NULL) {
		problem_set(&problem, 500, "internal-error", "out of memory");
		order->done(order->context, &problem, NULL, vrx_str(""));
		return;
	}
	w->order = *order;
	w->request.body = order->body;
	w->change = (struct change){ .gateway = gateway,
		                     .actor = order->user,
		                     .decide = decide,
		                     .record = order->user ? record : NULL,
		                     .done = finish };
	if (opens(w) ? read_new_case(w, &problem) : read_action(w, &problem))
		change_run(&w->change);
	else
		finish(&w->change, &problem);
}
