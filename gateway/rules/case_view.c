#include "rules/case_view.h"

#include "rules/actions.h"
#include "rules/case_holds.h"
#include "rules/deadlines.h"
#include "rules/letters.h"

static json_t *allowed_actions(const struct case_file *c, const struct circumstances *at)
{
	const struct action *action;
	json_t *names = json_array();
	struct problem unused;

	for (size_t i = 0; (action = action_at(i)) != NULL; i++) {
		if (action_allowed(action, c, at, &unused))
			names = json_plus(names, json_string(action->name));
	}
	return names;
}

static json_t *explanations(const struct case_file *c, struct holds holds)
{
	json_t *object = json_object();

	EACH_HOLD (hold, holds) {
		const struct hold_kind *kind = &hold_kinds[hold];
		const char *note = hold_note(c, hold);
		bool by_letter = c->channel == BY_LETTER && kind->by_letter != NULL;

		object = json_with(object, kind->name,
		                   json_sprintf("%s%s%s",
		                                by_letter ? kind->by_letter : kind->explanation,
		                                note ? " " : "", note ? note : ""));
	}
	return object;
}

static json_t *history_without_detail(const json_t *history)
{
	json_t *array = json_array();

	for (size_t i = 0; i < json_array_size(history); i++) {
		json_t *entry = json_copy(json_array_get(history, i));

		json_object_del(entry, "detail");
		array = json_plus(array, entry);
	}
	return array;
}

static json_t *deadlines(const struct case_file *c)
{
	return json_pack("{s:o, s:o, s:o}", "notify_by", json_of_date(c->notify_by),
	                 "request_return_by", json_of_date(c->request_return_by), "keep_until",
	                 json_of_date(c->keep_until));
}

static json_t *return_of(const struct case_file *c)
{
	if (c->return_requested_on == 0)
		return json_null();
	return json_pack("{s:o, s:b, s:o, s:s?}", "requested_on",
	                 json_of_date(c->return_requested_on), "late", return_was_late(c),
	                 "returned_on", json_of_date(c->returned_on), "tracking", c->tracking);
}

static json_t *status_of(const struct case_file *c)
{
	if (c->checked_at == 0)
		return json_null();
	return json_pack("{s:o, s:O, s:o, s:o*}", "checked_at", json_of_instant(c->checked_at),
	                 "differs", c->differs, "part2_issued", json_of_knowledge(c->part2_issued),
	                 "recorded", c->channel == BY_LETTER ? json_true() : NULL);
}

json_t *case_view(const struct case_file *c, const struct circumstances *at, bool personal)
{
	struct holds standing = holds_standing(c, at);
	json_t *view = json_pack(
		"{s:s, s:s, s:s, s:s, s:s, s:s, s:s?, s:s?, s:s?, s:s?, s:s, s:O, s:s?}", "id",
		c->id, "role", side_names[c->role], "peer", c->peer, "state", state_names[c->state],
		"confirmation", confirmation_names[c->confirmation], "vin", c->vin, "plate",
		c->plate, "document", c->document, "new_plate", c->new_plate, "vehicle", c->vehicle,
		"part2", part2_names[c->part2], "parts", c->parts, "verdict",
		json_text(json_array_get(c->parts, 0), "verdict"));

	view = json_with(view, "channel", json_string(channel_names[c->channel]));
	view = json_with(view, "letters", letters_view(c));
	view = json_with(view, "holds", json_of_holds(standing));
	view = json_with(view, "hold_reasons", explanations(c, standing));
	view = json_with(view, "overridden", json_of_holds(c->overridden));
	view = json_with(view, "status", status_of(c));
	view = json_with(view, "created_at", json_of_instant(c->created_at));
	view = json_with(view, "withdrawn_on", json_of_date(c->withdrawn_on));
	view = json_with(view, "notified_on", json_of_date(c->notified_on));
	view = json_with(view, "deadlines", deadlines(c));
	view = json_with(view, "due", json_of_date(case_due(c)));
	view = json_with(view, "return", return_of(c));
	view = json_with(view, "actions", allowed_actions(c, at));
	if (personal)
		view = json_with(view, "applicant",
		                 c->applicant ? json_pack("{s:s}", "name", c->applicant)
		                              : json_null());
	return json_with(view, "history",
	                 personal ? json_incref(c->history) : history_without_detail(c->history));
}
