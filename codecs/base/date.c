#include <stdio.h>
#include <time.h>

#include <vrx/date.h>

#include "base/ascii.h"

enum {
	SECONDS_A_DAY = 86400
};

static int days_in_month(int year, int month)
{
	static const int days[] = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 };
	bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	return month == 2 && leap ? 29 : days[month - 1];
}

vrx_date vrx_date_make(int year, int month, int day)
{
	if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 ||
	    day > days_in_month(year, month))
		return 0;
	return year * 10000 + month * 100 + day;
}

/* Takes `width` digits and then `separator`; -1 if they are not there. */
static int take_number(struct vrx_span *in, size_t width, const char *separator)
{
	struct vrx_span digits;

	if (!vrx_span_take(in, width, &digits) || !vrx_span_skip(in, separator))
		return -1;
	return ascii_number(digits);
}

static vrx_date parse(struct vrx_span text, const char *separator)
{
	int year = take_number(&text, 4, separator);
	int month = take_number(&text, 2, separator);
	int day = take_number(&text, 2, "");

	return text.len == 0 ? vrx_date_make(year, month, day) : 0;
}

vrx_date vrx_date_parse(struct vrx_span text)
{
	return parse(text, "-");
}

vrx_date vrx_date_parse_compact(struct vrx_span text)
{
	return parse(text, "");
}

struct vrx_date_text vrx_date_format(vrx_date date)
{
	struct vrx_date_text out = { "0000-00-00" };

	for (int i = 9; i >= 0; i--) {
		if (out.text[i] == '0') {
			out.text[i] = (char)('0' + date % 10);
			date /= 10;
		}
	}
	return out;
}

static int64_t midnight(vrx_date date)
{
	struct tm tm = { .tm_year = date / 10000 - 1900,
		         .tm_mon = date / 100 % 100 - 1,
		         .tm_mday = date % 100 };

	return timegm(&tm);
}

static struct tm calendar(int64_t seconds)
{
	time_t instant = (time_t)seconds;
	struct tm tm = { 0 };

	gmtime_r(&instant, &tm);
	return tm;
}

vrx_date vrx_date_of(int64_t seconds)
{
	struct tm tm = calendar(seconds);

	return vrx_date_make(tm.tm_year + 1900, tm.tm_mon + 1, tm.tm_mday);
}

vrx_date vrx_date_add_days(vrx_date date, int days)
{
	return vrx_date_of(midnight(date) + (int64_t)days * SECONDS_A_DAY);
}

vrx_date vrx_date_add_months(vrx_date date, int months)
{
	int total = date / 10000 * 12 + date / 100 % 100 - 1 + months;

	if (total < 0)
		return 0;

	int year = total / 12, month = total % 12 + 1, last = days_in_month(year, month);

	return vrx_date_make(year, month, date % 100 < last ? date % 100 : last);
}

int vrx_date_weekday(vrx_date date)
{
	return (calendar(midnight(date)).tm_wday + 6) % 7 + 1;
}

struct vrx_date_text vrx_instant_format(int64_t milliseconds)
{
	struct vrx_date_text out = vrx_date_format(vrx_date_of(milliseconds / 1000));
	unsigned of_day = (unsigned)(milliseconds % (SECONDS_A_DAY * INT64_C(1000)));

	snprintf(out.text + 10, sizeof(out.text) - 10, "T%02u:%02u:%02u.%03uZ", of_day / 3600000,
	         of_day / 60000 % 60, of_day / 1000 % 60, of_day % 1000);
	return out;
}

bool vrx_instant_parse(struct vrx_span text, int64_t *milliseconds)
{
	struct vrx_span day;

	if (!vrx_span_take(&text, 10, &day) || !vrx_span_skip(&text, "T"))
		return false;

	vrx_date date = vrx_date_parse(day);
	int64_t hour = take_number(&text, 2, ":");
	int64_t minute = take_number(&text, 2, ":");
	int64_t second = take_number(&text, 2, "");
	int fraction = 0;

	if (vrx_span_skip(&text, ".")) {
		for (int weight = 100; text.len > 0 && ascii_is_digit(text.ptr[0]); weight /= 10) {
			fraction += weight * (text.ptr[0] - '0');
			vrx_span_cut(&text, 1);
		}
	}
	if (date == 0 || hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 ||
	    second > 60 || !(vrx_span_skip(&text, "Z") || vrx_span_skip(&text, "+00:00")) ||
	    text.len > 0)
		return false;
	*milliseconds = (midnight(date) + hour * 3600 + minute * 60 + second) * 1000 + fraction;
	return true;
}
