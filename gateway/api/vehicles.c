/* The national register's vehicles. */
#include <vrx/text.h>

#include "api/handlers.h"
#include "register/vehicle.h"
#include "rules/arguments.h"
#include "store/vehicles.h"

enum {
	MAX_CONFLICTS = 50,
	MAX_UPDATES = 500,
};

struct loading {
	vehicle_handler *then;
};

/* False once the call has been answered. */
static bool take_row(struct call *call, const struct db_result *result, struct vehicle_row *row)
{
	struct problem problem;

	if (!read_vehicle_row(result, row, &call->storage, &problem))
		call_fail(call, &problem);
	else if (row->id == NULL)
		call_not_found(call, "vehicle");
	return row->id != NULL;
}

static void on_loaded(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct vehicle_row row;

	if (take_row(call, result, &row))
		((struct loading *)call->work)->then(call, &row);
}

static struct txn *begin_loading(struct call *call, const char *look, vehicle_handler *then)
{
	struct loading *loading = vrx_arena_alloc(&call->request->arena, 1, sizeof(*loading));
	struct txn *txn = loading ? txn_new(call->gateway->db) : NULL;

	if (loading != NULL)
		loading->then = then;
	call->work = loading;
	if (look != NULL)
		store_audit(txn, call->user, look, call->segments[0], NULL);
	return txn;
}

void load_vehicle(struct call *call, bool whole, const char *look, vehicle_handler *then)
{
	struct txn *txn = begin_loading(call, look, then);

	store_get_vehicle(txn, call->segments[0], whole);
	txn_run(txn, on_loaded, call);
}

/* Of a live register's vehicle we have nothing but the mark. */
static void load_vehicle_or_mark(struct call *call, const char *look, vehicle_handler *then)
{
	struct txn *txn = begin_loading(call, look, then);

	store_get_vehicle_or_mark(txn, call->segments[0]);
	txn_run(txn, on_loaded, call);
}

static void show_vehicle(struct call *call, const struct vehicle_row *row)
{
	call_answer_json(call, 200, vehicle_view(row));
}

void get_vehicle(struct call *call)
{
	load_vehicle_or_mark(call, "vehicle-read", show_vehicle);
}

static void on_put(void *call, const struct db_result *result)
{
	struct vehicle_row row;

	if (take_row(call, result, &row))
		call_answer_json(call, row.version == 1 ? 201 : 200, vehicle_view(&row));
}

static json_t *json_of_update(size_t number, vrx_date date, const struct vrx_fields *fields)
{
	return json_pack("{s:i, s:o, s:o}", "number", (int)number, "date", json_of_date(date),
	                 "fields", json_of_fields(fields));
}

/* NULL if memory ran out. */
static json_t *flat_of(const struct vehicle_row *row)
{
	struct vehicle vehicle;
	struct vrx_error err;
	json_t *flat = vehicle_read(&vehicle, row, &err) ? vehicle_flat(&vehicle) : NULL;

	vehicle_free(&vehicle);
	return flat;
}

static bool take_contents(struct vehicle_row *row, const struct examined *x,
                          const struct vrx_contents *contents, struct problem *problem)
{
	if (contents->issued.part != 1)
		return refuse_input(problem,
		                    "the register takes Part I, and this is a Part II card");
	if (x->report.verdict == VRX_INVALID ||
	    (contents->update_count > 0 && !x->report.updates_apply))
		return refuse(problem, 422, "card-not-authentic", "the card%s is %s",
		              x->report.verdict == VRX_INVALID ? "" : " has updates, but",
		              vrx_verdict_name(x->report.verdict));
	row->fields = json_of_fields(&contents->issued);
	row->card = json_of_card(&x->card);
	row->updates = contents->update_count > 0 ? json_array() : NULL;
	for (size_t i = 0; i < contents->update_count; i++)
		row->updates =
			json_plus(row->updates, json_of_update(i + 1, contents->updates[i].date,
		                                               &contents->updates[i].fields));
	return (row->fields != NULL && row->card != NULL &&
	        (row->updates != NULL || contents->update_count == 0)) ||
	       refuse_no_memory(problem);
}

