#include "register/live_answer.h"

#include <vrx/formats.h>
#include <vrx/text.h>

#include "register/identity.h"
#include "register/lookup_key.h"

enum {
	MAX_VEHICLES = 1000,
	MAX_VALUE = 2000, /* bytes */
	MAX_LOGGED_SIGNAL = 32,
	BEST_RANK = 15,
};

static const char *const identifier_keys[] = {
	[VRX_VIN] = "E",
	[VRX_PLATE] = "A",
	[VRX_DOCUMENT_NUMBER] = "document-number",
};

#define unusable(err, ...) vrx_fail(err, VRX_MALFORMED, __VA_ARGS__)

/* A database gives a number as readily as a text. Anything else is no value. */
static void write_value(struct vrx_buf *out, const json_t *value)
{
	vrx_buf_resize(out, 0);
	if (json_is_string(value))
		vrx_buf_add(out, json_span(value));
	else if (json_is_number(value))
		json_write(out, value);
}

/* What cannot be tidied is kept as it is. What no message could carry is left out. */
static bool take_field(struct vrx_fields *fields, const char *typed_key, struct vrx_span text,
                       struct vrx_error *err)
{
	char key[VRX_KEY_SIZE];

	if (vrx_field_by_typed_key(1, typed_key, key) == NULL || vrx_span_trim(text).len == 0 ||
	    text.len > MAX_VALUE || fields->count >= VRX_MAX_TYPED_FIELDS ||
	    vrx_fields_find(fields, key) != NULL)
		return true;
	return vrx_fields_add(fields, key, text, err) || vrx_fields_append(fields, key, text, err);
}

/* NULL if memory ran out. */
static json_t *known_fields(json_t *given)
{
	struct vrx_fields fields = { .part = 1 };
	struct vrx_buf text = { 0 };
	struct vrx_error err;
	const char *key;
	json_t *value;
	bool ok = true;

	json_object_foreach (given, key, value) {
		write_value(&text, value);
		ok = ok && !text.failed && take_field(&fields, key, vrx_buf_span(&text), &err);
	}

	json_t *known = ok ? json_of_fields(&fields) : NULL;

	vrx_buf_free(&text);
	vrx_fields_free(&fields);
	return known;
}

/* Free text might name a person. */
static bool is_fit_to_log(const char *name)
{
	return name != NULL && strlen(name) <= MAX_LOGGED_SIGNAL &&
	       name[strspn(name, "abcdefghijklmnopqrstuvwxyz-_")] == '\0';
}

static bool read_signals(struct vehicle_row *row, const json_t *names, struct vrx_error *err)
{
	if (!json_is_array(names))
		return unusable(err, "a vehicle has no list of \"signals\"");
	for (size_t i = 0; i < json_array_size(names); i++) {
		const char *name = json_string_value(json_array_get(names, i));
		int signal = VRX_NAME_INDEX(signal_names, name);

		if (signal < 0)
			return unusable(err, "a vehicle has a signal that vrx does not know%s%s",
			                is_fit_to_log(name) ? ": " : "",
			                is_fit_to_log(name) ? name : "");
		row->signals.has[signal] = true;
	}
	return true;
}

static bool read_id(struct live_answer *answer, struct vehicle_row *row, const json_t *id,
                    struct vrx_error *err)
{
	struct vrx_buf text = { 0 };

	write_value(&text, id);

	bool fits = text.len > 0 && text.len <= MAX_NAME && strlen(vrx_buf_text(&text)) == text.len;

	row->id = fits ? vrx_arena_string(&answer->arena, vrx_buf_span(&text)) : NULL;
	vrx_buf_free(&text);
	if (row->id == NULL)
		return unusable(err, "a vehicle has no \"id\" of at most %d bytes", MAX_NAME);
	return json_object_get(answer->fields, row->id) == NULL ||
	       unusable(err, "two vehicles have the same \"id\"");
}

static bool read_vehicle(struct live_answer *answer, struct vehicle_row *row, const json_t *given,
                         struct vrx_error *err)
{
	const json_t *issued = json_member(given, "part2_issued");

	if (!read_id(answer, row, json_member(given, "id"), err) ||
	    !read_signals(row, json_member(given, "signals"), err))
		return false;
	if (issued != NULL && !json_is_boolean(issued))
		return unusable(err, "\"part2_issued\" is not true, false or null");
	row->part2_issued = issued == NULL ? UNKNOWN : json_is_true(issued) ? KNOWN_YES : KNOWN_NO;
	row->fields = known_fields(json_member(given, "fields"));
	if (json_object_set_new(answer->fields, row->id, row->fields) != 0)
		return vrx_no_memory(err);
	return is_identifier(json_span(json_member(row->fields, "E"))) ||
	       unusable(err, "a vehicle has no \"fields\" with its VIN, E");
}

