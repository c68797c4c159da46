#include "store/outbox.h"

#include "rules/events.h"
#include "store/entry_digest.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define QUEUED_MESSAGE(FIRST, AND, AS, T) \
	FIRST(T, id, TEXT) \
	AND(T, type, TEXT) \
	AND(T, case_id, TEXT) \
	AND(T, digest, TEXT) \
	AND(T, signer, TEXT) \
	AND(T, attempts, NUMBER) \
	AS(T, message, TEXT, "convert_from(message, 'UTF8')")
RECORD(queued_message, QUEUED_MESSAGE);

#define CLAIMED_MESSAGES(FIRST, AND, AS, T) \
	FIRST(T, messages, ROWS(queued_message))
RECORD(claimed_messages, CLAIMED_MESSAGES);
READER(claimed_messages);

/* clang-format on */

void store_enqueue(struct txn *txn, const char *id, const char *peer, const char *case_id)
{
	txn_add(txn, "INSERT INTO outbox (id, peer, case_id) VALUES ($1, $2, $3)", as_text(id),
	        as_text(peer), as_text(case_id));
}

void store_due_peers(struct txn *txn)
{
	txn_add_plain(txn, "SELECT json_agg(state) FROM peers"
	                   " WHERE (SELECT min(due_at) FROM outbox WHERE peer = state) <= now()");
}

void store_claim(struct txn *txn, const char *peer, int most, int lease_seconds)
{
	txn_add(txn,
	        "WITH claimed AS (UPDATE outbox SET attempts = attempts + 1,"
	        "   due_at = now() + make_interval(secs => $3)"
	        "  WHERE id = ANY (ARRAY(SELECT id FROM outbox o WHERE peer = $1 AND due_at <= now()"
	        "    AND position = (SELECT min(position) FROM outbox WHERE case_id = o.case_id)"
	        "    ORDER BY due_at LIMIT $2 FOR UPDATE SKIP LOCKED)) RETURNING id, attempts)"
	        " SELECT json_build_object('messages', " ALL_ROWS(
			QUEUED_MESSAGE,
			"FROM claimed, LATERAL (SELECT type, case_id, digest, signer, message FROM exchanges WHERE id = claimed.id LIMIT 1) e") ")",
	        as_text(peer), as_number(most), as_number(lease_seconds));
}

void store_retry(struct txn *txn, const char *id, int64_t attempt, int64_t wait,
                 const struct problem *why)
{
	txn_add(txn,
	        "WITH put_off AS (UPDATE outbox SET due_at = now() + $3::integer * interval '1 ms'"
	        "  WHERE id = $1 AND attempts = $2 RETURNING id)"
	        " UPDATE exchanges SET attempts = $2, failure = $4, detail = $5"
	        " WHERE id = (SELECT id FROM put_off) AND answered_at IS NULL",
	        as_text(id), as_number(attempt), as_number(wait), as_text(why->code),
	        as_text(why->detail));
}

void store_park(struct txn *txn, const char *id, int64_t attempt, const struct problem *why)
{
	txn_add(txn,
	        "WITH parked AS (UPDATE outbox SET due_at = NULL, failure = $3, detail = $4"
	        "  WHERE id = $1 AND attempts = $2 RETURNING id),"
	        " logged AS (UPDATE exchanges SET status = 'parked', attempts = $2, failure = $3,"
	        "  detail = $4 WHERE id = (SELECT id FROM parked) AND answered_at IS NULL)"
	        " INSERT INTO events (body) SELECT jsonb_build_object('type', $5::text,"
	        "  'case', case_id, 'peer', peer, 'vin', vin, 'exchange', id)"
	        " FROM exchanges WHERE id = (SELECT id FROM parked)",
	        as_text(id), as_number(attempt), as_text(why->code), as_text(why->detail),
	        as_text(event_kinds[EVENT_MESSAGE_PARKED].name));
}

void store_resend(struct txn *txn, const char *id)
{
	txn_add(txn,
	        "WITH woken AS (UPDATE outbox SET due_at = now() WHERE id = $1 AND due_at IS NULL"
	        "  RETURNING id),"
	        " logged AS (UPDATE exchanges SET status = 'queued'"
	        "  WHERE id = (SELECT id FROM woken) AND answered_at IS NULL)"
	        " SELECT require(count(*) = 1) FROM woken",
	        as_text(id));
}

/* Negative positions put them before what waits, in their first order. The log stays as sealed. */
void store_send_again(struct txn *txn, const char *peer, const char *since)
{
	txn_add(txn,
	        "WITH queued AS (INSERT INTO outbox (id, position, peer, case_id) OVERRIDING SYSTEM VALUE"
	        "  SELECT id, (extract(epoch FROM created_at) * 1000000)::bigint - (1::bigint << 62),"
	        "   peer, case_id FROM exchanges WHERE peer = $1 AND answered_at >= $2"
	        "   AND direction = 'out' AND status = 'delivered' AND message <> ''"
	        "   AND NOT " IS_QUESTION " ON CONFLICT DO NOTHING RETURNING 1)"
	        " SELECT count(*)::text FROM queued",
	        as_text(peer), as_text(since));
}
