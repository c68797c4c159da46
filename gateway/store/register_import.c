#include <stdlib.h>

#include <vrx/text.h>

#include "store/register_bulk.h"
#include "store/session.h"

#define COLUMNS "id, vin_key, plate_key, document_key, fields, signals, part2_issued"

enum {
	BATCH = 65536
};

struct import {
	PGconn *conn;
	const struct csv_file *csv;
	bool staged;
	int64_t rows;
	struct vrx_buf batch;
};

/* The first load of a register needs no comparing, and goes straight into the table. */
static bool start_copy(struct import *import, struct vrx_error *err)
{
	int64_t has_rows;

	if (!session_run(import->conn,
	                 "BEGIN; SELECT pg_advisory_xact_lock(hashtext('vrx import'))", err) ||
	    !session_number(import->conn,
	                    SQL("SELECT count(*) FROM (SELECT FROM vehicles LIMIT 1) v"), NULL,
	                    &has_rows, err))
		return false;
	import->staged |= has_rows > 0;
	if (!import->staged)
		return session_run(import->conn, SQL("COPY vehicles (" COLUMNS ") FROM STDIN"),
		                   err);
	return session_run(import->conn,
	                   SQL("CREATE TEMPORARY TABLE listed ON COMMIT DROP AS SELECT " COLUMNS
	                       ", version AS line FROM vehicles LIMIT 0"),
	                   err) &&
	       session_run(import->conn, SQL("COPY listed FROM STDIN"), err);
}

struct import *import_begin(const char *conninfo, const struct csv_file *csv, bool staged,
                            struct vrx_error *err)
{
	struct import *import = calloc(1, sizeof(*import));

	if (import == NULL) {
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	*import = (struct import){ session_open(conninfo, err), csv, staged, .rows = 0 };
	if (import->conn != NULL && start_copy(import, err))
		return import;
	import_free(import);
	return NULL;
}

void import_free(struct import *import)
{
	if (import == NULL)
		return;
	PQfinish(import->conn);
	vrx_buf_free(&import->batch);
	free(import);
}

/* COPY's text format. Empty is NULL. */
static void write_value(struct vrx_buf *out, const struct vrx_buf *value)
{
	for (struct vrx_span rest = vrx_buf_span(value); rest.len > 0;) {
		vrx_buf_add(out, vrx_span_cut(&rest, strcspn((const char *)rest.ptr, "\\\t\r\n")));
		if (rest.len > 0)
			vrx_buf_printf(out, "\\%03o", *vrx_span_cut(&rest, 1).ptr);
	}
	vrx_buf_puts(out, value->len > 0 ? "\t" : "\\N\t");
}

static bool flush(struct import *import, struct vrx_error *err)
{
	struct vrx_buf *batch = &import->batch;
	bool ok = vrx_buf_check(batch, err) &&
	          (PQputCopyData(import->conn, vrx_buf_text(batch), (int)batch->len) == 1 ||
	           session_fail(import->conn, err));

	vrx_buf_resize(batch, 0);
	return ok;
}

bool import_add(struct import *import, size_t line, const struct csv_vehicle *v,
                struct vrx_error *err)
{
	struct vrx_buf *out = &import->batch;
	const char *comma = "";

	write_value(out, &v->id);
	write_value(out, &v->vin_key);
	write_value(out, &v->plate_key);
	write_value(out, &v->document_key);
	write_value(out, &v->fields);
	vrx_buf_byte(out, '{');
	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		if (v->signals.has[signal]) {
			vrx_buf_printf(out, "%s%s", comma, signal_names[signal]);
			comma = ",";
		}
	}
	vrx_buf_puts(out, v->part2_issued < 0 ? "}\t\\N" : v->part2_issued ? "}\tt" : "}\tf");
	if (import->staged)
		vrx_buf_printf(out, "\t%zu", line);
	vrx_buf_byte(out, '\n');
	import->rows++;
	return out->len < BATCH || flush(import, err);
}

