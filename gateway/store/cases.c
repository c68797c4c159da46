#include "store/cases.h"

#include "store/case_records.h"
#include "store/entry_digest.h"
#include "store/exchanges.h"
#include "store/live_conditions.h"
#include "store/spellings.h"
#include "store/statement.h"

READER(loaded_case);
READER(stored_part);
READER(case_page);
READER(due_cases);

/* clang-format off */

#define LOADED(file, parts, earlier, vehicles, rivals, silent) \
	"json_build_object('file', " file ", 'parts', " parts ", 'earlier', " earlier \
	", 'vehicles', " vehicles ", 'rivals', " rivals ", 'peer_is_silent', " silent ")"

/*
 * Bounded, because chassis numbers such as "1" are shared by many old vehicles. Those that fit the
 * certificate come first, and then those with a signal.
 */
#define VEHICLES(condition, document, plate, national_data) \
	ALL_ROWS(VEHICLE_ROW, "FROM vehicles," WANTING("false", national_data) " WHERE " condition \
	         " ORDER BY document_key = " document " IS TRUE DESC, plate_key = " plate " IS TRUE DESC," \
	         " 'stolen' = ANY (signals) DESC, signals <> '{}' OR exported IS NOT NULL DESC, id LIMIT 50")

#define RIVALS_FROM(id, role, vin) \
	" FROM cases WHERE " HAS_VIN("cases", vin) " AND role = " role " AND id IS DISTINCT FROM " id
#define RIVALS(id, role, vin) \
	ALL_ROWS(RIVAL, RIVALS_FROM(id, role, vin) " ORDER BY created_at DESC, id LIMIT 200")

#define FOR_MESSAGE(vehicles, rivals) \
	"SELECT " LOADED(ONE_ROW(CASE_FILE, "FROM cases WHERE id = $1"), "NULL", \
	                 ONE_ROW(EARLIER_MESSAGE, "FROM exchanges WHERE id = $2"), vehicles, rivals, "false")

#define VEHICLES_OF_CASE \
	VEHICLES(HAS_VIN("vehicles", "t.vin_key"), \
	         "upper(regexp_replace(t.document, '[^[:alnum:]]', '', 'g'))", "t.plate_key", "false")

/* For a case `t`. Release 1.0 took another vehicle's Part II for a mere mismatch. */
#define FOR_CLERK(parts, other_vehicles, silent) \
	LOADED(ONE_ROW(CASE_FILE, ""), \
	       "CASE WHEN " parts " OR t.state = 'open' AND (t.role = 'former'" \
	       " OR t.holds @> '\"part2-mismatch\"') THEN " \
	       ALL_ROWS(STORED_PART, "FROM case_parts WHERE case_id = t.id ORDER BY part") " END", \
	       "NULL", \
	       "CASE WHEN t.state = 'open' AND t.role = 'former' THEN " VEHICLES_OF_CASE \
	       " ELSE " other_vehicles " END", \
	       "CASE WHEN t.state = 'open' THEN " RIVALS("t.id", "t.role", "t.vin_key") " END", \
	       silent)

#define PEER_IS_SILENT \
	"(SELECT failure = '" UNREACHABLE "' FROM exchanges WHERE peer = t.peer" \
	" AND created_at > now() - interval '1 min' AND direction = 'out' AND status <> 'sent'" \
	" AND " IS_QUESTION " AND failure IS DISTINCT FROM '" NOT_AWAITED "'" \
	" ORDER BY created_at DESC LIMIT 1) IS TRUE"

static void load_for_message(struct txn *txn, const struct wanted *w)
{
	struct parameter id = as_text(w->case_id), message = as_text(w->message_id);
	struct parameter plate = as_key(w->plate), document = as_key(w->document);
	struct parameter data = as_flag(w->national_data);

	if (w->vin != NULL)
		txn_add(txn,
		        FOR_MESSAGE(VEHICLES(HAS_VIN("vehicles", "$3"), "$5", "$4", "$6"),
		                    RIVALS("$1", "'former'", "$3")),
		        id, message, as_key(w->vin), plate, document, data);
	else if (w->plate != NULL)
		txn_add(txn, FOR_MESSAGE(VEHICLES(HAS_PLATE("vehicles", "$3"), "$4", "$3", "$5"), "NULL"),
		        id, message, plate, document, data);
	else if (w->document != NULL)
		txn_add(txn,
		        FOR_MESSAGE(VEHICLES(HAS_DOCUMENT("vehicles", "$3"), "$3", "NULL", "$4"), "NULL"),
		        id, message, document, data);
	else
		txn_add(txn, FOR_MESSAGE("NULL", "NULL"), id, message);
}

