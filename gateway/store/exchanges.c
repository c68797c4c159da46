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
	        as_text(e->id), as_text(e->direction), as_text(e->peer), as_text(e->type),
	        as_text(e->status), as_text(e->case_id), as_text(e->vin), as_key(e->vin),
	        as_text(e->plate), as_key(e->plate), as_text(e->actor), as_text(e->purpose),
	        as_text(e->digest), as_text(e->failure), as_text(e->detail), as_bytes(e->message),
	        as_bytes(e->answer), as_text(e->signer), as_text(e->answer_signer),
	        as_number(e->took));
}

void store_count_repeat(struct txn *txn, const char *id)
{
	txn_add(txn, "UPDATE exchanges SET repeats = repeats + 1 WHERE id = $1", as_text(id));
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
	        as_text(e->id), as_bytes(e->answer), as_text(e->answer_signer),
	        as_bytes(e->message), as_text(e->signer));
}

void store_failed(struct txn *txn, const struct entry *e, const struct problem *why)
{
	txn_add(txn,
	        "UPDATE exchanges SET status = 'failed', answered_at = clock_timestamp(), failure = $2,"
	        " detail = $3, answer = $4, answer_signer = $5 WHERE id = $1 AND answered_at IS NULL",
	        as_text(e->id), as_text(why->code), as_text(why->detail), as_bytes(e->answer),
	        as_text(e->answer_signer));
}

void store_close_letter(struct txn *txn, const char *id, const char *status)
{
	txn_add(txn,
	        "UPDATE exchanges SET status = $2, answered_at = clock_timestamp() WHERE id = $1 AND answered_at IS NULL",
	        as_text(id), as_text(status));
}

void store_fail_abandoned(struct txn *txn)
{
	txn_add_plain(
		txn,
		"UPDATE exchanges SET status = 'failed', answered_at = clock_timestamp(),"
		" failure = 'abandoned' WHERE status = 'sent' AND created_at < now() - interval '1 min'");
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
	        as_text(id), as_flag(answer));
}