static bool end_copy(struct import *import, bool *clashed, struct vrx_error *err)
{
	if (!flush(import, err) ||
	    (PQputCopyEnd(import->conn, NULL) != 1 && !session_fail(import->conn, err)))
		return false;

	PGresult *result = PQgetResult(import->conn);
	const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
	bool ok = PQresultStatus(result) == PGRES_COMMAND_OK || session_fail(import->conn, err);

	*clashed = !import->staged && state != NULL && strcmp(state, "23505") == 0;
	PQclear(result);
	return ok;
}

static bool check_ids(struct import *import, struct vrx_error *err)
{
	PGresult *twice =
		session_query(import->conn,
	                      SQL("SELECT string_agg(format('lines %s and %s', first, last), '; ')"
	                          " FROM (SELECT min(line) AS first, max(line) AS last FROM listed"
	                          "  GROUP BY id HAVING count(*) > 1 ORDER BY 1 LIMIT 10) t"),
	                      NULL, 0, err);
	bool ok = twice != NULL &&
	          (PQgetisnull(twice, 0, 0) ||
	           vrx_fail(err, VRX_MALFORMED,
	                    "%s have the same id. Vehicles that share a VIN need a column \"id\"",
	                    PQgetvalue(twice, 0, 0)));

	PQclear(twice);
	return ok;
}

/* A file that stops in a cell of signals may have lost the rest of that cell. */
static bool check_last_line(struct import *import, struct vrx_error *err)
{
	size_t line = import->csv->cut_signals_line;
	int64_t cleared = 0;
	char number[24];

	snprintf(number, sizeof(number), "%zu", line);
	if (line != 0 &&
	    !session_number(import->conn,
	                    SQL("SELECT count(*) FROM listed l JOIN vehicles v USING (id)"
	                        " WHERE l.line = $1 AND NOT v.signals <@ l.signals"),
	                    number, &cleared, err))
		return false;
	return cleared == 0 ||
	       vrx_fail(
		       err, VRX_MALFORMED,
		       "line %zu has no line end, and would clear a signal. If the file is not cut, add a line end",
		       line);
}

/* Ids that are row numbers move when a file is sorted, and would take another vehicle's mark along.
 */
static bool check_moved_ids(struct import *import, struct vrx_error *err)
{
	int64_t line;

	return session_number(
		       import->conn,
		       SQL("SELECT min(l.line) FROM listed l JOIN vehicles v USING (id)"
	                   " WHERE l.vin_key <> v.vin_key AND vin_shape(l.vin_key) <> vin_shape(v.vin_key)"
	                   " AND (v.exported IS NOT NULL OR v.signals <> '{}' AND NOT $1::boolean)"),
		       csv_file_has(import->csv, COLUMN_SIGNALS, NULL) ? "t" : "f", &line, err) &&
	       (line == 0 ||
	        vrx_fail(
			err, VRX_MALFORMED,
			"line %lld gives another VIN to an id that has a signal or is marked as exported. If that is meant, change that vehicle with a PUT",
			(long long)line));
}

static bool count_losses(struct import *import, const char *columns, struct import_result *result,
                         struct vrx_error *err)
{
	PGresult *counts = session_query(
		import->conn,
		SQL("SELECT count(*) FILTER (WHERE 'signals' = ANY ($1) AND NOT v.signals <@ l.signals),"
	            " count(*) FILTER (WHERE l.vin_key <> v.vin_key),"
	            " count(*) FILTER (WHERE v.updates IS NOT NULL AND"
	            "  (merge_vehicle(v, v.fields - $1::text[] || l.fields, NULL, NULL, NULL)).updates IS NULL)"
	            " FROM listed l JOIN vehicles v USING (id)"),
		&columns, 1, err);

	for (int i = 0; counts != NULL && i < LOSS_COUNT; i++)
		result->losses[i] = strtoll(PQgetvalue(counts, 0, i), NULL, 10);
	PQclear(counts);
	return counts != NULL;
}

