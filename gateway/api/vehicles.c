/* The national register's vehicles. */
#include <vrx/text.h>

#include "api/handlers.h"
#include "rules/arguments.h"
#include "rules/vehicle.h"
#include "store/vehicles.h"

enum {
	MAX_CONFLICTS = 50,
	MAX_UPDATES = 500,
};

struct loading {
	handler *then;
};

static void on_loaded(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	json_decref(call->kept);
	call->kept = db_json(result);
	if (call->kept == NULL)
		call_not_found(call, "vehicle");
	else
		((struct loading *)call->work)->then(call);
}

void load_vehicle(struct call *call, bool whole, const char *look, handler *then)
{
	struct loading *loading = vrx_arena_alloc(&call->request->arena, 1, sizeof(*loading));
	struct txn *txn = loading ? txn_new(call->gateway->db) : NULL;

	if (loading != NULL)
		loading->then = then;
	call->work = loading;
	if (look != NULL)
		store_audit(txn, call->user, look, call->segments[0], NULL);
	store_get_vehicle(txn, call->segments[0], whole);
	txn_run(txn, on_loaded, call);
}

static void show_vehicle(struct call *call)
{
	call_answer_json(call, 200, vehicle_view(call->kept));
}

void get_vehicle(struct call *call)
{
	load_vehicle(call, false, "vehicle-read", show_vehicle);
}

static void on_put(void *context, const struct db_result *result)
{
	struct call *call = context;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);
	if (call->kept == NULL)
		call_not_found(call, "vehicle");
	else
		call_answer_json(call, json_count(call->kept, "version") == 1 ? 201 : 200,
		                 vehicle_view(call->kept));
}

static json_t *json_of_update(size_t number, vrx_date date, const struct vrx_fields *fields)
{
	return json_pack("{s:i, s:o, s:o}", "number", (int)number, "date", json_of_date(date),
	                 "fields", json_of_fields(fields));
}

/* Works out `flat` from the row's fields and updates. */
static bool set_updates(json_t *row, json_t *updates, struct problem *problem)
{
	struct vehicle vehicle = { 0 };
	struct vrx_error err;
	bool ok = json_object_set_new(row, "updates", updates) == 0 &&
	          vehicle_read(&vehicle, row, &err) &&
	          json_object_set_new(row, "flat", vehicle_flat(&vehicle)) == 0;

	vehicle_free(&vehicle);
	return ok || refuse_no_memory(problem);
}

static bool take_contents(json_t *row, const struct examined *x,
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
	if (json_object_set_new(row, "fields", json_of_fields(&contents->issued)) != 0 ||
	    json_object_set_new(row, "card", json_of_card(&x->card)) != 0)
		return refuse_no_memory(problem);
	if (contents->update_count == 0)
		return true;

	json_t *updates = json_array();

	for (size_t i = 0; i < contents->update_count; i++)
		updates = json_plus(updates, json_of_update(i + 1, contents->updates[i].date,
		                                            &contents->updates[i].fields));
	return set_updates(row, updates, problem);
}

static bool take_card(struct call *call, json_t *row, json_t *card, struct problem *problem)
{
	struct vrx_contents contents = { 0 };
	struct examined x = { 0 };
	struct vrx_error err;
	bool ok = (vrx_card_from_json(&x.card, card, &err) &&
	           examine(&x, &call->gateway->materials.examiner, &err) &&
	           vrx_contents_read(x.certificate, &contents, &err))
	                  ? take_contents(row, &x, &contents, problem)
	                  : refuse_for(problem, &err);

	vrx_contents_free(&contents);
	examined_free(&x);
	return ok;
}

static bool take_fields(json_t *row, json_t *typed, struct problem *problem)
{
	struct vrx_fields fields = { .part = 1 };
	struct vrx_error err;
	bool ok = (vrx_fields_from_json(&fields, typed, &err) || refuse_for(problem, &err)) &&
	          (json_object_set_new(row, "fields", json_of_fields(&fields)) == 0 ||
	           refuse_no_memory(problem));

	vrx_fields_free(&fields);
	return ok;
}

