/* Reading the whole chain. */
#include <stdlib.h>

#include "store/entry_digest.h"
#include "store/seals.h"
#include "store/session.h"

struct reading {
	entry_visitor *visit;
	void *context;
};

static const char *text_at(const PGresult *row, int column)
{
	return PQgetisnull(row, 0, column) ? NULL : PQgetvalue(row, 0, column);
}

static bool visit_row(void *context, const PGresult *row, struct vrx_error *err)
{
	const struct reading *reading = context;

	if (PQntuples(row) == 0)
		return true;

	struct sealed_entry entry = { strtoll(PQgetvalue(row, 0, 0), NULL, 10),
		                      PQgetvalue(row, 0, 1),
		                      PQgetvalue(row, 0, 2),
		                      text_at(row, 3),
		                      PQgetvalue(row, 0, 4),
		                      NULL };
	struct checkpoint checkpoint = { strtoll(PQgetvalue(row, 0, 5), NULL, 10),
		                         entry.number,
		                         text_at(row, 6),
		                         text_at(row, 7),
		                         text_at(row, 8),
		                         text_at(row, 9) };

	if (checkpoint.hash != NULL)
		entry.checkpoint = &checkpoint;
	return reading->visit(reading->context, &entry, err);
}

static bool find_stray(PGconn *conn, struct chain_ends *ends, struct vrx_error *err)
{
	PGresult *stray = session_query(
		conn,
		SQL("WITH known AS NOT MATERIALIZED (SELECT kind, exchange, audit FROM seals"
	            "  UNION ALL SELECT kind, exchange, audit FROM unsealed)"
	            " SELECT min(name) FROM (SELECT 'message ' || id AS name FROM exchanges e"
	            "  WHERE NOT EXISTS (SELECT FROM known WHERE exchange = e.id"
	            "   AND kind = CASE WHEN answered_at IS NULL THEN 'queued' ELSE 'message' END)"
	            "  UNION ALL SELECT 'the erasure of message ' || id FROM exchanges e"
	            "  WHERE erased_private IS NOT NULL"
	            "   AND NOT EXISTS (SELECT FROM known WHERE exchange = e.id AND kind = 'erasure')"
	            "  UNION ALL SELECT 'audit record ' || id FROM audit a"
	            "  WHERE NOT EXISTS (SELECT FROM known WHERE audit = a.id)) strays"),
		NULL, 0, err);

	if (stray != NULL)
		snprintf(ends->stray, sizeof(ends->stray), "%s", PQgetvalue(stray, 0, 0));
	PQclear(stray);
	return stray != NULL;
}

bool read_chain(const char *conninfo, entry_visitor *visit, void *context, struct chain_ends *ends,
                struct vrx_error *err)
{
	PGconn *conn = session_open(conninfo, err);
	bool ok =
		conn != NULL &&
		session_run(conn, SQL("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"), err) &&
		session_number(conn, SQL("SELECT max(number) FROM checkpoints"), NULL,
	                       &ends->last_checkpoint, err) &&
		session_stream(
			conn,
			SQL("SELECT number, kind, coalesce(exchange::text, audit::text), " ENTRY_DIGEST
	                    ","
	                    " encode(s.hash, 'hex'), first, c.hash, at, signer, signature"
	                    " FROM seals s LEFT JOIN checkpoints c USING (number) ORDER BY number"),
			visit_row, &(struct reading){ visit, context }, err) &&
		find_stray(conn, ends, err);

	PQfinish(conn);
	return ok;
}