/* A card has 19710000 for 1971, and 00000000 for no date. That is no change, and the card stays. */
static bool keep_dates_of_cards(struct import *import, struct vrx_error *err)
{
	return (!csv_file_has(import->csv, COLUMN_FIELD, "B") &&
	        !csv_file_has(import->csv, COLUMN_FIELD, "I")) ||
	       session_run(
		       import->conn,
		       SQL("UPDATE listed l SET fields = l.fields || (SELECT"
	                   "  coalesce(jsonb_object_agg(key, v.fields -> key), '{}')"
	                   "  FROM unnest('{B,I}'::text[]) key WHERE v.fields ->> key ="
	                   "   rpad(replace(coalesce(l.fields ->> key, ''), '-', ''), 8, '0'))"
	                   " FROM vehicles v WHERE v.id = l.id AND v.card IS NOT NULL"
	                   "  AND (v.fields ->> 'B' LIKE '%00' OR v.fields ->> 'I' LIKE '%00')"),
		       err);
}

/* The columns of the file, as an array for SQL. */
static void list_columns(struct vrx_buf *out, const struct csv_file *csv)
{
	vrx_buf_puts(out, "{id");
	for (const struct heading *h = csv->headings; h < csv->headings + csv->count; h++)
		vrx_buf_printf(out, ",%s",
		               h->kind == COLUMN_FIELD          ? h->key
		               : h->kind == COLUMN_SIGNALS      ? "signals"
		               : h->kind == COLUMN_PART2_ISSUED ? "part2_issued"
		                                                : "id");
	vrx_buf_byte(out, '}');
}

/* Only rows that change are locked, so a nightly import hardly ever makes a notice wait. */
static bool merge(struct import *import, struct import_result *result, struct vrx_error *err)
{
	struct vrx_buf columns = { 0 };

	list_columns(&columns, import->csv);

	bool ok =
		vrx_buf_check(&columns, err) &&
		session_run(import->conn, SQL("ANALYZE listed"), err) && check_ids(import, err) &&
		check_last_line(import, err) && check_moved_ids(import, err) &&
		keep_dates_of_cards(import, err) &&
		count_losses(import, vrx_buf_text(&columns), result, err) &&
		session_number(
			import->conn,
			SQL("WITH changed AS (UPDATE vehicles v SET version = version + 1, vin_key = l.vin_key,"
	                    "  plate_key = CASE WHEN 'A' = ANY ($1) THEN l.plate_key ELSE v.plate_key END,"
	                    "  document_key = CASE WHEN 'document-number' = ANY ($1) THEN l.document_key"
	                    "   ELSE v.document_key END,"
	                    "  signals = CASE WHEN 'signals' = ANY ($1) THEN l.signals ELSE v.signals END,"
	                    "  part2_issued = CASE WHEN 'part2_issued' = ANY ($1) THEN l.part2_issued"
	                    "   ELSE v.part2_issued END,"
	                    "  (fields, card, updates, flat) = (SELECT * FROM"
	                    "   merge_vehicle(v, v.fields - $1 || l.fields, NULL, NULL, NULL))"
	                    " FROM listed l WHERE v.id = l.id AND ("
	                    "  'signals' = ANY ($1) AND v.signals <> l.signals"
	                    "  OR 'part2_issued' = ANY ($1) AND v.part2_issued IS DISTINCT FROM l.part2_issued"
	                    "  OR coalesce(v.flat, v.fields) - $1 || l.fields <> coalesce(v.flat, v.fields))"
	                    " RETURNING 1) SELECT count(*) FROM changed"),
			vrx_buf_text(&columns), &result->changed, err) &&
		session_number(
			import->conn,
			SQL("WITH added AS (INSERT INTO vehicles (" COLUMNS ") SELECT " COLUMNS
	                    " FROM listed l"
	                    " WHERE NOT EXISTS (SELECT FROM vehicles WHERE id = l.id) RETURNING 1)"
	                    " SELECT count(*) FROM added"),
			NULL, &result->added, err);

	vrx_buf_free(&columns);
	return ok;
}

bool import_commit(struct import *import, const char *actor, struct import_result *result,
                   struct vrx_error *err)
{
	char detail[80];

	*result = (struct import_result){ .added = import->rows };
	if (!end_copy(import, &result->again, err) ||
	    (import->staged && !merge(import, result, err)))
		return false;
	snprintf(detail, sizeof(detail), "%lld added, %lld changed", (long long)result->added,
	         (long long)result->changed);
	return session_audit(import->conn, actor, "register-imported", NULL, detail, err) &&
	       session_run(import->conn, SQL("COMMIT"), err);
}
