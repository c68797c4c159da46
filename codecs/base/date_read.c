/* Dates as people and spreadsheets spell them. */
#include "base/date_read.h"

#include <vrx/text.h>

#include "base/ascii.h"
#include "base/fold.h"

/* Digits that stand alone, or at the end of eight, are a year only within these. */
enum {
	FIRST_YEAR = 1800,
	LAST_YEAR = 2199,
};

struct piece {
	int number;    /* of a name, its month */
	size_t digits; /* 0 for a name */
};

/*
 * By the first letters of its name in English, German, French, Dutch, Danish, Italian or Spanish.
 */
static int month_named(struct vrx_span word)
{
	static const char *const starts[12][6] = {
		{ "JAN", "GEN", "ENE" },
		{ "FEB", "FEV" },
		{ "MAR", "MAA", "MRT", "MRZ" },
		{ "APR", "AVR", "ABR" },
		{ "MAY", "MAI", "MEI", "MAJ", "MAG" },
		{ "JUN", "JUIN", "GIU" },
		{ "JUL", "JUIL", "LUG" },
		{ "AUG", "AOU", "AGO" },
		{ "SEP", "SET" },
		{ "OCT", "OKT", "OTT" },
		{ "NOV" },
		{ "DEC", "DEZ", "DIC" },
	};
	struct folded folded = fold_start(word);
	int month = -1;

	for (int m = 0; m < 12; m++) {
		for (const char *const *start = starts[m]; *start != NULL; start++)
			month = strncmp(folded.start, *start, strlen(*start)) == 0 ? m + 1 : month;
	}

	/* The Finnish November and the Baltic months would pass for others. */
	bool false_friend = strncmp(folded.start, "MARR", 4) == 0 || folded.len > 10;

	return false_friend ? -1 : month;
}

static bool is_separator(uint8_t c)
{
	return c == ' ' || c == '.' || c == '/' || c == '-' || c == ',';
}

static struct piece take_piece(struct vrx_span *in)
{
	while (in->len > 0 && is_separator(in->ptr[0]))
		vrx_span_cut(in, 1);

	bool numeric = in->len > 0 && ascii_is_digit(in->ptr[0]);
	size_t n = 0;

	while (n < in->len && !is_separator(in->ptr[n]) && ascii_is_digit(in->ptr[n]) == numeric)
		n++;

	struct vrx_span word = vrx_span_cut(in, n);

	return (struct piece){ numeric ? ascii_number(word) : month_named(word), numeric ? n : 0 };
}

/* Nothing, a closing point, or a time of day such as a spreadsheet adds. */
static bool ends_date(struct vrx_span rest)
{
	vrx_span_skip(&rest, ".");
	return rest.len == 0 ||
	       (rest.len > 4 && (rest.ptr[0] == ' ' || rest.ptr[0] == 'T') &&
	        ascii_is_digit(rest.ptr[1]) && (rest.ptr[2] == ':' || rest.ptr[3] == ':'));
}

static vrx_date make(struct piece year, int month, int day, vrx_date latest)
{
	if (year.digits == 4)
		return vrx_date_make(year.number, month, day);
	if (year.digits != 2 || latest == 0)
		return 0;

	int full = latest / 1000000 * 100 + year.number;

	return vrx_date_make(full * 10000 + month * 100 + day > latest ? full - 100 : full, month,
	                     day);
}

static bool is_year(int number)
{
	return number >= FIRST_YEAR && number <= LAST_YEAR;
}

/* No month is 18 to 21, so YYYYMMDD is never taken for DDMMYYYY, nor the other way round. */
static struct vrx_date_reading read_eight_digits(int digits)
{
	int year = digits % 10000, first = digits / 1000000, second = digits / 10000 % 100;
	vrx_date iso = vrx_date_make(digits / 10000, digits / 100 % 100, digits % 100);

	if (!is_year(year))
		return (struct vrx_date_reading){ iso, iso, false };
	return (struct vrx_date_reading){ vrx_date_make(year, second, first),
		                          vrx_date_make(year, first, second), false };
}

struct vrx_date_reading vrx_date_read(struct vrx_span text, vrx_date latest)
{
	struct vrx_span rest = vrx_span_trim(text);
	struct piece first = take_piece(&rest);

	if (first.digits == 8 && ends_date(rest))
		return read_eight_digits(first.number);

	vrx_date certain = 0;
	bool dotted = rest.len > 0 && rest.ptr[0] == '.';
	struct piece second = take_piece(&rest), third = take_piece(&rest);
	struct vrx_date_reading reading = { .short_year = first.digits != 4 && third.digits == 2 };

	if (!ends_date(rest) || second.digits > 2 || third.digits == 0 || first.number < 0 ||
	    first.number > 9999 || second.number < 0)
		return (struct vrx_date_reading){ 0 };
	if (first.digits == 4)
		certain = vrx_date_make(first.number, second.number, third.number);
	else if (first.digits == 0 && second.digits > 0)
		certain = make(third, first.number, second.number, latest);
	else if (first.digits > 0)
		certain = make(third, second.number, first.number, latest);

	/* Nobody writes the month first with points. */
	bool either = first.digits > 0 && first.digits <= 2 && second.digits > 0 && !dotted;

	reading.day_first = certain;
	reading.month_first = either ? make(third, first.number, second.number, latest) : certain;
	return reading;
}

static vrx_date make_partial(int year, int month, int day)
{
	return is_year(year) && month >= 0 && month <= 12 && day == 0 ? year * 10000 + month * 100
	                                                              : 0;
}

static vrx_date partial_of_eight_digits(int digits)
{
	if (is_year(digits % 10000))
		return make_partial(digits % 10000, digits / 10000 % 100, digits / 1000000);
	return make_partial(digits / 10000, digits / 100 % 100, digits % 100);
}

vrx_date date_read_partial(struct vrx_span text)
{
	struct vrx_span rest = vrx_span_trim(text);
	struct piece p[3] = { 0 };
	size_t count = 0;

	while (count < VRX_COUNT(p) && !ends_date(rest))
		p[count++] = take_piece(&rest);
	if (count == 0 || !ends_date(rest))
		return 0;
	if (count == 1 && p[0].digits == 8)
		return partial_of_eight_digits(p[0].number);
	if (p[0].digits == 4)
		return make_partial(p[0].number, p[1].number, p[2].number);
	if (count == 2)
		return make_partial(p[1].number, p[0].number, 0);

	/* 05.00.1974 is a day without a month, but 05/00/1974 is May in American order. */
	if (p[1].number == 0 && memchr(text.ptr, '/', text.len) != NULL)
		return make_partial(p[2].number, p[0].number, 0);
	return make_partial(p[2].number, p[1].number, p[0].number);
}

struct vrx_date_text date_format_partial(vrx_date date)
{
	struct vrx_date_text out = vrx_date_format(date);

	if (date % 100 == 0)
		out.text[date % 10000 == 0 ? strlen("YYYY") : strlen("YYYY-MM")] = '\0';
	return out;
}
