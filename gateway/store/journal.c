#include "store/journal.h"

#include "store/live_conditions.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define FIRST_ANSWER(FIRST, AND, AS, T) \
	FIRST(T, request, TEXT) \
	AND(T, status, INT) \
	AND(T, body, TEXT)
RECORD(first_answer, FIRST_ANSWER);
READER(first_answer);

#define EVENT_PAGE(after, limit) \
	"SELECT json_build_object('items', coalesce(json_agg(body ||" \
	"  jsonb_build_object('id', number::text, 'at', iso(at)) ORDER BY number), '[]')," \
	" 'next', max(number)::text)" \
	" FROM (SELECT * FROM events WHERE number > " after " ORDER BY number LIMIT " limit ") e"

/* clang-format on */

void store_events(struct txn *txn, const json_t *events)
{
	if (json_array_size(events) > 0)
		txn_add(txn, "INSERT INTO events (body) SELECT jsonb_array_elements($1)",
		        as_json(events));
}

void store_read_events(struct txn *txn, int64_t after, int limit)
{
	txn_add_plain(txn, "SELECT number_events()");
	txn_add(txn, EVENT_PAGE("$1", "$2"), as_number(after), as_number(limit));
}

void store_begin_cursor(struct txn *txn)
{
	txn_add_plain(txn, "INSERT INTO event_cursor (delivered) SELECT " LAST_EVENT
	                   " WHERE NOT EXISTS (SELECT FROM event_cursor) ON CONFLICT DO NOTHING");
}

void store_claim_events(struct txn *txn, const char *attempt, int seconds, int limit)
{
	txn_add_plain(txn, "SELECT number_events()");
	txn_add(txn,
	        "UPDATE event_cursor SET attempt = $1, due_at = now() + make_interval(secs => $2)"
	        " WHERE due_at <= now() AND delivered < (SELECT max(number) FROM events)",
	        as_text(attempt), as_number(seconds));
	txn_add(txn, EVENT_PAGE("(SELECT delivered FROM event_cursor WHERE attempt = $1)", "$2"),
	        as_text(attempt), as_number(limit));
}

void store_advance_cursor(struct txn *txn, const char *attempt, int64_t number)
{
	txn_add(txn,
	        "UPDATE event_cursor SET delivered = $2, attempt = NULL, failures = 0, due_at = now()"
	        " WHERE attempt = $1",
	        as_text(attempt), as_number(number));
}

void store_delay_cursor(struct txn *txn, const char *attempt)
{
	txn_add(txn,
	        "UPDATE event_cursor SET attempt = NULL, failures = failures + 1,"
	        " due_at = now() + make_interval(secs => 2 ^ least(failures, 6)) WHERE attempt = $1",
	        as_text(attempt));
}

void store_audit(struct txn *txn, const char *actor, const char *action, const char *object,
                 const char *detail)
{
	txn_add(txn, "INSERT INTO audit (actor, action, object, detail) VALUES ($1, $2, $3, $4)",
	        as_text(actor), as_text(action), as_text(object), as_text(detail));
}

void store_list_audit(struct txn *txn, const char *actor, const char *object, int64_t after,
                      int limit)
{
	txn_add(txn,
	        "SELECT json_build_object('items', coalesce(json_agg(json_build_object('id', id::text,"
	        "  'at', iso(at), 'user', actor, 'action', action, 'object', object, 'detail', detail)"
	        "  ORDER BY id), '[]'), 'next', CASE WHEN count(*) = $4 THEN max(id)::text END)"
	        " FROM (SELECT * FROM audit WHERE id > $3 AND ($1::text IS NULL OR actor = $1)"
	        "  AND ($2::text IS NULL OR object = $2) ORDER BY id LIMIT $4) a",
	        as_text(actor), as_text(object), as_number(after), as_number(limit));
}

void store_remember(struct txn *txn, const struct remembered *key, int status, const char *body)
{
	txn_add(txn,
	        "INSERT INTO idempotency (actor, key, request, status, body) VALUES ($1, $2, $3, $4, $5)",
	        as_text(key->actor), as_text(key->key), as_text(key->request), as_number(status),
	        as_text(body));
}

/* A write, so that the first result is not confirmed again before a synchronous standby has it. */
void store_recall(struct txn *txn, const struct remembered *key)
{
	txn_add(txn,
	        "WITH replayed AS (UPDATE idempotency SET replays = replays + 1"
	        " WHERE actor = $1 AND key = $2 RETURNING *) SELECT " ONE_ROW(FIRST_ANSWER,
	                                                                      "FROM replayed"),
	        as_text(key->actor), as_text(key->key));
}

void store_forget_old_keys(struct txn *txn)
{
	txn_add_plain(
		txn,
		"DELETE FROM idempotency WHERE ctid = ANY (ARRAY(SELECT ctid FROM idempotency"
		" WHERE created_at < now() - interval '24 h' LIMIT 5000 FOR UPDATE SKIP LOCKED))");
}
