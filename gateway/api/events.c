/* The feed of events, with long polling. */
#include "api/handlers.h"

enum {
	MAX_WAIT_SECONDS = 25,
	POLL_MILLISECONDS = 200,
};

struct watch {
	int64_t after, limit;
	int64_t until; /* on the steady clock */
};

static void look(evutil_socket_t fd, short what, void *context);

static void on_events(void *context, const struct db_result *result)
{
	struct call *call = context;
	const struct watch *watch = call->work;
	struct timeval pause = milliseconds(POLL_MILLISECONDS);
	json_t *page = db_json(result);
	bool wait = page != NULL && json_member(page, "next") == NULL &&
	            clock_steady() < watch->until && !call->gateway->stopping;

	json_decref(page);
	if (!wait || event_base_once(call->gateway->base, -1, EV_TIMEOUT, look, call, &pause) != 0)
		call_forward(call, result);
}

/* The event may be another process's, so the database is asked rather than our own memory. */
static void look(evutil_socket_t fd, short what, void *context)
{
	struct call *call = context;
	const struct watch *watch = call->work;
	struct txn *txn = txn_new(call->gateway->db);

	(void)fd, (void)what;
	store_read_events(txn, watch->after,
	                  watch->limit < MAX_LIMIT ? (int)watch->limit : MAX_LIMIT);
	txn_run(txn, on_events, call);
}

static bool read_watch(const struct call *call, struct watch *watch, struct problem *problem)
{
	int64_t wait = 0;

	watch->limit = DEFAULT_LIMIT;
	if (!call_number(call, "after", 0, INT64_MAX, &watch->after, problem) ||
	    !call_number(call, "limit", 1, INT32_MAX, &watch->limit, problem) ||
	    !call_number(call, "wait", 0, INT32_MAX, &wait, problem))
		return false;
	watch->until =
		clock_steady() + (wait < MAX_WAIT_SECONDS ? wait : MAX_WAIT_SECONDS) * 1000000;
	return true;
}

void list_events(struct call *call)
{
	struct problem problem;

	call->work = vrx_arena_alloc(&call->request->arena, 1, sizeof(struct watch));
	if (call->work ? read_watch(call, call->work, &problem) : refuse_no_memory(&problem))
		look(-1, 0, call);
	else
		call_fail(call, &problem);
}