static bool take_card(struct call *call, struct vehicle_row *row, json_t *card,
                      struct problem *problem)
{
	struct vrx_contents contents = { 0 };
	struct examined x = { 0 };
	struct vrx_error err;
	bool ok = (vrx_card_from_json(&x.card, card, &err) &&
	           examine(&x, &call->gateway->files.examiner, &err) &&
	           vrx_contents_read(x.certificate, &contents, &err))
	                  ? take_contents(row, &x, &contents, problem)
	                  : refuse_for(problem, &err);

	vrx_contents_free(&contents);
	examined_free(&x);
	return ok;
}

static bool take_fields(struct vehicle_row *row, json_t *typed, struct problem *problem)
{
	struct vrx_fields fields = { .part = 1 };
	struct vrx_error err;
	bool ok = (vrx_fields_from_json(&fields, typed, &err) || refuse_for(problem, &err)) &&
	          ((row->fields = json_of_fields(&fields)) != NULL || refuse_no_memory(problem));

	vrx_fields_free(&fields);
	return ok;
}

static bool take_signals(struct vehicle_row *row, const json_t *body, struct problem *problem)
{
	const json_t *issued = json_member(body, "part2_issued");

	if (!signals_from_json(json_member(body, "signals"), &row->signals))
		return refuse_input(problem, "\"signals\" is a list out of %s", all_signals().text);
	row->part2_issued = issued == NULL ? UNKNOWN : json_is_true(issued) ? KNOWN_YES : KNOWN_NO;
	return issued == NULL || json_is_boolean(issued) ||
	       refuse_input(problem, "\"part2_issued\" must be true, false or null");
}

/* A misspelt "signals" must not pass for a clean vehicle. What a GET adds may come back. */
static bool check_vehicle_members(json_t *body, struct problem *problem)
{
	static const char *const known[] = {
		"fields",  "card",     "signals",  "part2_issued",      "id", "updates",
		"current", "exported", "has_card", "has_national_data", NULL
	};

	if (!check_members(body, "a vehicle", known, problem))
		return false;
	return (json_member(body, "fields") == NULL) != (json_member(body, "card") == NULL) ||
	       refuse_input(problem, "give the vehicle as either \"fields\" or \"card\"");
}

static bool read_vehicle(struct call *call, struct vehicle_row *row, struct problem *problem)
{
	json_t *card = json_member(call->body, "card");

	if (strlen(call->segments[0]) > MAX_NAME)
		return refuse_input(problem, "the id passes the limit of %d bytes", MAX_NAME);
	if (!check_vehicle_members(call->body, problem) ||
	    !take_signals(row, call->body, problem) ||
	    !(card ? take_card(call, row, card, problem)
	           : take_fields(row, json_member(call->body, "fields"), problem)))
		return false;

	const json_t *fields = row->fields;
	const char *key = unfit_identifier(json_span(json_member(fields, "E")),
	                                   json_span(json_member(fields, "A")),
	                                   json_span(json_member(fields, "document-number")));

	return key == NULL ||
	       refuse_input(
		       problem,
		       "%s: a vehicle needs its VIN (E), and no identifier may pass 200 characters",
		       key);
}

void put_vehicle(struct call *call)
{
	struct vehicle_row row = { .id = call->segments[0] };
	struct problem problem;
	json_t *flat = NULL;

	if (read_vehicle(call, &row, &problem) &&
	    (row.updates == NULL || (flat = flat_of(&row)) != NULL || refuse_no_memory(&problem))) {
		struct txn *txn = txn_new(call->gateway->db);

		store_audit(txn, call->user, "vehicle-put", row.id, NULL);
		store_put_vehicle(txn, &row, flat);
		txn_run(txn, on_put, call);
	} else {
		call_fail(call, &problem);
	}
	json_decref(row.fields);
	json_decref(row.card);
	json_decref(row.updates);
	json_decref(flat);
}

static void on_changed(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (result->status == DB_CONFLICT && ++call->conflicts < MAX_CONFLICTS)
		call->route->handle(call);
	else
		call_answer_kept(call, result);
}

