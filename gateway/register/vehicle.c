#include "register/vehicle.h"

json_t *json_of_knowledge(enum knowledge knowledge)
{
	return knowledge == UNKNOWN ? json_null() : json_boolean(knowledge == KNOWN_YES);
}

struct signals vehicle_signals(const struct vehicle_row *row)
{
	struct signals signals = row->signals;

	signals.has[SIGNAL_EXPORTED] |= row->exported != NULL;
	return signals;
}

static bool read_fields(struct vrx_contents *contents, json_t *object, struct vrx_error *err)
{
	struct vrx_fields *first_update = &contents->updates[0].fields;
	const char *key;
	json_t *value;

	contents->update_count = 1;
	json_object_foreach (object, key, value) {
		const struct vrx_field *field = vrx_field_by_key(1, key);

		if (!vrx_fields_append(field && vrx_field_is_update(field) ? first_update
		                                                           : &contents->issued,
		                       key, json_span(value), err))
			return false;
	}
	contents->update_count = first_update->count > 0;
	return true;
}

bool vehicle_read(struct vehicle *vehicle, const struct vehicle_row *row, struct vrx_error *err)
{
	struct vrx_contents *contents = &vehicle->contents;
	const json_t *updates = row->updates;

	*vehicle = (struct vehicle){ .contents.issued.part = 1 };
	contents->updates = vrx_arena_alloc(&contents->arena, json_array_size(updates) + 1,
	                                    sizeof(*contents->updates));
	if (contents->updates == NULL)
		return vrx_no_memory(err);
	contents->updates[0] = (struct vrx_update){ .number = 1, .fields.part = 1 };
	if (!read_fields(contents, row->fields, err))
		return false;
	for (size_t i = 0; i < json_array_size(updates); i++) {
		const json_t *stored = json_array_get(updates, i);
		struct vrx_update *update = &contents->updates[contents->update_count++];

		*update = (struct vrx_update){ (unsigned)contents->update_count,
			                       json_date(stored, "date"),
			                       { .part = 1 } };
		if (!json_to_fields(json_member(stored, "fields"), &update->fields, err))
			return false;
	}
	return vrx_fields_current(&contents->issued, contents->updates, contents->update_count,
	                          &vehicle->current, err);
}

void vehicle_free(struct vehicle *vehicle)
{
	vrx_contents_free(&vehicle->contents);
	vrx_fields_free(&vehicle->current);
}

json_t *vehicle_flat(const struct vehicle *vehicle)
{
	const struct vrx_contents *contents = &vehicle->contents;
	struct vrx_fields latest = { .part = 1 };
	struct vrx_error err;
	json_t *flat = json_of_fields(&contents->issued);

	if (!vrx_fields_latest(contents->updates, contents->update_count, &latest, &err) ||
	    json_object_update_new(flat, json_of_fields(&latest)) != 0) {
		json_decref(flat);
		flat = NULL;
	}
	vrx_fields_free(&latest);
	return flat;
}

json_t *vehicle_view(const struct vehicle_row *row)
{
	json_t *updates = row->updates, *view = NULL;
	struct vehicle vehicle;
	struct vrx_error err;

	if (vehicle_read(&vehicle, row, &err)) {
		struct vrx_fields personal = vehicle.current;

		while (personal.count > 0 &&
		       !vrx_entry_is_personal(&personal.items[personal.count - 1]))
			personal.count--;
		view = json_pack("{s:s, s:o, s:o, s:o, s:o, s:o, s:O?, s:b, s:b}", "id", row->id,
		                 "fields", vehicle_flat(&vehicle), "updates",
		                 updates ? json_incref(updates) : json_array(), "current",
		                 json_of_fields(&personal), "signals",
		                 json_of_signals(vehicle_signals(row)), "part2_issued",
		                 json_of_knowledge(row->part2_issued), "exported", row->exported,
		                 "has_card", row->has_card, "has_national_data",
		                 row->has_national_data);
	}
	vehicle_free(&vehicle);
	return view;
}
