#include "register/csv_columns.h"
#include "store/register_bulk.h"
#include "store/session.h"
#include "store/vehicle_record.h"

/* PostgreSQL allows a result 1664 columns. */
enum {
	MAX_COLUMNS = 1600
};

static void write_select(struct vrx_buf *sql, const PGresult *keys)
{
	const char *sorted[MAX_COLUMNS] = { "E" };
	size_t count = 1;

	for (int i = 0; i < PQntuples(keys); i++) {
		const char *key = PQgetvalue(keys, i, 0);

		sql->failed |= count == MAX_COLUMNS || vrx_field_by_key(1, key) == NULL;
		if (!sql->failed)
			sorted[count++] = key;
	}
	csv_columns_sort(sorted, count);
	vrx_buf_puts(sql, "SELECT id");
	for (size_t i = 0; i < count; i++)
		vrx_buf_printf(sql, ", f ->> '%s' AS \"%s\"", sorted[i], sorted[i]);
	vrx_buf_puts(sql,
	             ", array_to_string(CASE WHEN " EXPORT_MARK
	             " IS NULL OR 'exported' = ANY (signals)"
	             "  THEN signals ELSE signals || '{exported}' END, ' ') AS signals,"
	             " part2_issued::text FROM vehicles, coalesce(flat, fields) f ORDER BY id");
}

struct export
{
	row_visitor *visit;
	void *context;
	size_t rows;
};

static bool visit_result(void *context, const PGresult *result, struct vrx_error *err)
{
	struct export *e = context;
	struct vrx_span cells[MAX_COLUMNS + 3];
	struct row row = { .count = (size_t)PQnfields(result), .cells = cells };

	for (int r = e->rows == 0 ? -1 : 0; r < PQntuples(result); r++) {
		for (int c = 0; c < PQnfields(result); c++)
			cells[c] = vrx_str(r < 0 ? PQfname(result, c) : PQgetvalue(result, r, c));
		row.line = ++e->rows;
		if (e->visit(e->context, &row, err) != GO_ON)
			return false;
	}
	return true;
}

bool export_register(const char *conninfo, const char *actor, row_visitor *visit, void *context,
                     struct vrx_error *err)
{
	PGconn *conn = session_open(conninfo, err);
	struct vrx_buf sql = { 0 };
	PGresult *keys = NULL;
	bool ok = conn != NULL &&
	          session_audit(conn, actor, "register-exported", NULL, NULL, err) &&
	          session_run(conn, SQL("BEGIN ISOLATION LEVEL REPEATABLE READ"), err) &&
	          (keys = session_query(
			   conn,
			   SQL("SELECT DISTINCT key FROM vehicles,"
	                       " jsonb_object_keys(coalesce(flat, fields)) key WHERE key <> 'E'"),
			   NULL, 0, err)) != NULL;

	if (ok)
		write_select(&sql, keys);
	ok = ok &&
	     (!sql.failed ||
	      vrx_fail(err, VRX_TOO_LARGE, "the register has too many columns for CSV")) &&
	     session_stream(conn, vrx_buf_text(&sql), visit_result,
	                    &(struct export){ visit, context, 0 }, err);
	PQclear(keys);
	PQfinish(conn);
	vrx_buf_free(&sql);
	return ok;
}
