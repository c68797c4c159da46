/* How the gateway and its peers are doing. */
#include "api/handlers.h"
#include "exchange/expiry.h"
#include "store/authorities.h"
#include "store/directory.h"

void get_health(struct call *call)
{
	call_answer(call, 200, MEDIA_JSON, vrx_str("{\"status\":\"alive\"}\n"));
}

static void on_probed(void *call, const struct db_result *result)
{
	if (call_check(call, result))
		call_answer(call, 200, MEDIA_JSON, vrx_str("{\"status\":\"ready\"}\n"));
}

void get_readiness(struct call *call)
{
	struct txn *txn = txn_new(call->gateway->db);

	store_read_directory(txn, call->gateway->directory.version);
	txn_run(txn, on_probed, call);
}

void get_gateway(struct call *call)
{
	const struct gateway *g = call->gateway;

	call_answer_json(call, 200,
	                 json_pack("{s:s, s:s, s:s, s:o, s:{s:s, s:s}, s:o}", "state", g->state,
	                           "version", VRX_RELEASE, "time_zone", g->config->time_zone,
	                           "today", json_of_date(clock_today()), "user", "name", call->user,
	                           "role", role_names[call->role], "certificates",
	                           expiries_of_ours(&g->files)));
}

static void on_states(void *context, const struct db_result *result)
{
	struct call *call = context;
	const char *after = call_parameter(call, "after"), *next = NULL;
	json_t *items = json_array(), *peer;
	int64_t limit = MAX_LIMIT;
	struct problem problem;
	size_t i;

	call->kept = db_json(result);
	if (!db_succeeded(result, &problem) ||
	    !call_number(call, "limit", 1, INT32_MAX, &limit, &problem)) {
		json_decref(items);
		call_fail(call, &problem);
		return;
	}
	json_array_foreach (call->kept, i, peer) {
		if (after != NULL && strcmp(json_text(peer, "state"), after) <= 0)
			continue;
		if (json_array_size(items) < (size_t)limit)
			items = json_plus(items, json_incref(peer));
		else
			next = json_text(json_array_get(items, (size_t)limit - 1), "state");
	}
	call_answer_json(call, 200, json_pack("{s:o, s:s?}", "items", items, "next", next));
}

void list_peers(struct call *call)
{
	struct txn *txn = txn_new(call->gateway->db);

	store_list_peers(txn);
	txn_run(txn, on_states, call);
}

void list_authorities(struct call *call)
{
	struct txn *txn = txn_new(call->gateway->db);

	store_list_authorities(txn);
	txn_run(txn, on_states, call);
}
