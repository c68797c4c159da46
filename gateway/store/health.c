#include "store/health.h"

#include "store/live_conditions.h"
#include "store/outbox.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define PEER_GAUGES(FIRST, AND, AS, T) \
	FIRST(T, peer, TEXT) \
	AS(T, queued, REAL, "coalesce(queued, 0)") \
	AS(T, parked, REAL, "coalesce(parked, 0)") \
	AS(T, up, REAL, "available::integer") \
	AS(T, skew_seconds, REAL, "clock_skew / 1000.0") \
	AS(T, oldest_seconds, REAL, "coalesce(date_part('epoch', now() - oldest), 0)")
RECORD(peer_gauges, PEER_GAUGES);

#define GAUGES(FIRST, AND, AS, T) \
	FIRST(T, attention, REAL) \
	AND(T, unsealed_seconds, REAL) \
	AND(T, notices_waiting, REAL) \
	AND(T, events_waiting, REAL) \
	AND(T, notify_lag_seconds, REAL) \
	AND(T, peers, ROWS(peer_gauges))
RECORD(gauges, GAUGES);
READER(gauges);

#define PEER_GAUGE_ROWS \
	ALL_ROWS(PEER_GAUGES, "FROM ((SELECT state AS peer FROM peers) s FULL JOIN (SELECT peer, " \
	         QUEUE_COUNTS ", min(queued_at) AS oldest FROM outbox GROUP BY peer) q USING (peer)) known" \
	         " LEFT JOIN LATERAL (SELECT available, clock_skew FROM heartbeats" \
	         " WHERE peer = known.peer ORDER BY at DESC LIMIT 1) h ON true ORDER BY peer")

/* clang-format on */

/*
 * Messages for a peer that has been removed still wait, so the queue has its say among the peers.
 */
void store_gauges(struct txn *txn, bool notifies)
{
	txn_add(txn,
	        "SELECT json_build_object('attention', (SELECT count(*) FROM cases WHERE attention),"
	        " 'unsealed_seconds', coalesce((SELECT date_part('epoch', now() - coalesce("
	        "   (SELECT coalesce(answered_at, created_at) FROM exchanges WHERE id = u.exchange),"
	        "   (SELECT at FROM audit WHERE id = u.audit)))"
	        "  FROM unsealed u WHERE kind <> 'erasure' ORDER BY position LIMIT 1), 0),"
	        " 'notices_waiting', (SELECT count(*) FROM cases WHERE " NOTICE_WAITS "),"
	        " 'events_waiting', coalesce((SELECT " LAST_EVENT
	        " - delivered FROM event_cursor WHERE $1), 0),"
	        " 'notify_lag_seconds', coalesce((SELECT date_part('epoch', now() - coalesce("
	        "   (SELECT at FROM events WHERE number > delivered ORDER BY number LIMIT 1),"
	        "   (SELECT at FROM events WHERE number IS NULL ORDER BY id LIMIT 1)))"
	        "  FROM event_cursor WHERE $1), 0),"
	        " 'peers', " PEER_GAUGE_ROWS ")",
	        as_flag(notifies));
}

void store_unsafe_settings(struct txn *txn)
{
	txn_add_plain(
		txn,
		"SELECT coalesce(json_agg(name), '[]') FROM pg_settings"
		" WHERE name IN ('fsync', 'synchronous_commit', 'full_page_writes') AND setting = 'off'");
}
