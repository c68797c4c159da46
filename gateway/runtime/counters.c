#include "runtime/counters.h"

#include <inttypes.h>

enum {
	MAX_ROUTES = 64,
	STATUS_CLASSES = 6,
};

static const double bounds[] = { 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10 };

static struct tally {
	const char *port, *route;
	uint64_t count, by_class[STATUS_CLASSES], within[VRX_COUNT(bounds)];
	double seconds;
} tallies[MAX_ROUTES];

static struct tally *tally_of(const char *port, const char *route)
{
	for (struct tally *t = tallies; t < tallies + MAX_ROUTES; t++) {
		if (t->port == NULL)
			*t = (struct tally){ port, route, .count = 0 };
		if (strcmp(t->route, route) == 0 && strcmp(t->port, port) == 0)
			return t;
	}
	return NULL;
}

void metrics_count_request(const char *port, const char *route, int status, int64_t microseconds)
{
	struct tally *t = tally_of(port, route ? route : "other");
	double seconds = (double)microseconds / 1e6;

	if (t == NULL)
		return;
	t->count++;
	t->by_class[status / 100 % STATUS_CLASSES]++;
	t->seconds += seconds;
	for (size_t i = 0; i < VRX_COUNT(bounds); i++)
		t->within[i] += seconds <= bounds[i];
}

void metrics_describe(struct vrx_buf *out, const char *name, const char *type, const char *help)
{
	vrx_buf_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void begin_sample(struct vrx_buf *out, const char *name, const struct tally *t)
{
	vrx_buf_printf(out, "%s{port=\"%s\",route=\"%s\"", name, t->port, t->route);
}

static void write_histogram(struct vrx_buf *out, const struct tally *t)
{
	for (size_t i = 0; i < VRX_COUNT(bounds); i++) {
		begin_sample(out, "vrx_request_seconds_bucket", t);
		vrx_buf_printf(out, ",le=\"%g\"} %" PRIu64 "\n", bounds[i], t->within[i]);
	}
	begin_sample(out, "vrx_request_seconds_bucket", t);
	vrx_buf_printf(out, ",le=\"+Inf\"} %" PRIu64 "\n", t->count);
	begin_sample(out, "vrx_request_seconds_sum", t);
	vrx_buf_printf(out, "} %f\n", t->seconds);
	begin_sample(out, "vrx_request_seconds_count", t);
	vrx_buf_printf(out, "} %" PRIu64 "\n", t->count);
}

void metrics_write_requests(struct vrx_buf *out)
{
	metrics_describe(out, "vrx_requests_total", "counter", "Requests answered.");
	for (size_t i = 0; i < MAX_ROUTES && tallies[i].port != NULL; i++) {
		for (int class = 2; class < STATUS_CLASSES; class ++) {
			begin_sample(out, "vrx_requests_total", &tallies[i]);
			vrx_buf_printf(out, ",status=\"%dxx\"} %" PRIu64 "\n", class,
			               tallies[i].by_class[class]);
		}
	}
	metrics_describe(out, "vrx_request_seconds", "histogram", "Time taken to answer.");
	for (size_t i = 0; i < MAX_ROUTES && tallies[i].port != NULL; i++)
		write_histogram(out, &tallies[i]);
}
