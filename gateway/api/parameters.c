/* The parameters of a call's query. */
#include <errno.h>
#include <stdlib.h>
#include <time.h>

#include <vrx/text.h>

#include "api/call.h"
#include "register/lookup_key.h"
#include "rules/messages.h"

const char *call_parameter(const struct call *call, const char *name)
{
	const char *value = json_text(call->query, name);

	return value != NULL && value[0] != '\0' ? value : NULL;
}

/* Out of memory, it gives a key that matches nothing rather than no filter at all. */
const char *call_lookup_key(struct call *call, const char *name)
{
	const char *key = lookup_key(&call->request->arena, call_parameter(call, name));

	return key != NULL || call_parameter(call, name) == NULL ? key : "";
}

bool call_choice(const struct call *call, const char *name, const char *const *choices,
                 size_t count, const char **value, struct problem *problem)
{
	struct vrx_buf list = { 0 };

	*value = call_parameter(call, name);
	if (*value == NULL || vrx_name_index(choices, count, *value) >= 0)
		return true;
	for (size_t i = 0; i < count; i++)
		vrx_buf_printf(&list, "%s%s",
		               i == 0          ? ""
		               : i + 1 < count ? ", "
		                               : " or ",
		               choices[i]);
	problem_set(problem, 400, "bad-request", "\"%s\" must be %s", name, vrx_buf_text(&list));
	vrx_buf_free(&list);
	return false;
}

bool call_state(const struct call *call, const char *name, const char **value,
                struct problem *problem)
{
	const struct vrx_state *state = vrx_state_by_code(call_parameter(call, name));

	*value = state ? state->code : NULL;
	return state != NULL || call_parameter(call, name) == NULL ||
	       refuse_input(problem, "\"%s\" must be a state's code, such as NL", name);
}

bool call_date(const struct call *call, const char *name, const char **value,
               struct problem *problem)
{
	*value = call_parameter(call, name);
	return *value == NULL || vrx_date_parse(vrx_str(*value)) != 0 ||
	       refuse_input(problem, "\"%s\" must be a date as YYYY-MM-DD", name);
}

bool call_message_kind(const struct call *call, const char **type, const char **direction,
                       struct problem *problem)
{
	static const char *const directions[] = { "in", "out" };
	const char *types[VRX_MESSAGE_TYPE_COUNT];
	size_t count = 0;

	for (enum vrx_message_type t = 0; t < VRX_MESSAGE_TYPE_COUNT; t++) {
		if (message_kinds[t].from != THE_RECEIVER)
			types[count++] = vrx_message_type_name(t);
	}
	return call_choice(call, "type", types, count, type, problem) &&
	       call_choice(call, "direction", directions, VRX_COUNT(directions), direction,
	                   problem);
}

static int64_t local_midnight(vrx_date date)
{
	struct tm tm = { .tm_year = date / 10000 - 1900,
		         .tm_mon = date / 100 % 100 - 1,
		         .tm_mday = date % 100,
		         .tm_isdst = -1 };

	return (int64_t)mktime(&tm) * 1000;
}

/* RFC 3339. A '+' that was not escaped has become a blank by now, and is understood. */
static bool parse_instant(const char *text, int64_t *instant)
{
	size_t len = strlen(text);
	const char *zone = len > 6 && len < 48 ? text + len - 6 : "Z";
	char in_utc[48];

	if (strchr("+- ", zone[0]) == NULL || zone[3] != ':')
		return vrx_instant_parse(vrx_str(text), instant);
	snprintf(in_utc, sizeof(in_utc), "%.*sZ", (int)(len - 6), text);
	if (strspn(zone + 1, "0123456789:") != 5 || !vrx_instant_parse(vrx_str(in_utc), instant))
		return false;
	*instant -= (zone[0] == '-' ? -60000 : 60000) *
	            (strtol(zone + 1, NULL, 10) * 60 + strtol(zone + 4, NULL, 10));
	return true;
}

bool call_instant(struct call *call, const char *name, bool to_end, const char **value,
                  struct problem *problem)
{
	const int64_t last = INT64_C(253402300799999); /* of the year 9999 */
	const char *text = call_parameter(call, name);
	vrx_date date = vrx_date_parse(vrx_str(text));
	int64_t instant;

	*value = NULL;
	if (text == NULL)
		return true;
	if (date != 0)
		instant = local_midnight(date + to_end);
	else if (!parse_instant(text, &instant))
		return refuse_input(problem, "\"%s\" must be 2026-01-31 or 2026-01-31T12:00:00Z",
		                    name);
	instant = instant < 0 ? 0 : instant > last ? last : instant;
	*value = vrx_arena_string(&call->request->arena, vrx_str(vrx_instant_format(instant).text));
	return *value != NULL || refuse_no_memory(problem);
}

bool call_number(const struct call *call, const char *name, int64_t least, int64_t most,
                 int64_t *value, struct problem *problem)
{
	const char *text = call_parameter(call, name);
	char *end;

	if (text == NULL)
		return true;
	errno = 0;
	*value = strtoll(text, &end, 10);
	return (errno == 0 && *end == '\0' && *value >= least && *value <= most) ||
	       refuse_input(problem, "\"%s\" must be a whole number from %lld to %lld", name,
	                    (long long)least, (long long)most);
}

bool call_switch(const struct call *call, const char *name, bool *value, struct problem *problem)
{
	static const char *const choices[] = { "true", "false" };
	const char *text;

	if (!call_choice(call, name, choices, VRX_COUNT(choices), &text, problem))
		return false;
	if (text != NULL)
		*value = text[0] == 't';
	return true;
}

bool call_page(const struct call *call, struct page *page, struct problem *problem)
{
	static const char *const orders[] = { "asc", "desc" };
	int64_t limit = DEFAULT_LIMIT;
	const char *order;

	if (!call_number(call, "limit", 1, INT32_MAX, &limit, problem) ||
	    !call_choice(call, "order", orders, VRX_COUNT(orders), &order, problem))
		return false;
	*page = (struct page){ call_parameter(call, "after"),
		               limit < MAX_LIMIT ? (int)limit : MAX_LIMIT,
		               order != NULL && order[0] == 'd' };
	return page->after == NULL || page_is_cursor(page->after) ||
	       refuse_input(problem, "\"after\" must be the \"next\" of an earlier page");
}
