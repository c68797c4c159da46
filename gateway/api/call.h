/* One call to the API, once it has been routed and authorised. */
#ifndef API_CALL_H
#define API_CALL_H

#include "exchange/gateway.h"
#include "net/server.h"
#include "store/journal.h"
#include "store/page.h"

/* It lives in the request's arena, until one of the call_* functions that answer it. */
struct call {
	struct gateway *gateway;
	struct request *request;
	const struct route *route;
	const char *segments[2]; /* what stands for each {} of the route */
	const char *user;
	enum role role;

	json_t *query;
	json_t *body;                 /* an object, on routes that take JSON */
	const struct remembered *key; /* NULL without an Idempotency-Key */
	bool recalled_twice;

	/* For the handler. The first two are released with the call. */
	json_t *kept;
	struct storage storage;
	void *work;
	int conflicts;
};

typedef void handler(struct call *call);

enum route_flag {
	TAKES_JSON = 1 << 0,
	TAKES_KEY = 1 << 1,
};

struct route {
	const char *method, *pattern;
	handler *handle;
	unsigned roles; /* bits of enum role; 0 needs no token */
	unsigned flags;
	const char *parameters; /* those of its query, with a blank before and after each */
};

/* Each of these answers the call and frees it. */
void call_answer(struct call *call, int status, const char *media_type, struct vrx_span body);
void call_fail(struct call *call, const struct problem *problem);
void call_fail_for(struct call *call, const struct vrx_error *err);
void call_not_found(struct call *call, const char *what);

/* Takes the value. NULL is answered as a failure. */
void call_answer_json(struct call *call, int status, json_t *value);

/* Handlers for txn_run. The first passes the value on; the second passes `kept` on. */
void call_forward(void *call, const struct db_result *result);
void call_answer_kept(void *call, const struct db_result *result);

/* False if the transaction failed, and the call has been answered. */
VRX_MUST_USE bool call_check(struct call *call, const struct db_result *result);

/* Takes the answer that is to follow `txn`, stores it for any Idempotency-Key, and runs `txn`. */
void call_commit(struct call *call, struct txn *txn, json_t *answer, db_handler *done);

/* Runs the route's handler, unless the Idempotency-Key already has its result. */
void call_begin(struct call *call);

/* Frees what the call holds, for a handler that answers the request itself. */
void call_release(struct call *call);

/* Parameters of the query. Each gives NULL for one that is absent or empty. */
const char *call_parameter(const struct call *call, const char *name);
const char *call_lookup_key(struct call *call, const char *name);
VRX_MUST_USE bool call_choice(const struct call *call, const char *name, const char *const *choices,
                              size_t count, const char **value, struct problem *problem);
VRX_MUST_USE bool call_state(const struct call *call, const char *name, const char **value,
                             struct problem *problem);

VRX_MUST_USE bool call_date(const struct call *call, const char *name, const char **value,
                            struct problem *problem);

/* From `type` and `direction`. */
VRX_MUST_USE bool call_message_kind(const struct call *call, const char **type,
                                    const char **direction, struct problem *problem);

/* A date means the start of that day in the gateway's time zone, or its end if `to_end`. */
VRX_MUST_USE bool call_instant(struct call *call, const char *name, bool to_end, const char **value,
                               struct problem *problem);

/* Each leaves the value as it is if the parameter is absent. */
VRX_MUST_USE bool call_number(const struct call *call, const char *name, int64_t least,
                              int64_t most, int64_t *value, struct problem *problem);
VRX_MUST_USE bool call_switch(const struct call *call, const char *name, bool *value,
                              struct problem *problem);

/* From `limit`, `after` and `order`. */
VRX_MUST_USE bool call_page(const struct call *call, struct page *page, struct problem *problem);

enum {
	DEFAULT_LIMIT = 100,
	MAX_LIMIT = 1000,
};

#endif