static bool read_update(json_t *body, struct vrx_fields *fields, vrx_date *date,
                        struct problem *problem)
{
	static const char *const known[] = { "fields", "date", "number", "applied", NULL };
	struct vrx_error err;

	if (!check_members(body, "an update", known, problem))
		return false;
	*date = json_member(body, "date") ? json_date(body, "date") : clock_today();
	if (*date == 0 || *date > clock_today())
		return refuse_input(problem,
		                    "\"date\" must be a day as YYYY-MM-DD, and not in the future");
	return (vrx_fields_from_json(fields, json_member(body, "fields"), &err) &&
	        vrx_check_update(fields, &err)) ||
	       refuse_for(problem, &err);
}

static void append_update(struct call *call, const struct vehicle_row *stored)
{
	struct vehicle_row row = *stored;
	size_t count = json_array_size(row.updates);
	struct vrx_fields fields = { .part = 1 };
	struct problem problem;
	json_t *flat = NULL;
	vrx_date date;
	bool ok = read_update(call->body, &fields, &date, &problem) &&
	          (count < MAX_UPDATES || refuse(&problem, 413, "too-large",
	                                         "the vehicle passes the limit of 500 updates"));

	row.updates = ok ? json_plus(row.updates ? json_incref(row.updates) : json_array(),
	                             json_of_update(count + 1, date, &fields))
	                 : NULL;
	if (ok && ((row.updates != NULL && (flat = flat_of(&row)) != NULL) ||
	           refuse_no_memory(&problem))) {
		struct txn *txn = txn_new(call->gateway->db);

		store_set_updates(txn, row.id, row.version, row.updates, flat);
		store_audit(txn, call->user, "vehicle-update", row.id, NULL);
		call_commit(call, txn, vehicle_view(&row), on_changed);
	} else {
		call_fail(call, &problem);
	}
	vrx_fields_free(&fields);
	json_decref(row.updates);
	json_decref(flat);
}

void update_vehicle(struct call *call)
{
	load_vehicle(call, false, NULL, append_update);
}

static void clear_mark(struct call *call, const struct vehicle_row *stored)
{
	struct vehicle_row row = *stored;
	struct problem problem;
	const char *reason;

	if (!(vehicle_signals(&row).has[SIGNAL_EXPORTED] ||
	      refuse(&problem, 409, "not-exported", "the vehicle is not marked as exported")) ||
	    !argument(call->body, "reason", MAX_TEXT, REQUIRED, &reason, &problem)) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_clear_export(txn, &row);
	store_audit(txn, call->user, "export-cleared", call->segments[0], reason);
	row.exported = NULL;
	row.signals.has[SIGNAL_EXPORTED] = false;
	call_commit(call, txn, vehicle_view(&row), on_changed);
}

void clear_export(struct call *call)
{
	load_vehicle_or_mark(call, NULL, clear_mark);
}

/* An empty body removes the data. */
void put_national_data(struct call *call)
{
	struct vrx_span body = call->request->body;
	struct vrx_buf xml = { 0 };
	struct vrx_error err;

	if (body.len == 0 ||
	    (vrx_xml_to_utf8(&xml, body, call_parameter(call, "encoding"), &err) &&
	     (xml.len <= VRX_MAX_UNPACKED_SIZE ||
	      vrx_fail(&err, VRX_TOO_LARGE, "Letter C data pass the limit of 1 MiB")))) {
		struct txn *txn = txn_new(call->gateway->db);

		store_audit(txn, call->user, "national-data-put", call->segments[0], NULL);
		store_set_national_data(txn, call->segments[0], (const char *)xml.ptr);
		txn_run(txn, on_put, call);
	} else {
		call_fail_for(call, &err);
	}
	vrx_buf_free(&xml);
}

static void show_national_data(struct call *call, const struct vehicle_row *row)
{
	if (row->national_data == NULL)
		call_not_found(call, "Letter C data");
	else
		call_answer(call, 200, MEDIA_XML, vrx_str(row->national_data));
}

void get_national_data(struct call *call)
{
	load_vehicle(call, true, "national-data-read", show_national_data);
}
