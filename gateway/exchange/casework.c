#include "exchange/casework.h"

#include <stdlib.h>

#include "exchange/parts.h"
#include "rules/arguments.h"
#include "rules/incoming.h"
#include "rules/view.h"

struct work {
	struct change change;
	struct case_order order;
	struct request_to_act request;
	struct id id;
	const char *peer; /* of a case being opened */
	bool asked;
	struct question question;
	struct vrx_buf view;
};

static bool opens(const struct work *w)
{
	return w->order.case_id == NULL;
}

static void finish(struct change *change, const struct problem *problem)
{
	struct work *w = (struct work *)change;

	w->order.done(w->order.context, problem, w->id.text, vrx_buf_span(&w->view));
	change_free(change);
	part_free(&w->request.parts[0]);
	part_free(&w->request.parts[1]);
	question_free(&w->question);
	vrx_buf_free(&w->view);
	free(w);
}

static void on_answer(struct question *question)
{
	struct work *w = question->context;

	if (question->problem.status != 0)
		finish(&w->change, &question->problem);
	else
		change_run(&w->change);
}

static enum decision check_status(struct work *w)
{
	struct step *step = &w->change.step;
	struct vrx_message request = { 0 };

	if (w->asked) {
		case_take_status(step, question_answer(&w->question), w->question.asked_at);
		return DECIDED;
	}
	w->asked = true;
	w->question = (struct question){ .done = on_answer, .context = w };
	case_ask_status(step, &w->request.parts[0], &request);
	ask(&w->question, w->change.gateway, step->c.peer, &request);
	vrx_message_free(&request);
	return POSTPONED;
}

static bool needs_part1(enum action action)
{
	return action == ACTION_CHECK_STATUS || action == ACTION_PRESENT_PART2;
}

static bool act(struct work *w, struct problem *problem)
{
	struct step *step = &w->change.step;
	const json_t *stored = json_array_get(step->stored_parts, 0);
	struct part *part1 = &w->request.parts[0];

	if (step->c.version == 0)
		return refuse(problem, 404, "not-found", "there is no such case");
	if (needs_part1(w->order.action) && part1->medium == NULL && stored != NULL &&
	    !part_from_xml(w->change.gateway, part1, 1, json_text(stored, "medium"),
	                   json_text(stored, "xml")))
		return refuse_no_memory(problem);
	return case_act(step, w->order.action, &w->request, problem);
}

static enum decision decide(struct change *change, struct problem *problem)
{
	struct work *w = (struct work *)change;
	struct step *step = &change->step;

	if (opens(w)) {
		step->c.id = w->id.text;
		step->c.peer = w->peer;
		step->at = gateway_circumstances(change->gateway, w->peer);
	}
	if (!(opens(w) ? case_open(step, &w->request, problem) : act(w, problem)))
		return DECLINED;
	return opens(w) || w->order.action == ACTION_CHECK_STATUS ? check_status(w) : DECIDED;
}

static bool record(struct change *change, struct txn *txn, struct problem *problem)
{
	struct work *w = (struct work *)change;
	json_t *view = case_view(&change->step.c, &change->step.at, true);

	vrx_buf_resize(&w->view, 0);
	json_write(&w->view, view);
	json_decref(view);
	store_audit(txn, w->order.user, "case-action", w->id.text,
	            opens(w) ? "open" : action_names[w->order.action]);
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
	struct gateway *g = w->change.gateway;
	enum action action = w->order.action;
	json_t *body = w->order.body;
	struct vrx_error err;

	if (opens(w) && !part_hand_in(g, &w->request.parts[0], 1, json_member(body, "card"),
	                              json_member(body, "fields"), &err))
		return refuse_for(problem, &err);
	if ((opens(w) || action == ACTION_PRESENT_PART2) &&
	    !part_hand_in(g, &w->request.parts[1], 2, json_member(body, "part2_card"),
	                  json_member(body, "part2_fields"), &err))
		return refuse_for(problem, &err);
	if (opens(w)) {
		w->id = id_new();
		return find_peer(w, problem);
	}
	w->change.wanted = (struct wanted){
		.case_id = w->id.text,
		.parts = needs_part1(action) || action == ACTION_REQUEST_CONFIRMATION ||
		         action == ACTION_WITHDRAW,
	};
	if (!id_parse(w->order.case_id, &w->id))
		return refuse(problem, 404, "not-found", "there is no such case");
	return action != ACTION_MATCH ||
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
