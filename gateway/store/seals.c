#include "store/seals.h"

#include "store/entry_digest.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

/* A message that is finished by now is sealed once, as that. */
#define NEEDS_SEAL \
	"s.kind <> 'queued' OR (SELECT answered_at FROM exchanges WHERE id = s.exchange) IS NULL"

#define WAITING_ENTRY(FIRST, AND, AS, T) \
	FIRST(T, position, NUMBER) \
	AS(T, kind, TEXT_OR_NULL, "CASE WHEN " NEEDS_SEAL " THEN kind END") \
	AS(T, digest, TEXT_OR_NULL, "CASE WHEN " NEEDS_SEAL " THEN " ENTRY_DIGEST " END")
RECORD(waiting_entry, WAITING_ENTRY);

#define UNSEALED(FIRST, AND, AS, T) \
	FIRST(T, number, NUMBER) \
	AND(T, hash, TEXT_OR_NULL) \
	AND(T, events, NUMBER) \
	AND(T, waiting, ROWS(waiting_entry))
RECORD(unsealed, UNSEALED);

#define LOGGED_MESSAGE(FIRST, AND, AS, T) \
	FIRST(T, direction, TEXT) \
	AND(T, peer, TEXT) \
	AND(T, type, TEXT) \
	AND(T, status, TEXT) \
	AND(T, signer, TEXT_OR_NULL) \
	AND(T, answer_signer, TEXT_OR_NULL) \
	AS(T, at, TEXT, "iso(created_at)") \
	AS(T, message, TEXT_OR_NULL, "convert_from(message, 'UTF8')") \
	AS(T, answer, TEXT_OR_NULL, "convert_from(answer, 'UTF8')")
RECORD(logged_message, LOGGED_MESSAGE);

#define SIGNING_CERTIFICATE(FIRST, AND, AS, T) \
	FIRST(T, fingerprint, TEXT) \
	AND(T, state, TEXT) \
	AND(T, pem, TEXT)
RECORD(signing_certificate, SIGNING_CERTIFICATE);

#define CLERK_RECORD(FIRST, AND, AS, T) \
	FIRST(T, actor, TEXT) \
	AND(T, detail, TEXT) \
	AS(T, at, TEXT, "iso(at)")
RECORD(clerk_record, CLERK_RECORD);

#define EVIDENCE(FIRST, AND, AS, T) \
	FIRST(T, messages, ROWS(logged_message)) \
	AND(T, records, ROWS(clerk_record)) \
	AND(T, certificates, ROWS(signing_certificate))
RECORD(evidence, EVIDENCE);
READER(unsealed);

/* clang-format on */

void store_read_unsealed(struct txn *txn, int most)
{
	/* clang-format off */
	txn_add(txn,
	        "SELECT json_build_object('number', coalesce(number, 0), 'hash', hash,"
	        " 'events', number_events(), 'waiting', "
	        ALL_ROWS(WAITING_ENTRY, "FROM (SELECT * FROM unsealed ORDER BY position LIMIT $1) s")
	        ") FROM (SELECT) one LEFT JOIN"
	        " (SELECT number, hash FROM checkpoints ORDER BY number DESC LIMIT 1) last ON true",
	        as_number(most));
	/* clang-format on */
}

void store_seal(struct txn *txn, const char *positions, const char *sealed, struct vrx_span hashes,
                const struct checkpoint *c)
{
	if (c != NULL) {
		txn_add(txn, "INSERT INTO checkpoints VALUES ($1, $2, $3, $4, $5, $6)",
		        as_number(c->number), as_number(c->first), as_text(c->hash), as_text(c->at),
		        as_text(c->signer), as_text(c->signature));
		txn_add(txn,
		        "WITH added AS (INSERT INTO seals SELECT $1::bigint + n - 1, exchange, audit, kind,"
		        "  substring($3::bytea FROM (n::integer - 1) * 32 + 1 FOR 32)"
		        "  FROM unnest($2::bigint[]) WITH ORDINALITY given (wanted, n),"
		        "  LATERAL (SELECT * FROM unsealed WHERE position = wanted LIMIT 1) u"
		        "  RETURNING kind, exchange)"
		        " SELECT require(count(*) = cardinality($2)),"
		        "  count_exchanges(array_agg(exchange) FILTER (WHERE kind = 'message')) FROM added",
		        as_number(c->first), as_text(sealed), as_bytes(hashes));
	}
	txn_add(txn, "DELETE FROM unsealed WHERE position = ANY ($1)", as_text(positions));
}

void store_last_checkpoint(struct txn *txn)
{
	txn_add_plain(
		txn,
		"SELECT json_build_object('state', (SELECT state FROM gateway), 'first', first,"
		" 'number', number, 'hash', hash, 'at', at, 'signer', signer, 'signature', signature)"
		" FROM checkpoints ORDER BY number DESC LIMIT 1");
}

bool wait_for_evidence(struct txn *txn, const char *case_id, struct evidence *evidence,
                       struct storage *storage, struct vrx_error *err)
{
	/* clang-format off */
	txn_add(txn,
	        "WITH log AS (SELECT * FROM exchanges WHERE case_id = $1)"
	        " SELECT json_build_object('messages', "
	        ALL_ROWS(LOGGED_MESSAGE, "FROM log ORDER BY created_at, id") ", 'records', "
	        ALL_ROWS(CLERK_RECORD, "FROM audit WHERE action = 'case-record' AND object = $1::text"
	                 " AND EXISTS (SELECT FROM cases WHERE id = $1 AND channel = 'letter') ORDER BY id")
	        ", 'certificates', "
	        ALL_ROWS(SIGNING_CERTIFICATE, "FROM certificates WHERE purpose = 'signing' AND"
	                 " fingerprint IN (SELECT signer FROM log UNION SELECT answer_signer FROM log)") ")",
	        as_text(case_id));
	/* clang-format on */
	return record_wait(&evidence_record, txn, evidence, storage, err);
}
