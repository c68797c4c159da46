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

static bool read_day(const struct step *step, const json_t *given, const char *name, enum need need,
                     vrx_date *day, struct problem *problem)
{
	if (given == NULL && need == REQUIRED)
		return refuse_input(problem, "\"%s\" is needed", name);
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

json_t *member_choices(const struct member_kind *kind)
{
	json_t *choices = json_array();

	for (const char *rest = kind->option_value; *rest != '\0'; rest += *rest == '|') {
		choices = json_plus(choices, json_stringn(rest, strcspn(rest, "|")));
		rest += strcspn(rest, "|");
	}
	return choices;
}

static bool read_choice(const json_t *given, const struct member_kind *kind, enum need need,
                        const char **word, struct problem *problem)
{
	json_t *choices = member_choices(kind);
	bool known = given == NULL && need == OPTIONAL;

	for (size_t i = 0; i < json_array_size(choices); i++)
		known |= json_equal(json_array_get(choices, i), given);
	json_decref(choices);
	*word = json_string_value(given);
	return known ||
	       refuse_input(problem, "\"%s\" must be one of %s", kind->name, kind->option_value);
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
		return read_day(step, given, kind->name, need, value, problem);
	case HOLD_NAMES:
		return read_holds(given, kind->name, value, problem);
	case ONE_OF:
		return read_choice(given, kind, need, value, problem);
	case SIGNAL_NAMES:
		return signals_from_json(given, value) ||
		       refuse_input(problem, "\"%s\" is a list out of %s", kind->name,
		                    all_signals().text);
	case SWITCH:
		*(bool *)value = json_is_true(given);
		break;
	case YES_OR_NO:
		*(enum knowledge *)value = given == NULL         ? UNKNOWN
		                           : json_is_true(given) ? KNOWN_YES
		                                                 : KNOWN_NO;
		break;
	default:
		*(json_t **)value = given;
		return true;
	}
	return given == NULL || json_is_boolean(given) ||
	       refuse_input(problem, "\"%s\" must be true or false", kind->name);
}
