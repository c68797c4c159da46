#include "store/cases.h"

#include "store/statement.h"

#define CHANGING_COLUMNS                                                                           \
	"version, state, confirmation, part2, part2_issued, vehicle, applicant, new_plate,"        \
	" tracking, parts, holds, overridden, differs, history, withdrawn_on, notified_on,"        \
	" notify_by, request_return_by, keep_until, return_requested_on, returned_on,"             \
	" closed_when_asked, warnings, failed_checks, checked_at, check_at, wake_on, due,"         \
	" attention, finished_at, erased_at"

/* Bounded, because chassis numbers such as "1" are shared by many old vehicles. */
#define VEHICLES_WHERE(condition)                                                                  \
	"(SELECT json_agg(v) FROM (SELECT id, plate_key, document_key, fields, updates, signals,"  \
	" part2_issued, exported, CASE WHEN $8 THEN national_data END AS national_data"            \
	" FROM vehicles WHERE " condition                                                          \
	" ORDER BY document_key = $5 IS TRUE DESC, plate_key = $4 IS TRUE DESC, id LIMIT 50) v)"

void store_load(struct txn *txn, const struct wanted *w)
{
	/* clang-format off */
	txn_add(txn,
	        "SELECT json_build_object("
	        " 'case', (SELECT row_to_json(c) FROM cases c WHERE id = $1),"
	        " 'parts', CASE WHEN $7 THEN"
	        "   (SELECT json_agg(p ORDER BY part) FROM case_parts p WHERE case_id = $1) END,"
	        " 'earlier', (SELECT json_build_object('direction', direction, 'peer', peer,"
	        "   'digest', digest, 'answer', convert_from(answer, 'UTF8'),"
	        "   'answer_signer', answer_signer) FROM exchanges WHERE id = $2),"
	        " 'vehicles', CASE"
	        "   WHEN $3::text IS NOT NULL THEN " VEHICLES_WHERE("vin_key = $3")
	        "   WHEN $4::text IS NOT NULL THEN " VEHICLES_WHERE("plate_key = $4")
	        "   WHEN $5::text IS NOT NULL THEN " VEHICLES_WHERE("document_key = $5")
	        "   WHEN $6::text IS NOT NULL THEN " VEHICLES_WHERE("id = $6") " END,"
	        " 'rivals', CASE WHEN $3 IS NOT NULL THEN (SELECT json_agg(r) FROM"
	        "   (SELECT id, peer, state, confirmation, vehicle, document, withdrawn_on FROM cases"
	        "    WHERE vin_key = $3 AND role = 'former' AND state <> 'rejected'"
	        "    ORDER BY created_at DESC LIMIT 200) r) END)",
	        "sskkksbb", w->case_id, w->message_id, w->vin, w->plate, w->document, w->vehicle,
	        w->parts, w->national_data);
	/* clang-format on */
}

void store_save_case(struct txn *txn, json_t *row)
{
	if (json_count(row, "version") == 1)
		txn_add(txn,
		        "INSERT INTO cases SELECT * FROM jsonb_populate_record(NULL::cases, $1)",
		        "J", row);
	else
		txn_add(txn,
		        "WITH fresh AS (SELECT * FROM jsonb_populate_record(NULL::cases, $2)),"
		        " saved AS (UPDATE cases SET (" CHANGING_COLUMNS ") ="
		        "  (SELECT " CHANGING_COLUMNS " FROM fresh)"
		        "  WHERE id = $1 AND version + 1 = (SELECT version FROM fresh) RETURNING 1)"
		        " SELECT require(count(*) = 1) FROM saved",
		        "sJ", json_text(row, "id"), row);
}

void store_save_part(struct txn *txn, const char *case_id, int part, const char *medium,
                     const char *xml)
{
	txn_add(txn,
	        "INSERT INTO case_parts VALUES ($1, $2, $3, $4) ON CONFLICT (case_id, part)"
	        " DO UPDATE SET medium = excluded.medium, xml = excluded.xml",
	        "siss", case_id, (int64_t)part, medium, xml);
}

void store_get_case(struct txn *txn, const char *id)
{
	txn_add(txn, "SELECT row_to_json(c) FROM cases c WHERE id = $1", "s", id);
}

void store_get_part(struct txn *txn, const char *case_id, int part)
{
	txn_add(txn, "SELECT xml FROM case_parts WHERE case_id = $1 AND part = $2", "si", case_id,
	        (int64_t)part);
}

void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page)
{
	struct query query = { 0 };
	const char *key = filter->due_by ? "due" : "created_at";

	page_begin(&query, key);
	vrx_buf_puts(&query.sql, "row_to_json(t) AS item FROM cases t WHERE true");
	query_add(&query, " AND role = ?", filter->role);
	query_add(&query, " AND peer = ?", filter->peer);
	query_add(&query, " AND state = ?", filter->state);
	query_add(&query, " AND confirmation = ?", filter->confirmation);
	query_add(&query, " AND vin_key = ?", filter->vin_key);
	query_add(&query, " AND plate_key = ?", filter->plate_key);
	query_add(&query, " AND attention = ?", filter->attention);
	query_add(&query, " AND due <= ?", filter->due_by);
	page_end(&query, page, key, filter->due_by ? "date" : "timestamptz");
	txn_add_query(txn, &query);
}

void store_due_cases(struct txn *txn, vrx_date today, int most)
{
	txn_add(txn,
	        "WITH claimed AS (UPDATE cases SET check_at = now() + interval '20 s'"
	        "  WHERE id = ANY (ARRAY(SELECT id FROM cases WHERE check_at <= now()"
	        "    ORDER BY check_at LIMIT $2 FOR UPDATE SKIP LOCKED)) RETURNING id)"
	        " SELECT json_build_object('check', (SELECT json_agg(id) FROM claimed),"
	        "  'wake', (SELECT json_agg(id) FROM"
	        "    (SELECT id FROM cases WHERE wake_on <= $1 ORDER BY wake_on LIMIT $2) w))",
	        "si", vrx_date_format(today).text, (int64_t)most);
}
