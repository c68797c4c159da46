#include "rules/calendar.h"

#include <stdio.h>

#include <vrx/state.h>
#include <vrx/text.h>

struct holiday {
	const char *state;
	vrx_date date; /* without a year if it is on the same day each year */
};

enum {
	WORD_SIZE = 32,
	DAY_WORDS = 3, /* as in "26 March 2027" */
	FIRST_DAY = 19000101,
};

static bool skip_separator(struct vrx_span *line)
{
	if (line->len > 0 && strchr(" \t,;|\"'", line->ptr[0]) != NULL)
		return vrx_span_cut(line, 1).len > 0;
	return vrx_span_skip(line, "\u00A0");
}

/* Blanks, commas and semicolons all separate, so that a spreadsheet can save the file. */
static void take_word(struct vrx_span *line, char word[WORD_SIZE])
{
	size_t n = 0;

	while (skip_separator(line))
		continue;
	for (struct vrx_span rest = *line; rest.len > 0 && !skip_separator(&rest); n++)
		vrx_span_cut(&rest, 1);
	snprintf(word, WORD_SIZE, "%.*s", (int)n, n > 0 ? (const char *)line->ptr : "");
	vrx_span_cut(line, n);
}

/* MM-DD, or DD.MM. except where dates are written from the year down. */
static vrx_date read_yearly(const char *text, const struct vrx_state *state)
{
	bool year_first = strcmp(state->code, "HU") == 0 || strcmp(state->code, "LT") == 0;
	char in_leap_year[WORD_SIZE + 8];

	if (strchr(text, '.') == NULL || year_first) {
		snprintf(in_leap_year, sizeof(in_leap_year), "2000-%s", text);
		return vrx_date_parse(vrx_str(in_leap_year)) % 10000;
	}
	snprintf(in_leap_year, sizeof(in_leap_year), "%s.2000", text);
	return vrx_date_read(vrx_str(in_leap_year), 0).day_first % 10000;
}

/* Takes a date with its year, in as many words as it has. Otherwise it takes nothing. */
static struct vrx_date_reading take_date(struct vrx_span *line)
{
	char words[DAY_WORDS * WORD_SIZE + 1] = "", word[WORD_SIZE];
	struct vrx_span rest = *line;

	for (int i = 0; i < DAY_WORDS; i++) {
		size_t len = strlen(words);

		take_word(&rest, word);
		snprintf(words + len, sizeof(words) - len, "%s ", word);

		struct vrx_date_reading r = vrx_date_read(vrx_str(words), 0);

		if (r.day_first >= FIRST_DAY || r.month_first >= FIRST_DAY) {
			*line = rest;
			return r;
		}
	}
	return (struct vrx_date_reading){ 0 };
}

static bool take_day(struct vrx_span *line, const struct vrx_state *state, vrx_date *date,
                     struct vrx_error *err)
{
	struct vrx_span rest = *line;
	char day[WORD_SIZE];

	take_word(&rest, day);
	*date = read_yearly(day, state);

	/* The name after MM-DD may begin with a year. */
	bool is_yearly = *date != 0 && strchr(day, '.') == NULL;
	struct vrx_date_reading r = is_yearly ? (struct vrx_date_reading){ 0 } : take_date(line);

	if (r.day_first != 0 && r.month_first != 0 && r.day_first != r.month_first)
		return vrx_fail(
			err, VRX_MALFORMED,
			"day and month cannot be told apart in \"%s\"; write it as YYYY-MM-DD",
			day);
	if (r.day_first != 0 || r.month_first != 0)
		*date = r.day_first ? r.day_first : r.month_first;
	else
		*line = rest;
	if (strlen(day) == 5 && strspn(day, "0123456789") == 5)
		return vrx_fail(
			err, VRX_MALFORMED,
			"\"%s\" looks like a spreadsheet's day number; write it as YYYY-MM-DD",
			day);
	return *date != 0 || vrx_fail(err, VRX_MALFORMED,
	                              "\"%s\" is not YYYY-MM-DD or, for every year, MM-DD", day);
}

/* A second day, or the end of a range, would be lost as part of the name. */
static bool check_name(struct vrx_span name, const struct vrx_state *state, vrx_date date,
                       struct vrx_error *err)
{
	static const char *const links[] = { "-",   "\xE2\x80\x93", "..", "to", "bis",
		                             "au",  "t/m",          "+",  "&",  "/",
		                             "and", "und",          "u.", "et", "en",
		                             "og",  "och",          "e",  "y",  "i" };
	char word[WORD_SIZE];

	do
		take_word(&name, word);
	while (VRX_NAME_INDEX(links, word) >= 0);

	struct vrx_date_reading r = vrx_date_read(vrx_str(word), 0);
	vrx_date second = r.day_first ? r.day_first : read_yearly(word, state);

	return second == 0 || second % 10000 == date % 10000 ||
	       vrx_fail(err, VRX_MALFORMED, "\"%s\" is a second day; give each its own line", word);
}

/* A header, or a spreadsheet's "sep=;". */
static bool is_heading(const struct calendar *calendar, struct vrx_span line)
{
	for (size_t i = 0; i < line.len; i++) {
		if (line.ptr[i] >= '0' && line.ptr[i] <= '9')
			return false;
	}
	return calendar->count == 0;
}

static bool read_line(struct calendar *calendar, struct vrx_span line, struct vrx_error *err)
{
	char code[WORD_SIZE];
	vrx_date date;

	take_word(&line, code);
	if (code[0] == '\0' || code[0] == '#' || vrx_text_alike(vrx_str(code), vrx_str("state")))
		return true;

	const struct vrx_state *state = vrx_state_by_code(code);

	if (state == NULL)
		return (is_heading(calendar, vrx_str(code)) && is_heading(calendar, line)) ||
		       vrx_fail(
			       err, VRX_MALFORMED,
			       "\"%s\" is not a state's code, such as DE; a line has the state, the day and any name, in this order",
			       code);
	if (!take_day(&line, state, &date, err) || !check_name(line, state, date, err))
		return false;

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

	/* The holidays' names are not read, so any code page will do. */
	bool ok = vrx_text_decode(&text, saved, vrx_is_utf8(saved) ? NULL : "ISO-8859-1", err);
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
