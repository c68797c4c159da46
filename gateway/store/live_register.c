#include "store/live_register.h"

#include "store/live_conditions.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define LOOKUP_FAULT(FIRST, AND, AS, T) \
	FIRST(T, cause, TEXT) \
	AS(T, last_at, TEXT, "iso(last_at)")
RECORD(lookup_fault, LOOKUP_FAULT);

#define LOOKUP_FAULTS(FIRST, AND, AS, T) \
	FIRST(T, items, ROWS(lookup_fault))
RECORD(lookup_faults, LOOKUP_FAULTS);

#define RECENT_FAULTS \
	ALL_ROWS(LOOKUP_FAULT, "FROM lookup_faults WHERE last_at > now() - interval '24 h'" \
	         " ORDER BY last_at DESC LIMIT 10")

/* clang-format on */

/* A mark that was made on a copy, before the register went live, still counts. */
void store_read_marks(struct txn *txn, json_t *ids)
{
	txn_add(txn,
	        "SELECT coalesce(json_object_agg(id, exported), '{}') FROM"
	        " (SELECT id, exported FROM export_marks UNION ALL SELECT id, exported FROM vehicles) m"
	        " WHERE id = ANY (ARRAY(SELECT jsonb_array_elements_text($1))) AND exported IS NOT NULL",
	        as_new_json(ids));
}

void store_mark_live_vehicle(struct txn *txn, const char *id, json_t *mark)
{
	txn_add(txn,
	        "WITH marked AS (INSERT INTO export_marks VALUES ($1, $2) ON CONFLICT DO NOTHING"
	        "  RETURNING 1) SELECT require(count(*) = 1) FROM marked",
	        as_text(id), as_new_json(mark));
}

void store_waiting_notices(struct txn *txn, const char *after, int most)
{
	txn_add(txn,
	        "SELECT json_agg(id) FROM (SELECT id FROM cases WHERE " NOTICE_WAITS
	        " AND ($1::uuid IS NULL OR id > $1) ORDER BY id LIMIT $2) w",
	        as_text(after), as_number(most));
}

void store_lookup_fault(struct txn *txn, const char *cause)
{
	txn_add(txn,
	        "INSERT INTO lookup_faults VALUES ($1) ON CONFLICT (cause) DO UPDATE SET last_at = now()",
	        as_text(cause));
}

bool wait_for_lookup_faults(struct db *db, struct lookup_faults *faults, struct storage *storage,
                            struct vrx_error *err)
{
	struct txn *txn = txn_new(db);

	txn_add_plain(txn, "SELECT json_build_object('items', " RECENT_FAULTS ")");
	return record_wait(&lookup_faults_record, txn, faults, storage, err);
}
