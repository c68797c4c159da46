#include "store/session.h"

#include <stdlib.h>

bool session_fail(PGconn *conn, struct vrx_error *err)
{
	const char *message = PQerrorMessage(conn);

	return vrx_fail(err, VRX_DEVICE, "the database: %.*s", (int)strcspn(message, "\n"),
	                message);
}

static void ignore_notice(void *context, const PGresult *notice)
{
	(void)context, (void)notice;
}

PGconn *session_open(const char *conninfo, struct vrx_error *err)
{
	const char *const keywords[] = { "connect_timeout",           "target_session_attrs",
		                         "fallback_application_name", "dbname",
		                         "client_encoding",           NULL };
	const char *const values[] = { "3", "read-write", "vrx", conninfo, "UTF8", NULL };
	PQconninfoOption *parsed = PQconninfoParse(conninfo, NULL);

	PQconninfoFree(parsed);
	if (parsed == NULL) {
		vrx_error_set(err, VRX_MALFORMED, "the database's conninfo is malformed");
		return NULL;
	}

	PGconn *conn = PQconnectdbParams(keywords, values, 1);

	PQsetNoticeReceiver(conn, ignore_notice, NULL);
	if (PQstatus(conn) == CONNECTION_OK
	            ? session_run(conn,
	                          "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET jit = off", err)
	            : session_fail(conn, err))
		return conn;
	PQfinish(conn);
	return NULL;
}

PGresult *session_query(PGconn *conn, const char *sql, const char *const *values, int count,
                        struct vrx_error *err)
{
	PGresult *result = count > 0 ? PQexecParams(conn, sql, count, NULL, values, NULL, NULL, 0)
	                             : PQexec(conn, sql);

	if (result != NULL && PQresultStatus(result) != PGRES_FATAL_ERROR)
		return result;
	PQclear(result);
	session_fail(conn, err);
	return NULL;
}

bool session_run(PGconn *conn, const char *sql, struct vrx_error *err)
{
	PGresult *result = session_query(conn, sql, NULL, 0, err);

	PQclear(result);
	return result != NULL;
}

bool session_number(PGconn *conn, const char *sql, const char *parameter, int64_t *number,
                    struct vrx_error *err)
{
	PGresult *result = session_query(conn, sql, &parameter, parameter != NULL, err);

	*number = PQntuples(result) > 0 ? strtoll(PQgetvalue(result, 0, 0), NULL, 10) : 0;
	PQclear(result);
	return result != NULL;
}

bool session_stream(PGconn *conn, const char *sql, result_visitor *visit, void *context,
                    struct vrx_error *err)
{
	bool ok = (PQsendQuery(conn, sql) == 1 && PQsetSingleRowMode(conn) == 1) ||
	          session_fail(conn, err);

	for (PGresult *result; ok && (result = PQgetResult(conn)) != NULL; PQclear(result))
		ok = PQresultStatus(result) == PGRES_FATAL_ERROR ? session_fail(conn, err)
		                                                 : visit(context, result, err);
	return ok;
}

bool session_audit(PGconn *conn, const char *actor, const char *action, const char *object,
                   const char *detail, struct vrx_error *err)
{
	PGresult *result = session_query(
		conn,
		SQL("INSERT INTO audit (actor, action, object, detail) VALUES ($1, $2, $3, $4)"),
		(const char *const[]){ actor, action, object, detail }, 4, err);

	PQclear(result);
	return result != NULL;
}
