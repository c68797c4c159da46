#include "store/directory.h"

#include "runtime/key_files.h"
#include "store/outbox.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define USER_ROW(FIRST, AND, AS, T) \
	FIRST(T, name, TEXT) \
	AND(T, role, CHOICE(role_names)) \
	AND(T, token_hash, TEXT)
RECORD(user_row, USER_ROW);

#define CERTIFICATE_ROW(FIRST, AND, AS, T) \
	FIRST(T, purpose, TEXT) \
	AND(T, pem, TEXT)
RECORD(certificate_row, CERTIFICATE_ROW);

#define CURRENT_CERTIFICATES \
	ALL_ROWS(CERTIFICATE_ROW, "FROM certificates c WHERE c.state = peers.state" \
	         " AND retired_at IS NULL ORDER BY added_at DESC")

#define PEER_ROW(FIRST, AND, AS, T) \
	FIRST(T, state, TEXT) \
	AND(T, url, TEXT) \
	AND(T, one_part, FLAG) \
	AND(T, letter_c, FLAG) \
	AND(T, may_send, JSON) \
	AND(T, certificates, ROWS(certificate_row))
RECORD(peer_row, PEER_ROW);

#define AUTHORITY_ROW(FIRST, AND, AS, T) \
	FIRST(T, state, TEXT) \
	AND(T, name, TEXT_OR_NULL) \
	AND(T, address, JSON) \
	AND(T, email, TEXT_OR_NULL) \
	AND(T, language, TEXT_OR_NULL) \
	AS(T, one_part, FLAG, "issues_part2 IS FALSE")
RECORD(authority_row, AUTHORITY_ROW);

#define DIRECTORY_ROWS(FIRST, AND, AS, T) \
	FIRST(T, version, NUMBER) \
	AND(T, users, ROWS(user_row)) \
	AND(T, peers, ROWS(peer_row)) \
	AND(T, authorities, ROWS(authority_row))
RECORD(directory_rows, DIRECTORY_ROWS);
READER(directory_rows);

/* clang-format on */

void store_read_directory(struct txn *txn, int64_t known)
{
	/* clang-format off */
	txn_add(txn,
	        "SELECT json_build_object('version', directory, 'users', " ALL_ROWS(USER_ROW, "FROM users")
	        ", 'peers', " ALL_ROWS(PEER_ROW, "FROM (SELECT *, " CURRENT_CERTIFICATES " AS certificates"
	                               " FROM peers) p ORDER BY state")
	        ", 'authorities', " ALL_ROWS(AUTHORITY_ROW, "FROM authorities")
	        ") FROM gateway WHERE directory <> $1",
	        as_number(known));
	/* clang-format on */
}

bool wait_for_directory_rows(struct txn *txn, struct directory_rows *rows, struct storage *storage,
                             struct vrx_error *err)
{
	return record_wait(&directory_rows_record, txn, rows, storage, err);
}

void store_list_peers(struct txn *txn)
{
	txn_add_plain(
		txn,
		"SELECT coalesce(json_agg(p ORDER BY state), '[]') FROM (SELECT *,"
		" (SELECT json_agg(json_build_object('purpose', purpose, 'fingerprint', fingerprint,"
		"    'expires_at', iso(expires_at)) ORDER BY purpose, expires_at)"
		"  FROM certificates c WHERE c.state = peers.state AND retired_at IS NULL)"
		"  AS certificates,"
		" (SELECT json_build_object('at', iso(at), 'available', available, 'failure', failure,"
		"    'response_ms', milliseconds, 'clock_skew_ms', clock_skew)"
		"  FROM heartbeats WHERE peer = state ORDER BY at DESC LIMIT 1) AS heartbeat,"
		" (SELECT row_to_json(q) FROM (SELECT " QUEUE_COUNTS
		" FROM outbox WHERE peer = state) q) AS queue"
		" FROM peers) p");
}

/* Its row lock also makes changes to the directory take turns. */
void store_announce(struct txn *txn)
{
	txn_add_plain(txn, "UPDATE gateway SET directory = directory + 1");
	txn_add_plain(txn, "NOTIFY vrx_directory");
}

static void retire_certificates(struct txn *txn, const char *state)
{
	txn_add(txn,
	        "UPDATE certificates SET retired_at = now() WHERE state = $1 AND retired_at IS NULL",
	        as_text(state));
}

