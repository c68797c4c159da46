#include "exchange/casework.h"

#include <stdlib.h>

#include "exchange/parts.h"
#include "exchange/status_check.h"
#include "rules/case_holds.h"
#include "rules/case_view.h"
#include "rules/opening.h"

struct work {
	struct change change;
	struct case_order order;
	struct request_to_act request;
	struct id id;
	const char *peer; /* of a case being opened */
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

static enum decision open_case(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;

	step->c.id = w->id.text;
	step->c.peer = w->peer;
	step->at = gateway_circumstances(w->change.gateway, w->peer);
	if (!case_open(step, &w->request, problem))
		return DECLINED;
	w->change.wanted = (struct wanted){
		.for_clerk = true,
		.vin = (const char *)vrx_fields_text(&w->request.parts[0].fields, "E").ptr
	};
	return check_status(w, FULL_PATIENCE);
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

static enum decision decide(struct change *change, struct problem *problem)
{
	struct work *w = (struct work *)change;
	struct step *step = &change->step;

	w->refusal.status = 0;
	if (opens(w))
		return open_case(w, problem);
	if (step->c.version == 0) {
		problem_set(problem, 404, "not-found", "there is no such case");
		return DECLINED;
	}
	case_reassess(step);
	if (w->order.action->asks_first)
		return ask_and_act(w, problem);
	if (!case_act(step, w->order.action, &w->request, problem))
		return DECLINED;
	return step->wants_status ? check_status(w, FULL_PATIENCE) : DECIDED;
}

static bool record(struct change *change, struct txn *txn, struct problem *problem)
{
	struct work *w = (struct work *)change;

	if (w->refusal.status != 0)
		return true;

	json_t *view = case_view(&change->step.c, &change->step.at, true);

	vrx_buf_resize(&w->view, 0);
	json_write(&w->view, view);
	json_decref(view);
	store_audit(txn, w->order.user, "case-action", w->id.text,
	            opens(w) ? "open" : w->order.action->name);
	if (w->order.key != NULL)
		store_remember(txn, w->order.key, opens(w) ? 201 : 200, vrx_buf_text(&w->view));
	return !w->view.failed || refuse_no_memory(problem);
}

static bool find_peer(struct work *w, struct problem *problem)
{
	const struct gateway *g = w->change.gateway;
	const struct part *part1 = &w->request.parts[0];
	const json_t *given = json_member(w->order.body, "from");
	const struct vrx_state *from = vrx_state_by_name(json_span(given));
	const struct vrx_state *named = vrx_state_by_code(part1->state);

	if (part1->medium == NULL)
		return refuse_input(
			problem,
			"Article 5(2): a case needs Part I, as \"card\" or as \"from\" and \"fields\"");
	if (given != NULL && from == NULL)
		return refuse_input(problem, "\"from\" must be a state's code, such as NL");
	if (from != NULL && named != NULL && from != named)
		return refuse_input(problem, "\"from\" is %s, but Part I is of %s", from->code,
		                    named->code);
	if (from == NULL && named == NULL)
		return refuse_input(problem,
		                    "\"from\" is needed, as Part I does not tell its state");
	w->peer = (from ? from : named)->code;
	if (strcmp(w->peer, g->state) == 0)
		return refuse(problem, 422, "own-state", "the certificate is of our own state");
	return peer_by_state(&g->directory, w->peer) != NULL ||
	       refuse(problem, 422, "peer-unknown", "%s is not a peer of this gateway", w->peer);
}

static bool read_order(struct work *w, struct problem *problem)
{
	static const char *const members[] = { "card",       "from",         "fields",    "part2",
		                               "part2_card", "part2_fields", "applicant", NULL };
	struct gateway *g = w->change.gateway;
	const struct action *action = w->order.action;
	json_t *body = w->order.body;
	struct vrx_error err;

	if (!(opens(w) ? check_members(body, "a new case", members, problem)
	               : members_are_known(body, problem)))
		return false;
	if (opens(w) && !part_hand_in(g, &w->request.parts[0], 1, json_member(body, "card"),
	                              json_member(body, "fields"), &err))
		return refuse_for(problem, &err);
	if ((opens(w) || action_takes(action, MEMBER_PART2_CARD)) &&
	    !part_hand_in(g, &w->request.parts[1], 2, json_member(body, "part2_card"),
	                  json_member(body, "part2_fields"), &err))
		return refuse_for(problem, &err);
	if (opens(w)) {
		w->id = id_new();
		return find_peer(w, problem);
	}
	w->change.wanted = (struct wanted){
		.case_id = w->id.text,
		.for_clerk = true,
		.parts = action->needs_parts,
		.silence = action->asks_first,
	};
	if (!id_parse(w->order.case_id, &w->id))
		return refuse(problem, 404, "not-found", "there is no such case");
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
	if (read_order(w, &problem))
		change_run(&w->change);
	else
		finish(&w->change, &problem);
}
