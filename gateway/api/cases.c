/* Cases. */
#include <vrx/text.h>

#include "api/handlers.h"
#include "exchange/casework.h"
#include "rules/view.h"

static void on_worked(void *context, const struct problem *problem, const char *id,
                      struct vrx_span view)
{
	struct call *call = context;
	bool opened = call->segments[0] == NULL;
	char location[64];

	if (problem != NULL) {
		call_fail(call, problem);
		return;
	}
	snprintf(location, sizeof(location), "/v1/cases/%s", id);
	if (opened)
		reply_header(call->request, "Location", location);
	call_answer(call, opened ? 201 : 200, MEDIA_JSON, view);
}

static void work(struct call *call, enum action action)
{
	casework(call->gateway, &(struct case_order){ call->segments[0], action, call->body,
	                                              call->user, call->key, on_worked, call });
}

void open_case(struct call *call)
{
	work(call, ACTION_CHECK_STATUS);
}

void act_on_case(struct call *call)
{
	int action = VRX_NAME_INDEX(action_names, call->segments[1]);

	if (action < 0)
		call_not_found(call, "action");
	else
		work(call, (enum action)action);
}

/* The holds of an open case are worked out anew, since they rest on more than its own row. */
static json_t *view_of(const struct call *call, const json_t *loaded, bool personal)
{
	struct step step = { 0 };
	json_t *view = NULL;

	if (step_load(call->gateway, &step, loaded)) {
		case_reassess(&step);
		view = step.out_of_memory ? NULL : case_view(&step.c, &step.at, personal);
	}
	step_free(&step);
	return view;
}

static void on_case(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);
	if (json_member(call->kept, "case") == NULL)
		call_not_found(call, "case");
	else
		call_answer_json(call, 200, view_of(call, call->kept, true));
}

void get_case(struct call *call)
{
	struct id id;

	if (!id_parse(call->segments[0], &id)) {
		call_not_found(call, "case");
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_audit(txn, call->user, "case-read", id.text, NULL);
	store_load(txn, &(struct wanted){ .case_id = id.text, .for_clerk = true });
	txn_run(txn, on_case, call);
}

static void on_part(void *context, const struct db_result *result)
{
	struct vrx_encode_options options = { .today = clock_today() };
	struct call *call = context;
	struct examined x = { 0 };
	struct vrx_error err;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);
	x.is_paper = !medium_is_card(json_text(call->kept, "medium"));
	if (call->kept == NULL)
		call_not_found(call, "part");
	else if (vrx_read_xml(&x.card, json_span(json_member(call->kept, "xml")), &options, &err))
		answer_with_card(call, &x);
	else
		call_fail_for(call, &err);
	examined_free(&x);
}

void get_case_part(struct call *call)
{
	static const char *const numbers[] = { NULL, "1", "2" };
	int part = VRX_NAME_INDEX(numbers, call->segments[1]);
	struct id id;

	if (part < 0 || !id_parse(call->segments[0], &id)) {
		call_not_found(call, "part");
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_audit(txn, call->user, "part-read", id.text, numbers[part]);
	store_get_part(txn, id.text, part);
	txn_run(txn, on_part, call);
}

static void on_page(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);

	json_t *rows = json_member(call->kept, "items"), *items = json_array();

	for (size_t i = 0; i < json_array_size(rows); i++)
		items = json_plus(items, view_of(call, json_array_get(rows, i), false));
	call_answer_json(call, 200,
	                 json_pack("{s:o, s:O}", "items", items, "next",
	                           json_object_get(call->kept, "next")));
}

static bool read_filter(struct call *call, struct case_filter *f, struct problem *problem)
{
	static const char *const switches[] = { "true", "false" };

	f->vin_key = call_lookup_key(call, "vin");
	f->plate_key = call_lookup_key(call, "plate");
	return call_date(call, "due_by", &f->due_by, problem) &&
	       call_choice(call, "role", side_names, SIDE_COUNT, &f->role, problem) &&
	       call_choice(call, "state", state_names, STATE_COUNT, &f->state, problem) &&
	       call_choice(call, "confirmation", confirmation_names, CONFIRMATION_COUNT,
	                   &f->confirmation, problem) &&
	       call_choice(call, "attention", switches, VRX_COUNT(switches), &f->attention,
	                   problem) &&
	       call_state(call, "peer", &f->peer, problem);
}

void list_cases(struct call *call)
{
	struct case_filter filter = { 0 };
	struct problem problem;
	struct page page;

	if (!read_filter(call, &filter, &problem) || !call_page(call, &page, &problem)) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_list_cases(txn, &filter, &page);
	txn_run(txn, on_page, call);
}
