#include "store/exchanges.h"

#include "store/spellings.h"
#include "store/statement.h"

struct entry entry_of(const struct vrx_message *m, struct vrx_span xml)
{
	return (struct entry){
		.id = m->id,
		.type = vrx_message_type_name(m->type),
		.case_id = m->case_id,
		.vin = m->vin,
		.plate = m->plate,
		.actor = m->user,
		.purpose = m->purpose,
		.digest = m->digest,
		.message = xml,
		.signer = m->signer,
	};
}

void store_log(struct txn *txn, const struct entry *e)
{
	txn_add(txn,
	        "INSERT INTO exchanges (id, direction, peer, type, status, case_id, vin, vin_key, plate,"
	        " plate_key, actor, purpose, digest, failure, detail, message, answer, signer,"
	        " answer_signer, created_at, answered_at, attempts)"
	        " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17,"
	        " $18, $19, clock_timestamp() - $20::integer * interval '1 microsecond',"
	        " CASE WHEN $2 = 'in' THEN clock_timestamp() END, ($5 = 'sent')::integer)",
	        "sssssssksksssssxxssi", e->id, e->direction, e->peer, e->type, e->status,
	        e->case_id, e->vin, e->vin, e->plate, e->plate, e->actor, e->purpose, e->digest,
	        e->failure, e->detail, e->message, e->answer, e->signer, e->answer_signer, e->took);
}

void store_count_repeat(struct txn *txn, const char *id)
{
	txn_add(txn, "UPDATE exchanges SET repeats = repeats + 1 WHERE id = $1", "s", id);
}

void store_delivered(struct txn *txn, const struct entry *e)
{
	txn_add(txn,
	        "WITH gone AS (DELETE FROM outbox WHERE id = $1 RETURNING attempts)"
	        " UPDATE exchanges SET status = 'delivered', answered_at = clock_timestamp(),"
	        "  answer = $2, answer_signer = $3, message = coalesce($4, message),"
	        "  signer = coalesce($5, signer), failure = NULL, detail = NULL,"
	        "  attempts = coalesce((SELECT attempts FROM gone), attempts)"
	        " WHERE id = $1 AND answered_at IS NULL",
	        "sxsxs", e->id, e->answer, e->answer_signer, e->message, e->signer);
}

void store_failed(struct txn *txn, const struct entry *e, const struct problem *why)
{
	txn_add(txn,
	        "UPDATE exchanges SET status = 'failed', answered_at = clock_timestamp(), failure = $2,"
	        " detail = $3, answer = $4, answer_signer = $5 WHERE id = $1 AND answered_at IS NULL",
	        "sssxs", e->id, why->code, why->detail, e->answer, e->answer_signer);
}

void store_fail_abandoned(struct txn *txn)
{
	txn_add(txn,
	        "UPDATE exchanges SET status = 'failed', answered_at = clock_timestamp(),"
	        " failure = 'abandoned' WHERE status = 'sent' AND created_at < now() - interval '1 min'",
	        "");
}

void store_enqueue(struct txn *txn, const char *id, const char *peer, const char *case_id)
{
	txn_add(txn, "INSERT INTO outbox (id, peer, case_id) VALUES ($1, $2, $3)", "sss", id, peer,
	        case_id);
}

void store_due_peers(struct txn *txn)
{
	txn_add(txn,
	        "SELECT json_agg(state) FROM peers"
	        " WHERE (SELECT min(due_at) FROM outbox WHERE peer = state) <= now()",
	        "");
}

void store_claim(struct txn *txn, const char *peer, int most, int lease_seconds)
{
	txn_add(txn,
	        "WITH claimed AS (UPDATE outbox SET attempts = attempts + 1,"
	        "   due_at = now() + make_interval(secs => $3)"
	        "  WHERE id = ANY (ARRAY(SELECT id FROM outbox o WHERE peer = $1 AND due_at <= now()"
	        "    AND position = (SELECT min(position) FROM outbox WHERE case_id = o.case_id)"
	        "    ORDER BY due_at LIMIT $2 FOR UPDATE SKIP LOCKED)) RETURNING id, attempts)"
	        " SELECT json_agg((SELECT json_build_object('id', id, 'type', type, 'case_id', case_id,"
	        "   'digest', digest, 'signer', signer, 'message', convert_from(message, 'UTF8'),"
	        "   'attempts', claimed.attempts) FROM exchanges e WHERE e.id = claimed.id))"
	        " FROM claimed",
	        "sii", peer, (int64_t)most, (int64_t)lease_seconds);
}

