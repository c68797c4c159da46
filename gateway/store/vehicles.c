#include "store/vehicles.h"

#include "store/statement.h"
#include "store/vehicle_record.h"

READER(vehicle_row);

#define THE_CHANGED_ROW " SELECT " ONE_ROW(VEHICLE_ROW, "FROM changed," WANTING("false", "false"))

void store_put_vehicle(struct txn *txn, const struct vehicle_row *v, const json_t *flat)
{
	txn_add(txn,
	        "WITH changed AS (INSERT INTO vehicles AS v (id, vin_key, plate_key, document_key, fields,"
	        "  signals, part2_issued, card, updates, flat)"
	        " VALUES ($1, $2, nullif($3, ''), nullif($4, ''), $5,"
	        "  ARRAY(SELECT jsonb_array_elements_text($6)), ($7::jsonb #>> '{}')::boolean, $8, $9, $10)"
	        " ON CONFLICT (id) DO UPDATE SET version = v.version + 1, vin_key = excluded.vin_key,"
	        "  plate_key = excluded.plate_key, document_key = excluded.document_key,"
	        "  signals = excluded.signals, part2_issued = excluded.part2_issued,"
	        "  (fields, card, updates, flat) = (SELECT * FROM merge_vehicle(v, excluded.fields,"
	        "   excluded.card, excluded.updates, excluded.flat)) RETURNING *)" THE_CHANGED_ROW,
	        as_text(v->id), as_key(json_text(v->fields, "E")),
	        as_key(json_text(v->fields, "A")), as_key(json_text(v->fields, "document-number")),
	        as_json(v->fields), as_new_json(json_of_signals(v->signals)),
	        as_new_json(json_of_knowledge(v->part2_issued)), as_json(v->card),
	        as_json(v->updates), as_json(flat));
}

void store_get_vehicle(struct txn *txn, const char *id, bool whole)
{
	txn_add(txn,
	        "SELECT " ONE_ROW(VEHICLE_ROW,
	                          "FROM vehicles," WANTING("$2", "$2") " WHERE id = $1"),
	        as_text(id), as_flag(whole));
}

/* clang-format off */
#define VEHICLE_OR_MARK \
	"(SELECT $1::text AS id, coalesce(version, 0) AS version, coalesce(fields, '{}') AS fields, updates," \
	"  coalesce(signals, '{}') AS signals, part2_issued, coalesce(v.exported, m.exported) AS exported," \
	"  card, national_data FROM (SELECT * FROM vehicles WHERE id = $1) v" \
	"  FULL JOIN (SELECT * FROM export_marks WHERE id = $1) m USING (id)) known"
/* clang-format on */

void store_get_vehicle_or_mark(struct txn *txn, const char *id)
{
	txn_add(txn,
	        "SELECT " ONE_ROW(VEHICLE_ROW,
	                          "FROM " VEHICLE_OR_MARK "," WANTING("false", "false")),
	        as_text(id));
}

void store_set_updates(struct txn *txn, const char *id, int64_t version, const json_t *updates,
                       const json_t *flat)
{
	txn_add(txn,
	        "WITH saved AS (UPDATE vehicles SET updates = $3, flat = $4, version = version + 1"
	        "  WHERE id = $1 AND version = $2 RETURNING 1) SELECT require(count(*) = 1) FROM saved",
	        as_text(id), as_number(version), as_json(updates), as_json(flat));
}

void store_set_national_data(struct txn *txn, const char *id, const char *xml)
{
	txn_add(txn,
	        "WITH changed AS (UPDATE vehicles SET national_data = $2, version = version + 1"
	        " WHERE id = $1 RETURNING *)" THE_CHANGED_ROW,
	        as_text(id), as_text(xml));
}

void store_mark_exported(struct txn *txn, const char *id, json_t *mark)
{
	txn_add(txn,
	        "WITH marked AS (UPDATE vehicles SET exported = $2, version = version + 1"
	        "  WHERE id = $1 AND exported IS NULL RETURNING 1)"
	        " SELECT require(count(*) = 1) FROM marked",
	        as_text(id), as_new_json(mark));
}

void store_clear_export(struct txn *txn, const struct vehicle_row *row)
{
	txn_add(txn,
	        "WITH cleared AS (UPDATE vehicles SET exported = NULL, version = version + 1,"
	        "  signals = array_remove(signals, 'exported') WHERE id = $1 AND version = $2"
	        "  RETURNING 1),"
	        " unmarked AS (DELETE FROM export_marks WHERE id = $1 AND exported = $3 RETURNING 1)"
	        " SELECT require(EXISTS (SELECT FROM cleared) OR EXISTS (SELECT FROM unmarked))",
	        as_text(row->id), as_number(row->version), as_json(row->exported));
}