/* Of two notices for one vehicle the later goes to a clerk, and does not count against the first. */
static void load_waiting(struct txn *txn, const char *case_id)
{
	txn_add(txn,
	        "SELECT " LOADED(ONE_ROW(CASE_FILE, ""),
	                         ALL_ROWS(STORED_PART, "FROM case_parts WHERE case_id = t.id ORDER BY part"),
	                         "NULL", VEHICLES_OF_CASE,
	                         ALL_ROWS(RIVAL, RIVALS_FROM("t.id", "t.role", "t.vin_key")
	                                  " AND NOT ((created_at, id) > (t.created_at, t.id) AND vehicle IS NULL"
	                                  "  AND (" NOTICE_WAITS " OR holds @> '\"claimed-twice\"'"
	                                  "   AND withdrawn_on IS NOT NULL AND attention))"
	                                  " ORDER BY created_at DESC, id LIMIT 200"),
	                         "false") " FROM cases t WHERE id = $1",
	        as_text(case_id));
}

void store_load(struct txn *txn, const struct wanted *w)
{
	if (w->waiting)
		load_waiting(txn, w->case_id);
	else if (!w->for_clerk)
		load_for_message(txn, w);
	else if (w->vin != NULL)
		txn_add(txn,
		        "SELECT " LOADED("NULL", "NULL", "NULL", "NULL", RIVALS("NULL", "'new'", "$1"), "false"),
		        as_key(w->vin));
	else
		txn_add(txn,
		        "SELECT " FOR_CLERK("$2", VEHICLES("id = $3", "NULL", "NULL", "false"),
		                            "$4 AND " PEER_IS_SILENT) " FROM cases t WHERE id = $1",
		        as_text(w->case_id), as_flag(w->parts), as_text(w->vehicle), as_flag(w->silence));
}

/* clang-format on */

/* The lock makes rivals take turns, and the statement after it sees what the last one did. */
void store_guard_claims(struct txn *txn, const struct case_file *c, struct rival_list rivals)
{
	txn_add(txn,
	        "SELECT pg_advisory_xact_lock(hashtext('vrx claims'), hashtext(vin_shape($1)))",
	        as_key(c->vin));
	txn_add(txn, "SELECT require(coalesce(" CLAIMS ", 0) = $4)" RIVALS_FROM("$1", "$2", "$3"),
	        as_text(c->id), as_text(side_names[c->role]), as_key(c->vin),
	        as_number(rivals.count > 0 ? rivals.items[0].claims : 0));
}

#define CASE_COLUMNS COLUMNS_OF(CASE_FILE)
#define GIVEN_CASE "SELECT " CASE_COLUMNS " FROM jsonb_populate_record(NULL::cases, $1)"

/* A case that was erased and moves again has new personal data, to be erased in their turn. */
void store_save_case(struct txn *txn, const struct case_file *c)
{
	struct parameter row = as_new_json(record_to_json(&case_file_record, c));

	if (c->version == 1)
		txn_add(txn, "INSERT INTO cases (" CASE_COLUMNS ") " GIVEN_CASE, row);
	else
		txn_add(txn,
		        "WITH saved AS (UPDATE cases SET erased_at = NULL, (" CASE_COLUMNS
		        ") = (" GIVEN_CASE ")"
		        "  WHERE id = $2 AND version + 1 = $3 RETURNING 1)"
		        " SELECT require(count(*) = 1) FROM saved",
		        row, as_text(c->id), as_number(c->version));
}

void store_save_part(struct txn *txn, const char *case_id, int part, const char *medium,
                     const char *xml)
{
	txn_add(txn,
	        "INSERT INTO case_parts VALUES ($1, $2, $3, $4) ON CONFLICT (case_id, part)"
	        " DO UPDATE SET medium = excluded.medium, xml = excluded.xml",
	        as_text(case_id), as_number(part), as_text(medium), as_text(xml));
}

void store_get_part(struct txn *txn, const char *case_id, int part)
{
	txn_add(txn,
	        "SELECT " ONE_ROW(STORED_PART, "FROM case_parts WHERE case_id = $1 AND part = $2"),
	        as_text(case_id), as_number(part));
}

void store_list_cases(struct txn *txn, const struct case_filter *filter, const struct page *page)
{
	struct query query = { 0 };
	const char *key = filter->due_by ? "due" : "created_at";

	page_begin(&query, key);
	vrx_buf_puts(&query.sql,
	             FOR_CLERK("false", "NULL", "false") " AS item FROM cases t WHERE true");
	query_add(&query, " AND role = ?", filter->role);
	query_add(&query, " AND coalesce(channel, 'network') = ?", filter->channel);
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
	        as_text(vrx_date_format(today).text), as_number(most));
}