void store_retry(struct txn *txn, const char *id, int64_t attempt, int64_t wait,
                 const struct problem *why)
{
	txn_add(txn,
	        "WITH put_off AS (UPDATE outbox SET due_at = now() + $3::integer * interval '1 ms'"
	        "  WHERE id = $1 AND attempts = $2 RETURNING id)"
	        " UPDATE exchanges SET attempts = $2, failure = $4, detail = $5"
	        " WHERE id = (SELECT id FROM put_off) AND answered_at IS NULL",
	        "siiss", id, attempt, wait, why->code, why->detail);
}

void store_park(struct txn *txn, const char *id, int64_t attempt, const struct problem *why)
{
	txn_add(txn,
	        "WITH parked AS (UPDATE outbox SET due_at = NULL, failure = $3, detail = $4"
	        "  WHERE id = $1 AND attempts = $2 RETURNING id),"
	        " logged AS (UPDATE exchanges SET status = 'parked', attempts = $2, failure = $3,"
	        "  detail = $4 WHERE id = (SELECT id FROM parked) AND answered_at IS NULL)"
	        " INSERT INTO events (body) SELECT jsonb_build_object('type', 'message-parked',"
	        "  'case', case_id, 'peer', peer, 'vin', vin, 'exchange', id)"
	        " FROM exchanges WHERE id = (SELECT id FROM parked)",
	        "siss", id, attempt, why->code, why->detail);
}

void store_resend(struct txn *txn, const char *id)
{
	txn_add(txn,
	        "WITH woken AS (UPDATE outbox SET due_at = now() WHERE id = $1 AND due_at IS NULL"
	        "  RETURNING id),"
	        " logged AS (UPDATE exchanges SET status = 'queued'"
	        "  WHERE id = (SELECT id FROM woken) AND answered_at IS NULL)"
	        " SELECT require(count(*) = 1) FROM woken",
	        "s", id);
}

/* Negative positions put them before what waits, in their first order. The log stays as sealed. */
void store_send_again(struct txn *txn, const char *peer, const char *since)
{
	txn_add(txn,
	        "WITH queued AS (INSERT INTO outbox (id, position, peer, case_id) OVERRIDING SYSTEM VALUE"
	        "  SELECT id, (extract(epoch FROM created_at) * 1000000)::bigint - (1::bigint << 62),"
	        "   peer, case_id FROM exchanges WHERE peer = $1 AND answered_at >= $2"
	        "   AND direction = 'out' AND status = 'delivered' AND message <> ''"
	        "   AND type NOT IN ('ping', 'status-request') ON CONFLICT DO NOTHING RETURNING 1)"
	        " SELECT count(*)::text FROM queued",
	        "ss", peer, since);
}

void store_list_exchanges(struct txn *txn, const struct exchange_filter *filter,
                          const struct page *page)
{
	/* One that is refused when sent again is parked in the outbox alone. */
	static const char parked[] =
		"(SELECT id, created_at, answered_at, direction, e.peer, type, 'parked' AS status,"
		" e.case_id, vin, vin_key, plate, plate_key, actor, purpose, o.attempts, repeats,"
		" o.failure, o.detail FROM outbox o JOIN exchanges e USING (id) WHERE due_at IS NULL)";
	bool of_parked = filter->status != NULL && strcmp(filter->status, "parked") == 0;
	struct query query = { 0 };

	page_begin(&query, "created_at");
	vrx_buf_printf(
		&query.sql,
		"json_build_object('id', id, 'created_at', iso(created_at),"
		" 'answered_at', iso(answered_at), 'direction', direction, 'peer', peer,"
		" 'type', type, 'status', status, 'case', case_id, 'vin', vin, 'plate', plate,"
		" 'attempts', attempts, 'repeats', repeats, 'response_ms',"
		" round(extract(epoch FROM answered_at - created_at) * 1000, 1),"
		" 'failure', failure%s) AS item FROM %s t WHERE true",
		filter->personal ? ", 'detail', detail, 'user', actor, 'purpose', purpose" : "",
		of_parked ? parked : "exchanges");
	query_add(&query, " AND id = ?", filter->id);
	query_add(&query, " AND peer = ?", filter->peer);
	query_add(&query, " AND type = ?", filter->type);
	query_add(&query, " AND direction = ?", filter->direction);
	query_add(&query, " AND status = ?", filter->status);
	query_add(&query, " AND " HAS_VIN("exchanges", "?"), filter->vin_key);
	query_add(&query, " AND " HAS_PLATE("exchanges", "?"), filter->plate_key);
	query_add(&query, " AND case_id = ?", filter->case_id);
	query_add(&query, " AND created_at >= ?", filter->since);
	query_add(&query, " AND created_at < ?", filter->until);
	page_end(&query, page, "created_at", "timestamptz");
	txn_add_query(txn, &query);
}

void store_get_body(struct txn *txn, const char *id, bool answer)
{
	txn_add(txn,
	        "SELECT CASE WHEN $2 THEN answer ELSE message END FROM exchanges WHERE id = $1",
	        "sb", id, answer);
}
