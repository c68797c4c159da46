/* /metrics: the process's own counters, and gauges from the database. */
#include <inttypes.h>
#include <math.h>

#include "api/handlers.h"
#include "exchange/expiry.h"
#include "runtime/counters.h"
#include "store/health.h"

struct gauge {
	const char *name;
	size_t member;
	const char *help;
};

static const struct gauge of_gateway[] = {
	{ "vrx_unsealed_seconds", offsetof(struct gauges, unsealed_seconds),
	  "Age of the oldest unsealed log entry." },
	{ "vrx_cases_waiting", offsetof(struct gauges, attention), "Cases that wait for a clerk." },
	{ "vrx_notices_waiting", offsetof(struct gauges, notices_waiting),
	  "Notices that wait for the live register." },
	{ "vrx_notify_events_waiting", offsetof(struct gauges, events_waiting),
	  "Events that the register has not yet taken." },
	{ "vrx_notify_lag_seconds", offsetof(struct gauges, notify_lag_seconds),
	  "Age of the oldest event that the register has not yet taken." },
};

static const struct gauge of_peer[] = {
	{ "vrx_messages_queued", offsetof(struct peer_gauges, queued),
	  "Messages that wait for a receipt." },
	{ "vrx_messages_parked", offsetof(struct peer_gauges, parked),
	  "Messages that the peer has refused for good." },
	{ "vrx_queue_age_seconds", offsetof(struct peer_gauges, oldest_seconds),
	  "Age of the oldest message without a receipt." },
	{ "vrx_peer_up", offsetof(struct peer_gauges, up),
	  "Whether the last heartbeat was answered." },
	{ "vrx_peer_clock_skew_seconds", offsetof(struct peer_gauges, skew_seconds),
	  "By how much the peer's clock is ahead." },
};

static void write_gauge(struct vrx_buf *out, const char *name, const char *help, double value)
{
	metrics_describe(out, name, "gauge", help);
	vrx_buf_printf(out, "%s %.15g\n", name, value);
}

static double value_of(const struct gauge *g, const void *row)
{
	return *(const double *)(const void *)((const char *)row + g->member);
}

static void write_stored(struct vrx_buf *out, const struct gauges *found)
{
	for (const struct gauge *g = of_gateway; g < of_gateway + VRX_COUNT(of_gateway); g++)
		write_gauge(out, g->name, g->help, value_of(g, found));
	for (const struct gauge *g = of_peer; g < of_peer + VRX_COUNT(of_peer); g++) {
		metrics_describe(out, g->name, "gauge", g->help);
		EACH (peer_gauges, peer, found->peers) {
			if (!isnan(value_of(g, peer)))
				vrx_buf_printf(out, "%s{peer=\"%s\"} %.15g\n", g->name, peer->peer,
				               value_of(g, peer));
		}
	}
}

static void write_expiries(struct vrx_buf *out, const struct gateway *g)
{
	json_t *list = expiries_of_all(g);
	int pressing = 0;

	for (size_t i = 0; i < json_array_size(list); i++)
		pressing += expiry_is_pressing(json_array_get(list, i), clock_today());
	json_decref(list);
	write_gauge(out, "vrx_certificates_expiring",
	            "Certificates within 60 days of their end, and stale revocation lists.",
	            pressing);
}

static void write_lookups(struct vrx_buf *out, const struct lookup_tally *tally)
{
	metrics_describe(out, "vrx_lookups_total", "counter", "Look-ups in the live register.");
	vrx_buf_printf(out, "vrx_lookups_total{result=\"answered\"} %" PRId64 "\n",
	               tally->answered);
	vrx_buf_printf(out, "vrx_lookups_total{result=\"failed\"} %" PRId64 "\n", tally->failed);
}

static void on_gauges(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct vrx_buf out = { 0 };
	struct vrx_error err;
	struct problem problem;
	struct gauges gauges;
	bool is_up = read_gauges(result, &gauges, &call->storage, &problem);

	write_gauge(&out, "vrx_database_up", "Whether the database answered.", is_up);
	write_gauge(&out, "vrx_reload_failed", "Whether the last SIGHUP left the old keys in use.",
	            call->gateway->reload_failed);
	write_expiries(&out, call->gateway);
	if (is_up)
		write_stored(&out, &gauges);
	write_lookups(&out, &call->gateway->lookups);
	metrics_write_requests(&out);
	if (vrx_buf_check(&out, &err))
		call_answer(call, 200, "text/plain; version=0.0.4", vrx_buf_span(&out));
	else
		call_fail_for(call, &err);
	vrx_buf_free(&out);
}

void get_metrics(struct call *call)
{
	struct txn *txn = txn_new(call->gateway->db);

	store_gauges(txn, call->gateway->config->live.notify.url != NULL);
	txn_run(txn, on_gauges, call);
}
