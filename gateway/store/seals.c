#include "store/seals.h"

#include "store/entries.h"
#include "store/statement.h"

/* A message that is finished by now is sealed once, as that. */
void store_read_unsealed(struct txn *txn, int most)
{
	txn_add(txn,
	        "SELECT json_build_object('number', number, 'hash', hash, 'events', number_events(),"
	        " 'waiting', (SELECT json_agg(CASE WHEN s.kind = 'queued' AND"
	        "   (SELECT answered_at FROM exchanges WHERE id = s.exchange) IS NOT NULL"
	        "   THEN json_build_array(position) ELSE json_build_array(position, kind, " ENTRY_DIGEST
	        ") END)"
	        "  FROM (SELECT * FROM unsealed ORDER BY position LIMIT $1) s))"
	        " FROM (SELECT) one LEFT JOIN"
	        " (SELECT number, hash FROM checkpoints ORDER BY number DESC LIMIT 1) last ON true",
	        "i", (int64_t)most);
}

void store_seal(struct txn *txn, const char *positions, const char *sealed, struct vrx_span hashes,
                const struct checkpoint *c)
{
	if (c != NULL) {
		txn_add(txn, "INSERT INTO checkpoints VALUES ($1, $2, $3, $4, $5, $6)", "iissss",
		        c->number, c->first, c->hash, c->at, c->signer, c->signature);
		txn_add(txn,
		        "WITH added AS (INSERT INTO seals SELECT $1::bigint + n - 1, exchange, audit, kind,"
		        "  substring($3::bytea FROM (n::integer - 1) * 32 + 1 FOR 32)"
		        "  FROM unnest($2::bigint[]) WITH ORDINALITY given (wanted, n),"
		        "  LATERAL (SELECT * FROM unsealed WHERE position = wanted LIMIT 1) u"
		        "  RETURNING kind, exchange)"
		        " SELECT require(count(*) = cardinality($2)),"
		        "  count_exchanges(array_agg(exchange) FILTER (WHERE kind = 'message')) FROM added",
		        "isx", c->first, sealed, hashes);
	}
	txn_add(txn, "DELETE FROM unsealed WHERE position = ANY ($1)", "s", positions);
}

void store_last_checkpoint(struct txn *txn)
{
	txn_add(txn,
	        "SELECT json_build_object('state', (SELECT state FROM gateway), 'first', first,"
	        " 'number', number, 'hash', hash, 'at', at, 'signer', signer, 'signature', signature)"
	        " FROM checkpoints ORDER BY number DESC LIMIT 1",
	        "");
}

/*
 * A case takes its messages with it. Those of no case, which are inquiries and refused messages, go
 * by their own age, behind a mark that moves through the log. Its row lock makes processes take
 * turns.
 */
void store_erase(struct txn *txn, int days, int most)
{
	txn_add(txn, "SELECT FROM gateway FOR NO KEY UPDATE", "");
	txn_add(txn,
	        "WITH old_cases AS (UPDATE cases SET erased_at = now(), version = version + 1,"
	        "   applicant = NULL, new_plate = NULL, tracking = NULL, hold_notes = NULL,"
	        "   history = (SELECT jsonb_agg(entry - 'detail' ORDER BY n)"
	        "    FROM jsonb_array_elements(history) WITH ORDINALITY h (entry, n))"
	        "  WHERE id = ANY (ARRAY(SELECT id FROM cases c WHERE erased_at IS NULL"
	        "    AND finished_at < now() - make_interval(days => $1) AND NOT EXISTS"
	        "     (SELECT FROM exchanges WHERE case_id = c.id AND answered_at IS NULL)"
	        "    AND NOT EXISTS (SELECT FROM outbox WHERE case_id = c.id)"
	        "    ORDER BY finished_at LIMIT $2 FOR UPDATE SKIP LOCKED)) RETURNING id),"
	        " parts AS (DELETE FROM case_parts WHERE case_id = ANY (ARRAY(TABLE old_cases))),"
	        " passed AS (SELECT id, created_at, case_id, answered_at FROM exchanges"
	        "  WHERE (created_at, id) > ((SELECT erased_up_to FROM gateway),"
	        "   (SELECT erased_up_to_id FROM gateway))"
	        "   AND created_at < now() - make_interval(days => $1) ORDER BY created_at, id LIMIT $2),"
	        " marked AS (UPDATE gateway SET (erased_up_to, erased_up_to_id) ="
	        "  (SELECT created_at, id FROM passed ORDER BY created_at DESC, id DESC LIMIT 1)"
	        "  WHERE EXISTS (TABLE passed)),"
	        " erased AS (UPDATE exchanges e SET erased_content = " CONTENT_HASH ","
	        "   erased_private = " PRIVATE_HASH ", message = '', purpose = NULL, detail = NULL,"
	        "   answer = CASE WHEN " IS_INQUIRY
	        " AND answer IS NOT NULL THEN '' ELSE answer END"
	        "  WHERE erased_private IS NULL AND type IS DISTINCT FROM 'ping' AND id = ANY (ARRAY("
	        "   SELECT id FROM exchanges WHERE case_id = ANY (ARRAY(TABLE old_cases)) UNION ALL"
	        "   SELECT id FROM passed WHERE answered_at IS NOT NULL AND NOT EXISTS"
	        "    (SELECT FROM cases WHERE id = passed.case_id AND erased_at IS NULL))) RETURNING id),"
	        " noted AS (INSERT INTO unsealed (kind, exchange) SELECT 'erasure', id FROM erased)"
	        " SELECT ((SELECT count(*) FROM old_cases) + (SELECT count(*) FROM passed))::text",
	        "ii", (int64_t)days, (int64_t)most);
}

void store_case_evidence(struct txn *txn, const char *case_id)
{
	txn_add(txn,
	        "WITH log AS (SELECT id, iso(created_at) AS at, direction, peer, type, status, signer,"
	        "  answer_signer, convert_from(message, 'UTF8') AS message,"
	        "  convert_from(answer, 'UTF8') AS answer"
	        "  FROM exchanges WHERE case_id = $1 ORDER BY created_at, id)"
	        " SELECT json_build_object('messages', (SELECT json_agg(log) FROM log),"
	        "  'certificates', (SELECT json_object_agg(fingerprint, json_build_object('state', state,"
	        "   'pem', pem)) FROM certificates WHERE purpose = 'signing' AND fingerprint IN"
	        "   (SELECT signer FROM log UNION SELECT answer_signer FROM log)))",
	        "s", case_id);
}
