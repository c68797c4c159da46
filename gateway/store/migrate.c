#include "store/migrate.h"

#include "embedded_migrations.h"
#include "store/session.h"

int schema_latest(void)
{
	return (int)VRX_COUNT(embedded_migrations);
}

static bool inspect(PGconn *conn, const char *state, int *version, struct vrx_error *err)
{
	int64_t exists, number = 0, others = 0;

	if (strcmp(PQparameterStatus(conn, "server_encoding"), "UTF8") != 0)
		return vrx_fail(err, VRX_MALFORMED, "the database must have the encoding UTF8");
	if (!session_number(conn,
	                    SQL("SELECT count(*) FROM pg_class WHERE relname = 'migrations'"
	                        " AND pg_table_is_visible(oid)"),
	                    NULL, &exists, err))
		return false;
	if (exists &&
	    !session_number(conn, SQL("SELECT max(version) FROM migrations"), NULL, &number, err))
		return false;
	*version = (int)number;
	if (number > schema_latest())
		return vrx_fail(
			err, VRX_MALFORMED,
			"the database has schema version %d, newer than this vrx's %d; run the newer vrx",
			*version, schema_latest());
	if (number > 0 &&
	    !session_number(conn, SQL("SELECT count(*) FROM gateway WHERE state <> $1"), state,
	                    &others, err))
		return false;
	return others == 0 ||
	       vrx_fail(err, VRX_MALFORMED,
	                "the database belongs to another state's gateway, not to %s", state);
}

bool schema_inspect(const char *conninfo, const char *state, int *version, struct vrx_error *err)
{
	PGconn *conn = session_open(conninfo, err);
	bool ok = conn != NULL && inspect(conn, state, version, err);

	PQfinish(conn);
	return ok;
}

static bool apply(PGconn *conn, const char *state, int version, struct vrx_error *err)
{
	int64_t unused;

	if (version == 0 && !session_run(conn,
	                                 "CREATE TABLE migrations (version integer PRIMARY KEY,"
	                                 " name text NOT NULL,"
	                                 " applied_at timestamptz NOT NULL DEFAULT now())",
	                                 err))
		return false;
	for (int i = version; i < schema_latest(); i++) {
		const char *name = embedded_migrations[i].name;

		if (!session_run(conn, (const char *)embedded_migrations[i].bytes, err) ||
		    !session_number(conn,
		                    SQL("INSERT INTO migrations VALUES (left($1, 3)::integer, $1)"),
		                    name, &unused, err))
			return vrx_fail_in(err, "%s", name);
	}
	return version > 0 || session_number(conn, SQL("INSERT INTO gateway (state) VALUES ($1)"),
	                                     state, &unused, err);
}

bool schema_migrate(const char *conninfo, const char *state, int *version_before,
                    struct vrx_error *err)
{
	PGconn *conn = session_open(conninfo, err);

	/* The lock comes before the transaction, which must see all that its last holder did. */
	bool ok = conn != NULL &&
	          session_run(conn, SQL("SELECT pg_advisory_lock(hashtext('vrx'))"), err) &&
	          session_run(conn, SQL("BEGIN"), err) &&
	          inspect(conn, state, version_before, err) &&
	          apply(conn, state, *version_before, err) && session_run(conn, SQL("COMMIT"), err);

	PQfinish(conn);
	return ok;
}