void store_put_peer(struct txn *txn, const char *state, const char *url)
{
	store_announce(txn);
	retire_certificates(txn, state);
	txn_add(txn,
	        "INSERT INTO peers (state, url) VALUES ($1, $2)"
	        " ON CONFLICT (state) DO UPDATE SET url = excluded.url",
	        as_text(state), as_text(url));
}

void store_put_certificate(struct txn *txn, const char *state, const char *purpose,
                           const struct vrx_key *key)
{
	struct vrx_buf pem = { 0 };

	write_pem(&pem, key);
	txn_add(txn,
	        "SELECT require(count(*) = 0) FROM certificates WHERE fingerprint = $1 AND state <> $2",
	        as_text(vrx_key_fingerprint(key)), as_text(state));
	txn_add(txn,
	        "INSERT INTO certificates (fingerprint, purpose, state, pem, expires_at)"
	        " VALUES ($1, $2, $3, $4, to_timestamp($5))"
	        " ON CONFLICT (fingerprint, purpose) DO UPDATE SET retired_at = NULL",
	        as_text(vrx_key_fingerprint(key)), as_text(purpose), as_text(state),
	        as_text(pem.failed ? NULL : vrx_buf_text(&pem)), as_number(vrx_key_expiry(key)));
	vrx_buf_free(&pem);
}

void store_set_peer(struct txn *txn, const char *state, const json_t *rights)
{
	store_announce(txn);
	txn_add(txn,
	        "UPDATE peers p SET (one_part, letter_c, may_send) ="
	        " (SELECT one_part, letter_c, may_send FROM jsonb_populate_record(p, $2))"
	        " WHERE state = $1",
	        as_text(state), as_json(rights));
}

void store_require_peer(struct txn *txn, const char *state)
{
	txn_add(txn, "SELECT require(count(*) = 1) FROM peers WHERE state = $1", as_text(state));
}

void store_remove_peer(struct txn *txn, const char *state)
{
	store_announce(txn);
	retire_certificates(txn, state);
	txn_add(txn, "DELETE FROM peers WHERE state = $1", as_text(state));
	txn_add(txn, "SELECT count(*)::text FROM outbox WHERE peer = $1", as_text(state));
}

void store_time_zone(struct txn *txn, const char *zone)
{
	txn_add(txn, "UPDATE gateway SET time_zone = $1 WHERE time_zone <> $1", as_text(zone));
}

void store_heartbeat(struct txn *txn, const char *peer, int64_t took, int64_t skew,
                     const char *failure)
{
	txn_add(txn,
	        "INSERT INTO heartbeats (peer, available, milliseconds, clock_skew, failure)"
	        " VALUES ($1, $4::text IS NULL, CASE WHEN $4 IS NULL THEN $2::integer END,"
	        " CASE WHEN $4 IS NULL THEN least(greatest($3::bigint, -2e9), 2e9) END, $4)",
	        as_text(peer), as_number(took), as_number(skew), as_text(failure));
}

void store_silent_peers(struct txn *txn, int seconds)
{
	txn_add(txn,
	        "SELECT json_agg(state) FROM peers WHERE NOT EXISTS (SELECT FROM heartbeats"
	        " WHERE peer = state AND at > now() - make_interval(secs => $1))",
	        as_number(seconds));
}

void store_list_users(struct txn *txn)
{
	txn_add_plain(txn, "SELECT coalesce(json_agg(u ORDER BY name), '[]')"
	                   " FROM (SELECT name, role, iso(created_at) AS created_at FROM users) u");
}

void store_add_user(struct txn *txn, const char *name, const char *role, const char *token_hash)
{
	store_announce(txn);
	txn_add(txn, "INSERT INTO users (name, role, token_hash) VALUES ($1, $2, $3)",
	        as_text(name), as_text(role), as_text(token_hash));
}

void store_set_token(struct txn *txn, const char *name, const char *token_hash)
{
	store_announce(txn);
	txn_add(txn,
	        "WITH renewed AS (UPDATE users SET token_hash = $2 WHERE name = $1 RETURNING 1)"
	        " SELECT require(count(*) = 1) FROM renewed",
	        as_text(name), as_text(token_hash));
}

void store_remove_user(struct txn *txn, const char *name)
{
	store_announce(txn);
	txn_add(txn,
	        "WITH removed AS (DELETE FROM users WHERE name = $1 RETURNING 1)"
	        " SELECT require(count(*) = 1) FROM removed",
	        as_text(name));
}
