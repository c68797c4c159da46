/* A plain, blocking connection, for work that happens off the event loop. For this folder alone. */
#ifndef STORE_SESSION_H
#define STORE_SESSION_H

#include <libpq-fe.h>

#include "store/statement.h"

VRX_MUST_USE PGconn *session_open(const char *conninfo, struct vrx_error *err);

/* Sets an error from the connection's, and is false. */
bool session_fail(PGconn *conn, struct vrx_error *err);

/* Without parameters `sql` may hold several statements. The caller clears the result. */
VRX_MUST_USE PGresult *session_query(PGconn *conn, const char *sql, const char *const *values,
                                     int count, struct vrx_error *err);
VRX_MUST_USE bool session_run(PGconn *conn, const char *sql, struct vrx_error *err);

/* The first value of the result as a number; 0 if there is none. `parameter` may be NULL. */
VRX_MUST_USE bool session_number(PGconn *conn, const char *sql, const char *parameter,
                                 int64_t *number, struct vrx_error *err);

/* Calls `visit` with each row as a result of its own, and last with a result that has none. */
typedef bool result_visitor(void *context, const PGresult *result, struct vrx_error *err);
VRX_MUST_USE bool session_stream(PGconn *conn, const char *sql, result_visitor *visit,
                                 void *context, struct vrx_error *err);

/* As store_audit. */
VRX_MUST_USE bool session_audit(PGconn *conn, const char *actor, const char *action,
                                const char *object, const char *detail, struct vrx_error *err);

#endif
