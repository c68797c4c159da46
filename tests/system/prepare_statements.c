/*
 * Prepares every constant statement of the store, and the queries that it puts together, against a
 * database. Prints how many there were, and each that PostgreSQL refuses. test_tables.py runs it.
 */
#include "store/cases.h"
#include "store/exchanges.h"
#include "store/pool.h"
#include "store/session.h"
#include "store/statistics.h"

extern const struct sql *const __start_vrx_sql[], *const __stop_vrx_sql[];

static int prepared, refused;

static void prepare(PGconn *conn, const struct sql *sql)
{
	PGresult *result = PQprepare(conn, "", sql->text, 0, NULL), *described = NULL;

	if (PQresultStatus(result) == PGRES_COMMAND_OK)
		described = PQdescribePrepared(conn, "");
	if (described == NULL ||
	    (sql->parameters >= 0 && PQnparams(described) != sql->parameters)) {
		printf("%s:%d: %s\n", sql->file, sql->line,
		       described ? "it has another number of parameters"
		                 : PQresultErrorMessage(result));
		refused++;
	}
	prepared++;
	PQclear(result);
	PQclear(described);
}

/* With every filter given. */
static void prepare_queries(PGconn *conn)
{
	const struct page page = { "x", 1, false };
	struct txn *txn = txn_new(NULL);

	store_list_cases(txn, &(struct case_filter){ "x", "x", "x", "x", "x", "x", "x", "x", "x" },
	                 &page);
	store_list_cases(txn, &(struct case_filter){ 0 }, &page);
	store_list_exchanges(
		txn,
		&(struct exchange_filter){ "x", "x", "x", "x", "x", "x", "x", "x", "x", "x", true },
		&page);
	store_list_exchanges(
		txn,
		&(struct exchange_filter){ .status = "parked", .vin_key = "x", .personal = true },
		&page);
	store_statistics(txn, &(struct statistics_filter){ .grain = "day" });
	for (const struct statement *s = txn->first; s != NULL; s = s->next)
		prepare(conn, &(struct sql){ s->sql, s->count, __FILE__, __LINE__ });
	txn_discard(txn);
}

/* An import's statements need its temporary table, here made to outlast a commit. */
static bool make_temporary_tables(PGconn *conn, struct vrx_error *err)
{
	for (const struct sql *const *sql = __start_vrx_sql; sql != __stop_vrx_sql; sql++) {
		const char *text = (*sql)->text, *drop = strstr(text, "ON COMMIT DROP");
		char lasting[1000];

		if (drop == NULL)
			continue;
		snprintf(lasting, sizeof(lasting), "%.*s%s", (int)(drop - text), text,
		         drop + strlen("ON COMMIT DROP"));
		if (!session_run(conn, lasting, err))
			return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	struct vrx_error err = { VRX_MALFORMED, "usage: prepare_statements CONNINFO" };
	PGconn *conn = argc == 2 ? session_open(argv[1], &err) : NULL;

	if (conn == NULL || !make_temporary_tables(conn, &err)) {
		puts(err.message);
		return 2;
	}
	for (const struct sql *const *sql = __start_vrx_sql; sql != __stop_vrx_sql; sql++)
		prepare(conn, *sql);
	prepare_queries(conn);
	printf("%d statements\n", prepared);
	PQfinish(conn);
	return refused > 0;
}