static bool take_signals(json_t *row, const json_t *body, struct problem *problem)
{
	json_t *signals = json_member(body, "signals"), *issued = json_member(body, "part2_issued");
	bool known = signals == NULL || json_is_array(signals);

	for (size_t i = 0; i < json_array_size(signals); i++)
		known &= vrx_name_index(hold_names, SIGNAL_COUNT,
		                        json_string_value(json_array_get(signals, i))) >= 0;
	if (!known)
		return refuse_input(problem, "\"signals\" is a list out of " SIGNAL_LIST);
	if (issued != NULL && !json_is_boolean(issued))
		return refuse_input(problem, "\"part2_issued\" must be true, false or null");
	signals = json_of_bits(json_to_bits(signals, hold_names, SIGNAL_COUNT), hold_names,
	                       SIGNAL_COUNT);
	return (json_object_set_new(row, "signals", signals) == 0 &&
	        json_object_set(row, "part2_issued", issued ? issued : json_null()) == 0) ||
	       refuse_no_memory(problem);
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

static bool read_vehicle(struct call *call, json_t *row, struct problem *problem)
{
	json_t *card = json_member(call->body, "card");

	if (strlen(call->segments[0]) > MAX_NAME)
		return refuse_input(problem, "the id passes the limit of %d bytes", MAX_NAME);
	if (!check_vehicle_members(call->body, problem) ||
	    !take_signals(row, call->body, problem) ||
	    !(card ? take_card(call, row, card, problem)
	           : take_fields(row, json_member(call->body, "fields"), problem)))
		return false;

	const json_t *fields = json_member(row, "fields");
	const char *key = unfit_identifier(json_span(json_member(fields, "E")),
	                                   json_span(json_member(fields, "A")),
	                                   json_span(json_member(fields, "document-number")));

	return key == NULL || refuse_input(problem, UNFIT_IDENTIFIER, key);
}

void put_vehicle(struct call *call)
{
	json_t *row = json_object();
	struct problem problem;

	if (read_vehicle(call, row, &problem)) {
		struct txn *txn = txn_new(call->gateway->db);

		store_audit(txn, call->user, "vehicle-put", call->segments[0], NULL);
		store_put_vehicle(txn, call->segments[0], row);
		txn_run(txn, on_put, call);
	} else {
		call_fail(call, &problem);
	}
	json_decref(row);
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

static void append_update(struct call *call)
{
	json_t *row = call->kept, *earlier = json_member(row, "updates");
	size_t count = json_array_size(earlier);
	struct vrx_fields fields = { .part = 1 };
	struct problem problem;
	vrx_date date;
	bool ok = read_update(call->body, &fields, &date, &problem) &&
	          (count < MAX_UPDATES || refuse(&problem, 413, "too-large",
	                                         "the vehicle passes the limit of 500 updates")) &&
	          set_updates(row,
	                      json_plus(earlier ? json_incref(earlier) : json_array(),
	                                json_of_update(count + 1, date, &fields)),
	                      &problem);

	vrx_fields_free(&fields);
	if (!ok) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_set_updates(txn, call->segments[0], json_count(row, "version"),
	                  json_member(row, "updates"), json_member(row, "flat"));
	store_audit(txn, call->user, "vehicle-update", call->segments[0], NULL);
	call_commit(call, txn, vehicle_view(row), on_changed);
}

void update_vehicle(struct call *call)
{
	load_vehicle(call, false, NULL, append_update);
}

static void clear_mark(struct call *call)
{
	json_t *row = call->kept;
	unsigned signals = vehicle_signals(row);
	struct problem problem;
	const char *reason;

	if (!((signals & BIT(HOLD_EXPORTED)) ||
	      refuse(&problem, 409, "not-exported", "the vehicle is not marked as exported")) ||
	    !argument(call->body, "reason", MAX_TEXT, REQUIRED, &reason, &problem)) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->db);

	store_clear_export(txn, call->segments[0], json_count(row, "version"));
	store_audit(txn, call->user, "export-cleared", call->segments[0], reason);
	json_object_del(row, "exported");
	json_object_set_new(row, "signals",
	                    json_of_bits(signals & ~BIT(HOLD_EXPORTED), hold_names, SIGNAL_COUNT));
	call_commit(call, txn, vehicle_view(row), on_changed);
}

void clear_export(struct call *call)
{
	load_vehicle(call, false, NULL, clear_mark);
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

static void show_national_data(struct call *call)
{
	const json_t *xml = json_member(call->kept, "national_data");

	if (xml == NULL) {
		call_not_found(call, "Letter C data");
		return;
	}
	call_answer(call, 200, MEDIA_XML, json_span(xml));
}

void get_national_data(struct call *call)
{
	load_vehicle(call, true, "national-data-read", show_national_data);
}
