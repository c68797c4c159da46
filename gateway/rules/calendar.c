#include "rules/calendar.h"

#include <stdio.h>

#include <vrx/state.h>
#include <vrx/text.h>

struct holiday {
	const char *state;
	vrx_date date; /* without a year if it is on the same day each year */
};

static vrx_date parse_day(const char *text)
{
	char in_leap_year[40];

	if (strlen(text) != strlen("MM-DD"))
		return vrx_date_parse(vrx_str(text));
	snprintf(in_leap_year, sizeof(in_leap_year), "2000-%s", text);
	return vrx_date_parse(vrx_str(in_leap_year)) % 10000;
}

/* Blanks, commas and semicolons all separate, so that a spreadsheet can save the file. */
static void take_word(struct vrx_span *line, char word[32])
{
	static const char separators[] = " \t,;\"";
	size_t n = 0;

	while (line->len > 0 && strchr(separators, line->ptr[0]) != NULL)
		vrx_span_cut(line, 1);
	while (n < line->len && strchr(separators, line->ptr[n]) == NULL)
		n++;
	snprintf(word, 32, "%.*s", (int)n, n > 0 ? (const char *)line->ptr : "");
	vrx_span_cut(line, n);
}

static bool read_line(struct calendar *calendar, struct vrx_span line, struct vrx_error *err)
{
	char code[32], day[32];

	take_word(&line, code);
	take_word(&line, day);
	if (code[0] == '\0' || code[0] == '#' || vrx_text_alike(vrx_str(code), vrx_str("state")))
		return true;

	const struct vrx_state *state = vrx_state_by_code(code);
	vrx_date date = parse_day(day);

	if (state == NULL)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a state's code, such as DE",
		                code);
	if (date == 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "\"%s\" is not YYYY-MM-DD or, for every year, MM-DD", day);

	struct holiday *holidays = vrx_arena_grow(&calendar->arena, calendar->holidays,
	                                          calendar->count, sizeof(*holidays));

	if (holidays == NULL)
		return vrx_no_memory(err);
	calendar->holidays = holidays;
	holidays[calendar->count++] = (struct holiday){ state->code, date };
	return true;
}

bool calendar_read(struct calendar *calendar, struct vrx_span saved, struct vrx_error *err)
{
	struct vrx_buf text = { 0 };

	/* Only the holidays' names can be beyond ASCII, and they are not read. */
	bool ok = vrx_text_decode(&text, saved, "ISO-8859-1", err);
	struct vrx_span rest = vrx_buf_span(&text);

	for (int number = 1; ok && rest.len > 0; number++) {
		struct vrx_span line = vrx_span_cut(&rest, strcspn((const char *)rest.ptr, "\r\n"));

		if (!vrx_span_skip(&rest, "\r\n"))
			vrx_span_cut(&rest, 1);
		ok = read_line(calendar, line, err) || vrx_fail_in(err, "line %d", number);
	}
	vrx_buf_free(&text);
	return ok;
}

void calendar_free(struct calendar *calendar)
{
	vrx_arena_free(&calendar->arena);
	*calendar = (struct calendar){ 0 };
}

int calendar_last_year(const struct calendar *calendar, const char *state)
{
	int last = 0;

	for (size_t i = 0; i < calendar->count; i++) {
		const struct holiday *h = &calendar->holidays[i];

		if (strcmp(h->state, state) == 0 && h->date / 10000 > last)
			last = h->date / 10000;
	}
	return last;
}

static bool is_working_day(const struct calendar *calendar, const char *state, vrx_date date)
{
	for (size_t i = 0; i < calendar->count; i++) {
		const struct holiday *h = &calendar->holidays[i];

		if ((h->date == date || h->date == date % 10000) && strcmp(h->state, state) == 0)
			return false;
	}
	return vrx_date_weekday(date) <= 5;
}

/* Article 3(1) and (2)(c) give the day; Article 3(4) moves it to the next working day. */
vrx_date period_end(const struct calendar *calendar, const char *state, vrx_date event, int months)
{
	vrx_date end = vrx_date_add_months(event, months);

	for (int moved = 0; moved < 31 && !is_working_day(calendar, state, end); moved++)
		end = vrx_date_add_days(end, 1);
	return end;
}
