/* The log of messages. */
#include "store/exchanges.h"
#include "api/csv_answer.h"
#include "api/handlers.h"
#include "rules/letters.h"
#include "store/outbox.h"

static bool read_filter(struct call *call, struct exchange_filter *f, struct problem *problem)
{

	static const char *const statuses[] = { "received",    "refused",     "queued",
		                                "sent",        "delivered",   "parked",
		                                "failed",      LETTER_UNSENT, LETTER_POSTED,
		                                LETTER_SETTLED };
	struct id id;

	f->vin_key = call_lookup_key(call, "vin");
	f->plate_key = call_lookup_key(call, "plate");
	f->case_id = call_parameter(call, "case");
	if (f->case_id != NULL && !id_parse(f->case_id, &id))
		return refuse_input(problem, "\"case\" must be a case's id");
	return call_state(call, "peer", &f->peer, problem) &&
	       call_message_kind(call, &f->type, &f->direction, problem) &&
	       call_choice(call, "status", statuses, VRX_COUNT(statuses), &f->status, problem) &&
	       call_instant(call, "since", false, &f->since, problem) &&
	       call_instant(call, "until", true, &f->until, problem);
}

#define COLUMNS                                                                                    \
	"id created_at answered_at direction peer type status case vin plate attempts repeats response_ms failure"

struct exchange_query {
	struct exchange_filter filter;
	struct page page;
	bool begun;
};

static void fetch_page(struct call *call, db_handler *done)
{
	const struct exchange_query *job = call->work;

	/* A clerk who looks at one case must see what has just happened, which a replica may not
	 * have. */
	bool current = job->filter.personal && (job->filter.case_id || job->filter.status) &&
	               done == call_forward;
	struct txn *txn = txn_new(current ? call->gateway->db : call->gateway->analysis);

	store_list_exchanges(txn, &job->filter, &job->page);
	txn_run(txn, done, call);
}

static void end_export(struct call *call, bool whole)
{
	call_release(call);
	reply_end(call->request, whole);
}

static void on_export_page(void *context, const struct db_result *result);

/* The next page is fetched only when the client has taken this one, and no snapshot is held
 * between. */
static void on_page_taken(void *context, bool open)
{
	struct call *call = context;
	struct exchange_query *job = call->work;

	job->page.after = json_text(call->kept, "next");
	if (open && job->page.after != NULL)
		fetch_page(call, on_export_page);
	else
		end_export(call, open);
}

static void on_export_page(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct exchange_query *job = call->work;
	const char *columns = job->filter.personal ? COLUMNS " detail user purpose" : COLUMNS;
	struct vrx_buf csv = { 0 };

	if (!job->begun && !call_check(call, result))
		return;
	json_decref(call->kept);
	call->kept = db_json(result);
	if (!job->begun) {
		reply_begin(call->request, MEDIA_CSV);
		csv_answer_header(&csv, columns);
		job->begun = true;
	}
	csv_answer_rows(&csv, columns, json_member(call->kept, "items"));
	if (call->kept == NULL || csv.failed)
		end_export(call, false);
	else
		reply_piece(call->request, vrx_buf_span(&csv), on_page_taken, call);
	vrx_buf_free(&csv);
}

void list_exchanges(struct call *call)
{
	struct exchange_query *job = vrx_arena_alloc(&call->request->arena, 1, sizeof(*job));
	bool as_csv = request_prefers(call->request, "text/csv");
	struct problem problem;

	if (job == NULL ? !refuse_no_memory(&problem)
	                : !read_filter(call, &job->filter, &problem) ||
	                          !call_page(call, &job->page, &problem)) {
		call_fail(call, &problem);
		return;
	}
	job->filter.personal = call->role != ROLE_ANALYST;
	job->page.limit = as_csv ? MAX_LIMIT : job->page.limit;
	call->work = job;
	fetch_page(call, as_csv ? on_export_page : call_forward);
}

bool find_message_id(struct call *call, struct id *id)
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

	if (!find_message_id(call, &id))
		return;

	struct exchange_filter filter = { .id = id.text, .personal = call->role != ROLE_ANALYST };
	struct txn *txn = txn_new(call->gateway->db);

	store_list_exchanges(txn, &filter, &(struct page){ .limit = 1 });
	txn_run(txn, on_exchange, call);
}

void answer_erased(struct call *call)
{
	struct problem problem;

	problem_set(&problem, 410, "erased", "the retention period is over, and this is erased");
	call_fail(call, &problem);
}

static void on_body(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	if (result->value.ptr == NULL) {
		call_not_found(call, "message or answer");
	} else if (result->value.len == 0) {
		answer_erased(call);
	} else {
		call_answer(call, 200, MEDIA_XML, result->value);
	}
}

static void get_body(struct call *call, bool answer)
{
	struct id id;

	if (!find_message_id(call, &id))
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

	if (!find_message_id(call, &id))
		return;

	struct txn *txn = txn_new(call->gateway->db);

	store_resend(txn, id.text);
	store_audit(txn, call->user, "message-resent", id.text, NULL);
	call_commit(call, txn, json_pack("{s:s, s:s}", "id", id.text, "status", "queued"),
	            on_resent);
}
