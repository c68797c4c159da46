#include "rules/members.h"

enum {
	MAX_REASONS = 20
};

#define AS_ROW(id, name, type, option, value, label)                                               \
	[MEMBER_##id] = { #name, type, offsetof(struct arguments, name), option, value, label },
#define AS_NAME(id, name, type, option, value, label) #name,

const struct member_kind member_kinds[MEMBER_END] = { MEMBERS(AS_ROW) };

bool members_are_known(json_t *body, struct problem *problem)
{
	return check_members(body, "an action", (const char *const[]){ MEMBERS(AS_NAME) NULL },
	                     problem);
}

static bool read_texts(struct step *step, const json_t *given, const char *name,
                       struct vrx_items *texts, struct problem *problem)
{
	size_t count = json_is_array(given) ? json_array_size(given) : 1;

	if (count < 1 || count > MAX_REASONS)
		return refuse_input(problem, "\"%s\" takes 1 to %d texts", name, MAX_REASONS);
	for (size_t i = 0; i < count; i++) {
		const char *text;

		if (!argument_text(json_is_array(given) ? json_array_get(given, i) : given, name,
		                   MAX_TEXT, REQUIRED, &text, problem))
			return false;
		vrx_items_add(&step->message.arena, texts, NULL, text);
	}
	return true;
}

static bool read_day(const struct step *step, const json_t *given, const char *name, vrx_date *day,
                     struct problem *problem)
{
	*day = given ? vrx_date_parse(json_span(given)) : step->at.today;
	return (*day != 0 && *day <= step->at.today) ||
	       refuse_input(problem, "\"%s\" must be a day as YYYY-MM-DD, and not in the future",
	                    name);
}

/* A name that is no hold covers nothing. */
static bool read_holds(const json_t *given, const char *name, struct holds *holds,
                       struct problem *problem)
{
	if (given == NULL)
		*holds = ALL_HOLDS;
	else
		holds_from_json(given, holds);
	return given == NULL || json_is_array(given) ||
	       refuse_input(problem, "\"%s\" must be a list of the holds' names", name);
}

bool member_read(struct step *step, const json_t *body, enum member member, enum need need,
                 struct arguments *into, struct problem *problem)
{
	const struct member_kind *kind = &member_kinds[member];
	json_t *given = json_member(body, kind->name);
	void *value = (char *)into + kind->offset;

	switch (kind->type) {
	case SHORT_TEXT:
		return argument_text(given, kind->name, MAX_NAME, need, value, problem);
	case LONG_TEXT:
		return argument_text(given, kind->name, MAX_TEXT, need, value, problem);
	case TEXTS:
		return read_texts(step, given, kind->name, value, problem);
	case DAY:
		return read_day(step, given, kind->name, value, problem);
	case HOLD_NAMES:
		return read_holds(given, kind->name, value, problem);
	case SWITCH:
		*(bool *)value = json_is_true(given);
		return given == NULL || json_is_boolean(given) ||
		       refuse_input(problem, "\"%s\" must be true or false", kind->name);
	default:
		*(json_t **)value = given;
		return true;
	}
}
