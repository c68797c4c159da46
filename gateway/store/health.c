#include "store/health.h"

#include "store/statement.h"

/*
 * Messages for a peer that has been removed still wait, so the queue has its say among the peers.
 */
void store_gauges(struct txn *txn)
{
	txn_add(txn,
	        "SELECT json_build_object('attention', (SELECT count(*) FROM cases WHERE attention),"
	        " 'unsealed_seconds', coalesce((SELECT date_part('epoch', now() - coalesce("
	        "   (SELECT coalesce(answered_at, created_at) FROM exchanges WHERE id = u.exchange),"
	        "   (SELECT at FROM audit WHERE id = u.audit)))"
	        "  FROM unsealed u WHERE kind <> 'erasure' ORDER BY position LIMIT 1), 0),"
	        " 'peers', (SELECT json_agg(p) FROM (SELECT peer, coalesce(queued, 0) AS queued,"
	        "   coalesce(parked, 0) AS parked, available::integer AS up,"
	        "   clock_skew / 1000.0 AS skew_seconds,"
	        "   coalesce(date_part('epoch', now() - oldest), 0) AS oldest_seconds"
	        "  FROM ((SELECT state AS peer FROM peers) s FULL JOIN (SELECT peer,"
	        "   count(due_at) AS queued, count(*) - count(due_at) AS parked, min(queued_at) AS oldest"
	        "   FROM outbox GROUP BY peer) q USING (peer)) known"
	        "  LEFT JOIN LATERAL (SELECT available, clock_skew FROM heartbeats"
	        "   WHERE peer = known.peer ORDER BY at DESC LIMIT 1) h ON true ORDER BY peer) p))",
	        "");
}

void store_unsafe_settings(struct txn *txn)
{
	txn_add(txn,
	        "SELECT coalesce(json_agg(name), '[]') FROM pg_settings"
	        " WHERE name IN ('fsync', 'synchronous_commit', 'full_page_writes') AND setting = 'off'",
	        "");
}
