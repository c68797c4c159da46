#include "store/vehicles.h"

#include "store/statement.h"

#define ROW_MEMBERS                                                                                \
	"'id', id, 'version', version, 'fields', fields, 'updates', updates, 'signals', signals,"  \
	" 'part2_issued', part2_issued, 'exported', exported, 'has_card', card IS NOT NULL,"       \
	" 'has_national_data', national_data IS NOT NULL"

void store_put_vehicle(struct txn *txn, const char *id, const json_t *vehicle)
{
	const json_t *fields = json_member(vehicle, "fields");

	txn_add(txn,
	        "INSERT INTO vehicles AS v (id, vin_key, plate_key, document_key, fields, signals,"
	        "  part2_issued, card, updates, flat)"
	        " SELECT $1, $2, nullif($3, ''), nullif($4, ''), fields, signals, part2_issued, card,"
	        "  updates, flat FROM jsonb_populate_record(NULL::vehicles, $5)"
	        " ON CONFLICT (id) DO UPDATE SET version = v.version + 1, vin_key = excluded.vin_key,"
	        "  plate_key = excluded.plate_key, document_key = excluded.document_key,"
	        "  signals = excluded.signals, part2_issued = excluded.part2_issued,"
	        "  (fields, card, updates, flat) = (SELECT * FROM merge_vehicle(v, excluded.fields,"
	        "   excluded.card, excluded.updates, excluded.flat))"
	        " RETURNING json_build_object(" ROW_MEMBERS ")",
	        "skkkj", id, json_text(fields, "E"), json_text(fields, "A"),
	        json_text(fields, "document-number"), vehicle);
}

void store_get_vehicle(struct txn *txn, const char *id, bool whole)
{
	txn_add(txn,
	        "SELECT json_build_object(" ROW_MEMBERS ", 'card', CASE WHEN $2 THEN card END,"
	        " 'national_data', CASE WHEN $2 THEN national_data END) FROM vehicles WHERE id = $1",
	        "sb", id, whole);
}

void store_set_updates(struct txn *txn, const char *id, int64_t version, const json_t *updates,
                       const json_t *flat)
{
	txn_add(txn,
	        "WITH saved AS (UPDATE vehicles SET updates = $3, flat = $4, version = version + 1"
	        "  WHERE id = $1 AND version = $2 RETURNING 1) SELECT require(count(*) = 1) FROM saved",
	        "sijj", id, version, updates, flat);
}

void store_set_national_data(struct txn *txn, const char *id, const char *xml)
{
	txn_add(txn,
	        "UPDATE vehicles SET national_data = $2, version = version + 1 WHERE id = $1"
	        " RETURNING json_build_object(" ROW_MEMBERS ")",
	        "ss", id, xml);
}

void store_mark_exported(struct txn *txn, const char *id, json_t *mark)
{
	txn_add(txn,
	        "WITH marked AS (UPDATE vehicles SET exported = $2, version = version + 1"
	        "  WHERE id = $1 AND exported IS NULL RETURNING 1)"
	        " SELECT require(count(*) = 1) FROM marked",
	        "sJ", id, mark);
}

void store_clear_export(struct txn *txn, const char *id, int64_t version)
{
	txn_add(txn,
	        "WITH cleared AS (UPDATE vehicles SET exported = NULL, version = version + 1,"
	        "  signals = array_remove(signals, 'exported') WHERE id = $1 AND version = $2"
	        "  RETURNING 1) SELECT require(count(*) = 1) FROM cleared",
	        "si", id, version);
}
