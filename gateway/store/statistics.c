#include "store/statistics.h"

#include "store/statement.h"

const char *const section_names[SECTION_COUNT] = { "exchanges", "totals", "availability", "cases",
	                                           "flows" };

const char *const section_columns[SECTION_COUNT] = {
	"period peer type direction messages failures retries median_ms p99_ms",
	"period messages failures retries median_ms p99_ms",
	"period peer heartbeats answered availability",
	("period peer role opened confirmations_granted confirmations_refused rejections withdrawals"
	 " notices_in_time notices_late returns_requested returns_requested_late returns"),
	"from to vehicles",
};

/* clang-format off */
#define PERIOD(day) " left(" day "::text, CASE $1 WHEN 'day' THEN 10 ELSE 7 END) AS period,"
#define WITHIN(day) \
	" " day " >= date_trunc($1, $2::timestamp)::date" \
	" AND " day " < (date_trunc($1, $3::timestamp) + ('1 ' || $1)::interval)::date" \
	" AND peer = coalesce($4, peer)"
#define EXCHANGES \
	" exchange_counts WHERE grain = $1 AND" WITHIN("period") \
	" AND type = coalesce($5, type) AND direction = coalesce($6, direction)"
#define EVENTS(condition) " coalesce(sum(events) FILTER (WHERE " condition "), 0)"

/* The new state knows of its notice's arrival by the receipt, the former by the notice itself. */
#define NOTICE \
	"type = CASE role WHEN 'new' THEN 'notice-acknowledged' ELSE 'certificate-withdrawn' END"

static const char *const queries[SECTION_COUNT] = {
	"SELECT" PERIOD("period") " peer, type, direction, messages, failures, retries, median_ms, p99_ms"
	" FROM" EXCHANGES " ORDER BY exchange_counts.period, peer, type, direction",

	"SELECT" PERIOD("day") " messages, failures, retries,"
	"  percentile(times, 0.5) AS median_ms, percentile(times, 0.99) AS p99_ms"
	" FROM (SELECT period AS day, sum(messages) AS messages, sum(failures) AS failures,"
	"  sum(retries) AS retries FROM" EXCHANGES " GROUP BY 1) sums"
	" LEFT JOIN (SELECT day, array_agg((bucket << 40) + n ORDER BY bucket) AS times"
	"  FROM (SELECT day, t >> 40 AS bucket, sum((t & (1::bigint << 40) - 1)::float8)::bigint AS n"
	"   FROM (SELECT period AS day, unnest(times) AS t FROM" EXCHANGES ") u GROUP BY 1, 2) b"
	"  GROUP BY 1) h USING (day) ORDER BY day",

	"SELECT" PERIOD("day") " peer, sum(heartbeats) AS heartbeats, sum(answered) AS answered,"
	"  round(sum(answered)::numeric / sum(heartbeats), 4) AS availability"
	" FROM heartbeat_counts WHERE" WITHIN("day") " GROUP BY 1, 2 ORDER BY 1, 2",

	"SELECT" PERIOD("day") " peer, role,"
	EVENTS("type = 'case-opened'") " AS opened,"
	EVENTS("type = 'confirmation-granted'") " AS confirmations_granted,"
	EVENTS("type = 'confirmation-refused'") " AS confirmations_refused,"
	EVENTS("type = 'case-rejected'") " AS rejections,"
	EVENTS("type = 'certificate-withdrawn'") " AS withdrawals,"
	EVENTS(NOTICE " AND NOT late") " AS notices_in_time,"
	EVENTS(NOTICE " AND late") " AS notices_late,"
	EVENTS("type = 'return-requested'") " AS returns_requested,"
	EVENTS("type = 'return-requested' AND late") " AS returns_requested_late,"
	EVENTS("type = 'certificate-returned'") " AS returns"
	" FROM event_counts WHERE" WITHIN("day") " GROUP BY 1, 2, 3 ORDER BY 1, 2, 3",

	"SELECT CASE role WHEN 'new' THEN peer ELSE state END AS \"from\","
	"  CASE role WHEN 'new' THEN state ELSE peer END AS \"to\", sum(events) AS vehicles"
	" FROM event_counts, gateway WHERE type = 'certificate-withdrawn' AND" WITHIN("day")
	" GROUP BY 1, 2 ORDER BY 1, 2",
};
/* clang-format on */

void store_statistics(struct txn *txn, const struct statistics_filter *f)
{
	struct query query = { .values = { f->grain, f->since ? f->since : "0001-01-01",
		                           f->until ? f->until : "9999-12-31", f->peer, f->type,
		                           f->direction },
		               .count = 6 };

	vrx_buf_puts(&query.sql, "SELECT json_build_object('by', $1::text");
	for (int i = 0; i < SECTION_COUNT; i++) {
		if (f->section == NULL || strcmp(f->section, section_names[i]) == 0)
			vrx_buf_printf(&query.sql,
			               ", '%s', (SELECT coalesce(json_agg(r), '[]') FROM (%s) r)",
			               section_names[i], queries[i]);
	}

	/* Each parameter needs a type, also where no section uses it. */
	vrx_buf_puts(&query.sql, ") FROM (SELECT $4::text, $5::text, $6::text) unused");
	txn_add_query(txn, &query);
}