static bool read_vehicles(struct live_answer *answer, const json_t *list, struct vrx_error *err)
{
	size_t count = json_array_size(list);

	if (!json_is_array(list))
		return unusable(err, "the answer has no list of \"vehicles\"");
	if (count > MAX_VEHICLES)
		return unusable(err, "the answer has more than %d vehicles", MAX_VEHICLES);
	if (count == 0)
		return true;
	answer->fields = json_object();
	answer->vehicles.items = vrx_arena_alloc(&answer->arena, count, sizeof(struct vehicle_row));
	if (answer->fields == NULL || answer->vehicles.items == NULL)
		return vrx_no_memory(err);
	for (size_t i = 0; i < count; i++) {
		if (!read_vehicle(answer, &answer->vehicles.items[i], json_array_get(list, i), err))
			return false;
	}
	answer->vehicles.count = count;
	return true;
}

/* Many a service gives an empty list beside its error, and with the status 200. */
static bool has_no_error(const json_t *json, struct vrx_error *err)
{
	static const char *const names[] = { "error", "errors" };

	for (size_t i = 0; i < VRX_COUNT(names); i++) {
		const json_t *e = json_member(json, names[i]);

		if (json_is_true(e) || json_number_value(e) != 0 ||
		    json_string_length(e) + json_array_size(e) + json_object_size(e) > 0)
			return unusable(err, "the answer has an \"%s\"", names[i]);
	}
	return true;
}

bool live_answer_read(struct live_answer *answer, struct vrx_span body, struct vrx_error *err)
{
	struct vrx_error quoting;
	json_t *json = vrx_json_parse(body, NULL, &quoting);
	bool ok = json ? has_no_error(json, err) &&
	                          read_vehicles(answer, json_member(json, "vehicles"), err)
	               : unusable(err, "the answer is not JSON in UTF-8");

	json_decref(json);
	return ok;
}

static enum vrx_likeness likeness(const struct vehicle_row *row, enum vrx_identifier kind,
                                  const char *text)
{
	return identifiers_compare(kind, json_text(row->fields, identifier_keys[kind]), text);
}

bool live_answer_narrow(struct live_answer *answer, enum vrx_identifier kind, const char *sought,
                        struct vrx_error *err)
{
	size_t kept = 0;

	EACH (vehicle_row, row, answer->vehicles) {
		enum vrx_likeness found = likeness(row, kind, sought);

		if (found == VRX_UNTOLD)
			return unusable(err, "a vehicle lacks the field that was asked by, %s",
			                identifier_keys[kind]);
		if (found != VRX_OTHER)
			answer->vehicles.items[kept++] = *row;
	}
	if (kept == 0 && answer->vehicles.count > 0)
		return unusable(err, "the answer has only vehicles that were not asked for");
	answer->vehicles.count = kept;
	return true;
}

bool live_answer_pick(struct live_answer *answer, const char *id)
{
	struct vehicle_row_list picked = { 0 };

	EACH (vehicle_row, row, answer->vehicles) {
		if (strcmp(row->id, id) == 0)
			picked = (struct vehicle_row_list){ 1, row };
	}
	answer->vehicles = picked;
	return picked.count > 0;
}

/* The order in which store/cases.c takes vehicles from a copy. */
static int rank_of(const struct vehicle_row *row, const char *plate, const char *document)
{
	struct signals signals = vehicle_signals(row);
	bool has_signal = false;

	for (int signal = 0; signal < SIGNAL_COUNT; signal++)
		has_signal |= signals.has[signal];
	return 8 * (likeness(row, VRX_DOCUMENT_NUMBER, document) == VRX_SAME) +
	       4 * (likeness(row, VRX_PLATE, plate) == VRX_SAME) + 2 * signals.has[SIGNAL_STOLEN] +
	       has_signal;
}

struct vehicle_row_list live_answer_foremost(struct live_answer *answer, const char *plate,
                                             const char *document, size_t most)
{
	struct vehicle_row_list all = answer->vehicles, best = { 0 };

	if (all.count == 0)
		return best;

	int *ranks = vrx_arena_alloc(&answer->arena, all.count, sizeof(*ranks));

	best.items = vrx_arena_alloc(&answer->arena, all.count, sizeof(*best.items));
	if (ranks == NULL || best.items == NULL)
		return best;
	for (size_t i = 0; i < all.count; i++)
		ranks[i] = rank_of(&all.items[i], plate, document);
	for (int rank = BEST_RANK; rank >= 0; rank--) {
		for (size_t i = 0; i < all.count && best.count < most; i++) {
			if (ranks[i] == rank)
				best.items[best.count++] = all.items[i];
		}
	}
	return best;
}

void live_answer_free(struct live_answer *answer)
{
	json_decref(answer->fields);
	vrx_arena_free(&answer->arena);
	*answer = (struct live_answer){ 0 };
}
