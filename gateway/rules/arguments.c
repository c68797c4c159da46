#include "rules/arguments.h"

#include <vrx/text.h>

bool argument_text(const json_t *value, const char *name, size_t most, enum need need,
                   const char **text, struct problem *problem)
{
	struct vrx_span span = json_span(value);

	*text = NULL;
	if (value != NULL && !json_is_string(value))
		return refuse_input(problem, "\"%s\" must be a string", name);
	if (vrx_span_trim(span).len == 0)
		return need == OPTIONAL || refuse_input(problem, "\"%s\" is needed", name);
	if (!vrx_xml_can_carry(span))
		return refuse_input(problem, "\"%s\" holds a control character", name);
	if (count_characters(span) > most)
		return refuse_input(problem, "\"%s\" passes the limit of %zu characters", name,
		                    most);
	*text = json_string_value(value);
	return true;
}

bool argument(const json_t *body, const char *name, size_t most, enum need need, const char **text,
              struct problem *problem)
{
	return argument_text(json_member(body, name), name, most, need, text, problem);
}

bool check_members(json_t *body, const char *what, const char *const *known,
                   struct problem *problem)
{
	size_t count = 0;
	const char *key;
	json_t *value;

	while (known[count] != NULL)
		count++;
	json_object_foreach (body, key, value) {
		if (vrx_name_index(known, count, key) < 0)
			return refuse_input(problem, "%s has no member \"%.40s\"", what, key);
	}
	return true;
}
