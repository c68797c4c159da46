/* Cases. */
#include <vrx/text.h>

#include "api/handlers.h"
#include "exchange/casework.h"
#include "exchange/lookup_for_views.h"
#include "rules/case_holds.h"
#include "rules/case_view.h"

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

static void work(struct call *call, const struct action *action)
{
	casework(call->gateway,
	         &(struct case_order){ call->segments[0], action, call->body, call->user, call->key,
	                               on_worked, .context = call });
}

void open_case(struct call *call)
{
	work(call, NULL);
}

void act_on_case(struct call *call)
{
	const struct action *action = action_by_name(call->segments[1]);

	if (action == NULL)
		call_not_found(call, "action");
	else
		work(call, action);
}

/* The holds of an open case are worked out anew, since they rest on more than its own row. */
static json_t *view_of(const struct call *call, const struct loaded_case *loaded, bool personal)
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

static void show_case(void *context)
{
	struct call *call = context;

	call_answer_json(call, 200, view_of(call, call->work, true));
}

static void on_case(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct loaded_case *loaded = vrx_arena_alloc(&call->request->arena, 1, sizeof(*loaded));
	struct problem problem;

	call->work = loaded;
	if (!(loaded ? read_loaded_case(result, loaded, &call->storage, &problem)
	             : refuse_no_memory(&problem)))
		call_fail(call, &problem);
	else if (loaded->file == NULL)
		call_not_found(call, "case");
	else
		lookup_for_views(call->gateway, (struct loaded_case_list){ 1, loaded }, false,
		                 show_case, call);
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
	struct stored_part part;
	struct problem problem;
	struct vrx_error err;
	bool ok = read_stored_part(result, &part, &call->storage, &problem);

	x.is_paper = !medium_is_card(part.medium);
	if (!ok)
		call_fail(call, &problem);
	else if (part.xml == NULL)
		call_not_found(call, "part");
	else if (vrx_read_xml(&x.card, vrx_str(part.xml), &options, &err))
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

static void show_page(void *context)
{
	struct call *call = context;
	const struct case_page *page = call->work;
	json_t *items = json_array();

	EACH (loaded_case, loaded, page->items)
		items = json_plus(items, view_of(call, loaded, false));
	call_answer_json(call, 200, json_pack("{s:o, s:s?}", "items", items, "next", page->next));
}

static void on_page(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct case_page *page = vrx_arena_alloc(&call->request->arena, 1, sizeof(*page));
	struct problem problem;

	call->work = page;
	if (page ? read_case_page(result, page, &call->storage, &problem)
	         : refuse_no_memory(&problem))
		lookup_for_views(call->gateway, page->items, true, show_page, call);
	else
		call_fail(call, &problem);
}

static bool read_filter(struct call *call, struct case_filter *f, struct problem *problem)
{
	static const char *const switches[] = { "true", "false" };

	f->vin_key = call_lookup_key(call, "vin");
	f->plate_key = call_lookup_key(call, "plate");
	return call_date(call, "due_by", &f->due_by, problem) &&
	       call_choice(call, "role", side_names, SIDE_COUNT, &f->role, problem) &&
	       call_choice(call, "channel", channel_names, CHANNEL_COUNT, &f->channel, problem) &&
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
