/* The gateway's tables, for programs that show or take what is in them. */
#include <vrx/state.h>

#include "api/handlers.h"
#include "rules/actions.h"
#include "rules/messages.h"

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

static json_t *describe_members(const struct action *action)
{
	static const char *const types[] = {
		[SHORT_TEXT] = "text", [LONG_TEXT] = "text",       [TEXTS] = "texts",
		[DAY] = "date",        [SWITCH] = "boolean",       [YES_OR_NO] = "boolean-or-null",
		[ONE_OF] = "choice",   [SIGNAL_NAMES] = "signals", [HOLD_NAMES] = "holds",
		[PART2_CARD] = "card", [PART2_FIELDS] = "fields",
	};
	json_t *members = json_array();

	for (const struct taken *taken = action->takes; taken->member != NO_MEMBER; taken++) {
		const struct member_kind *kind = &member_kinds[taken->member];

		members = json_plus(
			members, json_pack("{s:s, s:s, s:b, s:s, s:o*}", "name", kind->name, "type",
		                           types[kind->type], "required", taken->need == REQUIRED,
		                           "label", kind->label, "choices",
		                           kind->type == ONE_OF ? member_choices(kind) : NULL));
	}
	return members;
}

static json_t *describe_actions(void)
{
	json_t *actions = json_array();
	const struct action *a;

	for (size_t i = 0; (a = action_at(i)) != NULL; i++) {
		json_t *states = json_array();

		for (int state = 0; state < STATE_COUNT; state++)
			states = a->in[state] ? json_plus(states, json_string(state_names[state]))
			                      : states;
		actions = json_plus(
			actions,
			json_pack("{s:s, s:s, s:b, s:o, s:o, s:s, s:s, s:b}", "name", a->name,
		                  "role", a->side == EITHER_SIDE ? "either" : side_names[a->side],
		                  "opens_case", a->opens_case, "states", states, "members",
		                  describe_members(a), "title", a->title, "explanation",
		                  a->explanation, "main", a->is_main));
	}
	return actions;
}

static json_t *describe_messages(void)
{
	static const char *const senders[] = { [ANY_PEER] = "any",
		                               [THE_NEW_STATE] = "new",
		                               [THE_FORMER_STATE] = "former",
		                               [THE_RECEIVER] = "answer" };
	json_t *messages = json_array();

	for (enum vrx_message_type type = 0; type < VRX_MESSAGE_TYPE_COUNT; type++)
		messages = json_plus(
			messages, json_pack("{s:s, s:s, s:b}", "name", vrx_message_type_name(type),
		                            "from", senders[message_kinds[type].from], "opens_case",
		                            message_kinds[type].opens_case));
	return messages;
}

static json_t *describe_holds(void)
{
	json_t *holds = json_array();

	for (const struct hold_kind *kind = hold_kinds; kind < hold_kinds + HOLD_COUNT; kind++)
		holds = json_plus(holds,
		                  json_pack("{s:s, s:s, s:b}", "name", kind->name, "explanation",
		                            kind->explanation, "overridable", !kind->is_final));
	return holds;
}

static json_t *describe_signals(void)
{
	struct signals all;

	for (int signal = 0; signal < SIGNAL_COUNT; signal++)
		all.has[signal] = true;
	return json_of_signals(all);
}

static json_t *describe_events(void)
{
	json_t *events = json_array();

	for (const struct event_kind *kind = event_kinds; kind < event_kinds + EVENT_TYPE_COUNT;
	     kind++) {
		if (!kind->is_remark)
			events = json_plus(events, json_pack("{s:s, s:s}", "name", kind->name,
			                                     "meaning", kind->meaning));
	}
	return events;
}

/* Their names and defaults, never their values. */
static json_t *describe_settings(void)
{
	json_t *settings = json_array();
	struct setting_name s;

	for (size_t i = 0; config_setting_at(i, &s); i++)
		settings = json_plus(settings, json_pack("{s:s, s:s, s:s?}", "section", s.section,
		                                         "name", s.name, "default", s.preset));
	return settings;
}

void get_reference(struct call *call)
{
	call_answer_json(call, 200,
	                 json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "fields",
	                           describe_fields(), "states", describe_states(), "actions",
	                           describe_actions(), "messages", describe_messages(), "holds",
	                           describe_holds(), "signals", describe_signals(), "events",
	                           describe_events(), "settings", describe_settings()));
}
