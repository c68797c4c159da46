/* The log of messages. */
#include "store/exchanges.h"
#include "api/handlers.h"

static bool read_type(const struct call *call, const char **type, struct problem *problem)
{
	const char *names[VRX_RECEIPT];

	for (int i = 0; i < VRX_RECEIPT; i++)
		names[i] = vrx_message_type_name((enum vrx_message_type)i);
	return call_choice(call, "type", names, VRX_COUNT(names), type, problem);
}

static bool read_filter(struct call *call, struct exchange_filter *f, struct problem *problem)
{
	static const char *const directions[] = { "in", "out" };
	static const char *const statuses[] = { "received",  "refused", "queued", "sent",
		                                "delivered", "parked",  "failed" };
	struct id id;

	f->vin_key = call_lookup_key(call, "vin");
	f->plate_key = call_lookup_key(call, "plate");
	f->case_id = call_parameter(call, "case");
	if (f->case_id != NULL && !id_parse(f->case_id, &id))
		return refuse_input(problem, "\"case\" must be a case's id");
	return call_state(call, "peer", &f->peer, problem) && read_type(call, &f->type, problem) &&
	       call_choice(call, "direction", directions, VRX_COUNT(directions), &f->direction,
	                   problem) &&
	       call_choice(call, "status", statuses, VRX_COUNT(statuses), &f->status, problem) &&
	       call_instant(call, "since", false, &f->since, problem) &&
	       call_instant(call, "until", true, &f->until, problem);
}

void list_exchanges(struct call *call)
{
	struct exchange_filter filter = { .personal = call->role != ROLE_ANALYST };
	struct problem problem;
	struct page page;

	if (!read_filter(call, &filter, &problem) || !call_page(call, &page, &problem)) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_list_exchanges(txn, &filter, &page);
	txn_run(txn, call_forward, call);
}

/* False once the call has been answered. */
static bool find_id(struct call *call, struct id *id)
{
	if (id_parse(call->segments[0], id))
		return true;
	call_not_found(call, "message");
	return false;
}

static void on_exchange(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);

	json_t *item = json_array_get(json_member(call->kept, "items"), 0);

	if (item == NULL)
		call_not_found(call, "message");
	else
		call_answer_json(call, 200, json_incref(item));
}

void get_exchange(struct call *call)
{
	struct id id;

	if (!find_id(call, &id))
		return;

	struct exchange_filter filter = { .id = id.text, .personal = call->role != ROLE_ANALYST };
	struct txn *txn = txn_new(call->gateway->db);

	store_list_exchanges(txn, &filter, &(struct page){ .limit = 1 });
	txn_run(txn, on_exchange, call);
}

static void on_body(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct problem problem;

	if (!call_check(call, result))
		return;
	if (result->value.ptr == NULL) {
		call_not_found(call, "message or answer");
	} else if (result->value.len == 0) {
		problem_set(&problem, 410, "erased",
		            "the retention period is over, and this is erased");
		call_fail(call, &problem);
	} else {
		call_answer(call, 200, MEDIA_XML, result->value);
	}
}

static void get_body(struct call *call, bool answer)
{
	struct id id;

	if (!find_id(call, &id))
		return;

	struct txn *txn = txn_new(call->gateway->db);

	store_audit(txn, call->user, answer ? "answer-read" : "message-read", id.text, NULL);
	store_get_body(txn, id.text, answer);
	txn_run(txn, on_body, call);
}

void get_message(struct call *call)
{
	get_body(call, false);
}

void get_answer(struct call *call)
{
	get_body(call, true);
}

static void on_resent(void *context, const struct db_result *result)
{
	struct problem problem;

	if (result->status != DB_CONFLICT) {
		call_answer_kept(context, result);
		return;
	}
	problem_set(&problem, 409, "not-parked", "there is no parked message with this id");
	call_fail(context, &problem);
}

void resend_message(struct call *call)
{
	struct id id;

	if (!find_id(call, &id))
		return;

	struct txn *txn = txn_new(call->gateway->db);

	store_resend(txn, id.text);
	store_audit(txn, call->user, "message-resent", id.text, NULL);
	call_commit(call, txn, json_pack("{s:s, s:s}", "id", id.text, "status", "queued"),
	            on_resent);
}
