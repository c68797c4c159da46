/* Answering a call, once and the same way for each Idempotency-Key. */
#include "api/call.h"

void call_release(struct call *call)
{
	json_decref(call->query);
	json_decref(call->body);
	json_decref(call->kept);
	storage_free(&call->storage);
}

void call_answer(struct call *call, int status, const char *media_type, struct vrx_span body)
{
	struct call held = *call; /* the body may be borrowed from it */

	reply(call->request, status, media_type, body);
	call_release(&held);
}

static void send_problem(struct call *call, const struct problem *problem)
{
	call_release(call);
	reply_problem(call->request, problem);
}

static void recall(struct call *call);

/* Our twin may have won since the key was looked up, and then its result is ours too. */
void call_fail(struct call *call, const struct problem *problem)
{
	struct problem *kept = call->key != NULL && problem->status == 409 && !call->recalled_twice
	                               ? vrx_arena_alloc(&call->request->arena, 1, sizeof(*kept))
	                               : NULL;

	if (kept == NULL) {
		send_problem(call, problem);
		return;
	}
	*kept = *problem;
	call->work = kept;
	call->recalled_twice = true;
	recall(call);
}

void call_fail_for(struct call *call, const struct vrx_error *err)
{
	struct problem problem;

	problem_set_error(&problem, err);
	call_fail(call, &problem);
}

void call_not_found(struct call *call, const char *what)
{
	struct problem problem;

	problem_set(&problem, 404, "not-found", "there is no such %s", what);
	call_fail(call, &problem);
}

void call_answer_json(struct call *call, int status, json_t *value)
{
	struct vrx_buf body = { 0 };
	struct vrx_error err;

	json_write(&body, value);
	json_decref(value);
	if (vrx_buf_check(&body, &err))
		call_answer(call, status, MEDIA_JSON, vrx_buf_span(&body));
	else
		call_fail_for(call, &err);
	vrx_buf_free(&body);
}

bool call_check(struct call *call, const struct db_result *result)
{
	struct problem problem;

	if (db_succeeded(result, &problem))
		return true;
	call_fail(call, &problem);
	return false;
}

void call_forward(void *call, const struct db_result *result)
{
	if (call_check(call, result))
		call_answer(call, 200, MEDIA_JSON, result->value);
}

void call_answer_kept(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (call_check(call, result))
		call_answer_json(call, 200, json_incref(call->kept));
}

void call_commit(struct call *call, struct txn *txn, json_t *answer, db_handler *done)
{
	struct vrx_buf body = { 0 };
	struct vrx_error err;

	json_decref(call->kept);
	call->kept = answer;
	json_write(&body, answer);
	if (!vrx_buf_check(&body, &err)) {
		txn_discard(txn);
		call_fail_for(call, &err);
	} else {
		if (call->key != NULL)
			store_remember(txn, call->key, 200, vrx_buf_text(&body));
		txn_run(txn, done, call);
	}
	vrx_buf_free(&body);
}

static void replay(struct call *call, const struct first_answer *first)
{
	struct problem problem;

	if (strcmp(first->request, call->key->request) != 0) {
		problem_set(&problem, 422, "key-reused",
		            "this Idempotency-Key has been used for another request");
		send_problem(call, &problem);
		return;
	}
	reply_header(call->request, "Idempotent-Replayed", "true");
	call_answer(call, first->status, MEDIA_JSON, vrx_str(first->body));
}

static void on_recalled(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct first_answer first;
	struct problem problem;

	if (!read_first_answer(result, &first, &call->storage, &problem))
		call_fail(call, &problem);
	else if (first.body != NULL)
		replay(call, &first);
	else if (call->recalled_twice)
		send_problem(call, call->work);
	else
		call->route->handle(call);
}

static void recall(struct call *call)
{
	struct txn *txn = txn_new(call->gateway->db);

	store_recall(txn, call->key);
	txn_run(txn, on_recalled, call);
}

void call_begin(struct call *call)
{
	if (call->key != NULL)
		recall(call);
	else
		call->route->handle(call);
}
