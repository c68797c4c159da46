/* The field table and the states, for programs that show or take certificate data. */
#include <vrx/state.h>

#include "api/handlers.h"

static json_t *labels_of(const struct vrx_field *row)
{
	if (row == NULL || row->labels[VRX_ENGLISH] == NULL)
		return json_null();
	return json_pack("{s:s, s:s, s:s, s:s}", "en", row->labels[VRX_ENGLISH], "de",
	                 row->labels[VRX_GERMAN], "fr", row->labels[VRX_FRENCH], "da",
	                 row->labels[VRX_DANISH]);
}

static const char *type_of(const struct vrx_field *row)
{
	switch (row->type) {
	case VRX_NUMBER:
		return "number";
	case VRX_DATE:
		return "date";
	case VRX_OWNERSHIP:
		return "ownership";
	default:
		return "text";
	}
}

/* The table has no row between a field and its group but the group's other members. */
static const struct vrx_field *group_of(size_t index)
{
	uint8_t depth = vrx_field_at(index)->depth;

	while (vrx_field_at(index)->depth >= depth)
		index--;
	return vrx_field_at(index);
}

static json_t *describe_fields(void)
{
	json_t *fields = json_array();
	const struct vrx_field *row;
	int part = 0;

	for (size_t i = 0; (row = vrx_field_at(i)) != NULL; i++) {
		const char *key = vrx_field_key(row);

		if (row->depth == 1)
			part = row->part;
		if (key == NULL || vrx_field_by_key(part, key) != row)
			continue;
		fields = json_plus(
			fields, json_pack("{s:s, s:i, s:s, s:s?, s:b, s:b, s:o, s:o}", "key", key,
		                          "part", part, "type", type_of(row), "unit", row->unit,
		                          "mandatory", (row->flags & VRX_MANDATORY) != 0, "update",
		                          vrx_field_is_update(row), "labels", labels_of(row),
		                          "group", labels_of(group_of(i))));
	}
	return fields;
}

static json_t *describe_states(void)
{
	json_t *states = json_array();
	const struct vrx_state *state;

	for (size_t i = 0; (state = vrx_state_at(i)) != NULL; i++)
		states = json_plus(states, json_pack("{s:s, s:s, s:s}", "code", state->code, "mark",
		                                     state->mark, "name", state->name));
	return states;
}

void get_reference(struct call *call)
{
	call_answer_json(
		call, 200,
		json_pack("{s:o, s:o}", "fields", describe_fields(), "states", describe_states()));
}
