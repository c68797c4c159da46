#include "store/cases.h"

#include "store/exchanges.h"
#include "store/spellings.h"
#include "store/statement.h"

#define CHANGING_COLUMNS                                                                           \
	"version, state, confirmation, part2, part2_issued, vehicle, applicant, new_plate,"        \
	" tracking, parts, holds, overridden, differs, history, withdrawn_on, notified_on,"        \
	" notify_by, request_return_by, keep_until, return_requested_on, returned_on,"             \
	" closed_when_asked, warnings, failed_checks, checked_at, check_at, wake_on, due,"         \
	" attention, finished_at, erased_at, hold_notes"

/* clang-format off */

/*
 * Bounded, because chassis numbers such as "1" are shared by many old vehicles. Those that fit the
 * certificate come first, and then those with a signal.
 */
#define VEHICLES(condition, document, plate, national_data) \
	"(SELECT json_agg(v) FROM (SELECT id, fields, updates, signals, part2_issued, exported," \
	" CASE WHEN " national_data " THEN national_data END AS national_data" \
	" FROM vehicles WHERE " condition " ORDER BY document_key = " document " IS TRUE DESC," \
	" plate_key = " plate " IS TRUE DESC, 'stolen' = ANY (signals) DESC," \
	" signals <> '{}' OR exported IS NOT NULL DESC, id LIMIT 50) v)"

#define RIVALS_FROM(id, role, vin) \
	" FROM cases WHERE " HAS_VIN("cases", vin) " AND role = " role " AND id IS DISTINCT FROM " id

/* It only ever grows, so it tells whether a claim has been added. */
#define CLAIMS "sum((withdrawn_on IS NOT NULL)::integer + (confirmation = 'granted')::integer)"

#define RIVALS(id, role, vin) \
	"(SELECT json_agg(r) FROM (SELECT id, peer, state, confirmation, vehicle, vin, plate, document," \
	" withdrawn_on, attention, iso(created_at) AS created_at, " CLAIMS " OVER () AS claims," \
	" confirmation IN ('pending', 'refused')" \
	"  AND history @> '[{\"what\": \"confirmation-refused\"}]' AS refused" \
	RIVALS_FROM(id, role, vin) " ORDER BY cases.created_at DESC, id LIMIT 200) r)"

#define FOR_MESSAGE(vehicles, rivals) \
	"SELECT json_build_object('case', (SELECT row_to_json(c) FROM cases c WHERE id = $1)," \
	" 'earlier', (SELECT json_build_object('direction', direction, 'peer', peer," \
	"  'digest', digest, 'answer', convert_from(answer, 'UTF8')," \
	"  'answer_signer', answer_signer) FROM exchanges WHERE id = $2)," \
	" 'vehicles', " vehicles ", 'rivals', " rivals ")"

#define PARTS "(SELECT json_agg(p ORDER BY part) FROM case_parts p WHERE case_id = t.id)"

/* The members for a case `t`. Release 1.0 took another vehicle's Part II for a mere mismatch. */
#define SURROUNDINGS(parts, other_vehicles) \
	"'case', row_to_json(t), 'parts', CASE WHEN " parts " OR t.state = 'open' AND" \
	"  (t.role = 'former' OR t.holds @> '\"part2-mismatch\"') THEN " PARTS " END," \
	" 'rivals', CASE WHEN t.state = 'open' THEN " RIVALS("t.id", "t.role", "t.vin_key") " END," \
	" 'vehicles', CASE WHEN t.state = 'open' AND t.role = 'former' THEN " \
	VEHICLES(HAS_VIN("vehicles", "t.vin_key"), \
	         "upper(regexp_replace(t.document, '[^[:alnum:]]', '', 'g'))", "t.plate_key", "false") \
	other_vehicles " END"

