#include "store/erasure.h"

#include "store/entry_digest.h"
#include "store/statement.h"

/*
 * A case takes its messages with it. Those of no case, which are inquiries and refused messages, go
 * by their own age, behind a mark that moves through the log. Its row lock makes processes take
 * turns.
 */
void store_erase(struct txn *txn, int days, int most)
{
	txn_add_plain(txn, "SELECT FROM gateway FOR NO KEY UPDATE");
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
	        "  WHERE erased_private IS NULL AND NOT " IS_PING " AND id = ANY (ARRAY("
	        "   SELECT id FROM exchanges WHERE case_id = ANY (ARRAY(TABLE old_cases)) UNION ALL"
	        "   SELECT id FROM passed WHERE answered_at IS NOT NULL AND NOT EXISTS"
	        "    (SELECT FROM cases WHERE id = passed.case_id AND erased_at IS NULL))) RETURNING id),"
	        " noted AS (INSERT INTO unsealed (kind, exchange) SELECT 'erasure', id FROM erased)"
	        " SELECT ((SELECT count(*) FROM old_cases) + (SELECT count(*) FROM passed))::text",
	        as_number(days), as_number(most));
}
