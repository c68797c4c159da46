#include "rules/vehicle.h"

#include "rules/holds.h"

unsigned vehicle_signals(const json_t *row)
{
	return json_to_bits(json_member(row, "signals"), hold_names, SIGNAL_COUNT) |
	       (json_member(row, "exported") ? BIT(HOLD_EXPORTED) : 0);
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

bool vehicle_read(struct vehicle *vehicle, const json_t *row, struct vrx_error *err)
{
	struct vrx_contents *contents = &vehicle->contents;
	const json_t *updates = json_member(row, "updates");

	*vehicle = (struct vehicle){ .contents.issued.part = 1, .signals = vehicle_signals(row) };
	contents->updates = vrx_arena_alloc(&contents->arena, json_array_size(updates) + 1,
	                                    sizeof(*contents->updates));
	if (contents->updates == NULL)
		return vrx_no_memory(err);
	contents->updates[0] = (struct vrx_update){ .number = 1, .fields.part = 1 };
	if (!read_fields(contents, json_member(row, "fields"), err))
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

json_t *vehicle_view(const json_t *row)
{
	json_t *updates = json_member(row, "updates"), *view = NULL;
	struct vehicle vehicle;
	struct vrx_error err;

	if (vehicle_read(&vehicle, row, &err)) {
		struct vrx_fields personal = vehicle.current;

		while (personal.count > 0 &&
		       !vrx_entry_is_personal(&personal.items[personal.count - 1]))
			personal.count--;
		view = json_pack("{s:s, s:o, s:o, s:o, s:o, s:O?, s:O?, s:b, s:b}", "id",
		                 json_text(row, "id"), "fields", vehicle_flat(&vehicle), "updates",
		                 updates ? json_incref(updates) : json_array(), "current",
		                 json_of_fields(&personal), "signals",
		                 json_of_bits(vehicle.signals, hold_names, SIGNAL_COUNT),
		                 "part2_issued", json_member(row, "part2_issued"), "exported",
		                 json_member(row, "exported"), "has_card",
		                 json_flag(row, "has_card"), "has_national_data",
		                 json_flag(row, "has_national_data"));
	}
	vehicle_free(&vehicle);
	return view;
}