#define PEER_IS_SILENT \
	"(SELECT failure = '" UNREACHABLE "' FROM exchanges WHERE peer = t.peer" \
	" AND created_at > now() - interval '1 min' AND direction = 'out' AND status <> 'sent'" \
	" AND type IN ('ping', 'status-request') AND failure IS DISTINCT FROM '" NOT_AWAITED "'" \
	" ORDER BY created_at DESC LIMIT 1)"

static void load_for_message(struct txn *txn, const struct wanted *w)
{
	if (w->vin != NULL)
		txn_add(txn,
		        FOR_MESSAGE(VEHICLES(HAS_VIN("vehicles", "$3"), "$5", "$4", "$6"),
		                    RIVALS("$1", "'former'", "$3")),
		        "sskkkb", w->case_id, w->message_id, w->vin, w->plate, w->document,
		        w->national_data);
	else if (w->plate != NULL)
		txn_add(txn, FOR_MESSAGE(VEHICLES(HAS_PLATE("vehicles", "$3"), "$4", "$3", "$5"), "NULL"),
		        "sskkb", w->case_id, w->message_id, w->plate, w->document, w->national_data);
	else if (w->document != NULL)
		txn_add(txn, FOR_MESSAGE(VEHICLES(HAS_DOCUMENT("vehicles", "$3"), "$3", "NULL", "$4"), "NULL"),
		        "sskb", w->case_id, w->message_id, w->document, w->national_data);
	else
		txn_add(txn, FOR_MESSAGE("NULL", "NULL"), "ss", w->case_id, w->message_id);
}

void store_load(struct txn *txn, const struct wanted *w)
{
	if (!w->for_clerk)
		load_for_message(txn, w);
	else if (w->vin != NULL)
		txn_add(txn, "SELECT json_build_object('rivals', " RIVALS("NULL", "'new'", "$1") ")", "k",
		        w->vin);
	else
		txn_add(txn,
		        "SELECT coalesce((SELECT json_build_object("
		        SURROUNDINGS("$2", " ELSE " VEHICLES("id = $3", "NULL", "NULL", "false"))
		        ", 'peer_is_silent', CASE WHEN $4 THEN " PEER_IS_SILENT " END)"
		        " FROM cases t WHERE id = $1), '{}')",
		        "sbsb", w->case_id, w->parts, w->vehicle, w->silence);
}

/* clang-format on */

/* The lock makes rivals take turns, and the statement after it sees what the last one did. */
void store_guard_claims(struct txn *txn, const char *case_id, const char *role, const char *vin,
                        const json_t *rivals)
{
	txn_add(txn,
	        "SELECT pg_advisory_xact_lock(hashtext('vrx claims'), hashtext(vin_shape($1)))",
	        "k", vin);
	txn_add(txn, "SELECT require(coalesce(" CLAIMS ", 0) = $4)" RIVALS_FROM("$1", "$2", "$3"),
	        "sski", case_id, role, vin, json_count(json_array_get(rivals, 0), "claims"));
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

void store_get_part(struct txn *txn, const char *case_id, int part)
{
	txn_add(txn,
	        "SELECT json_build_object('medium', medium, 'xml', xml) FROM case_parts WHERE case_id = $1 AND part = $2",
	        "si", case_id, (int64_t)part);
}

void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page)
{
	struct query query = { 0 };
	const char *key = filter->due_by ? "due" : "created_at";

	page_begin(&query, key);
	vrx_buf_puts(&query.sql, "json_build_object(" SURROUNDINGS(
					 "false", "") ") AS item FROM cases t WHERE true");
	query_add(&query, " AND role = ?", filter->role);
	query_add(&query, " AND peer = ?", filter->peer);
	query_add(&query, " AND state = ?", filter->state);
	query_add(&query, " AND confirmation = ?", filter->confirmation);
	query_add(&query, " AND " HAS_VIN("cases", "?"), filter->vin_key);
	query_add(&query, " AND " HAS_PLATE("cases", "?"), filter->plate_key);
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
