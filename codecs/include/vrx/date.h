/* Calendar dates and instants. libvrx never reads the clock: callers pass the time in. */
#ifndef VRX_DATE_H
#define VRX_DATE_H

#include <vrx/bytes.h>

/* A Gregorian date as the number YYYYMMDD, so that dates compare as numbers. 0 is no date. */
typedef int32_t vrx_date;

struct vrx_date_text {
	char text[32];
};

/* 0 if the calendar has no such day. Years run from 1 to 9999. */
vrx_date vrx_date_make(int year, int month, int day);

/* Reads YYYY-MM-DD; 0 for anything else. */
vrx_date vrx_date_parse(struct vrx_span text);

/* Reads YYYYMMDD, the form on a card; 0 for anything else. */
vrx_date vrx_date_parse_compact(struct vrx_span text);

/* The two are the same where the spelling leaves no doubt, and 0 where it gives no date. */
struct vrx_date_reading {
	vrx_date day_first, month_first;
	bool short_year;
};

/*
 * Reads 2019-05-02, 20190502, 02052019, 2.5.2019, 02/05/2019, "2 May 2019" and their like, with or
 * without a time. A year of two digits gives the last such date up to `latest`, or none if that is
 * 0.
 */
struct vrx_date_reading vrx_date_read(struct vrx_span text, vrx_date latest);

/* YYYY-MM-DD */
struct vrx_date_text vrx_date_format(vrx_date date);

vrx_date vrx_date_add_days(vrx_date date, int days);

/* The same day of the month, or the month's last day where there is no such day. */
vrx_date vrx_date_add_months(vrx_date date, int months);

/* 1 for Monday to 7 for Sunday. */
int vrx_date_weekday(vrx_date date);

/* The date in UTC of an instant in seconds since 1970. */
vrx_date vrx_date_of(int64_t seconds);

/* Instants in milliseconds since 1970, as YYYY-MM-DDThh:mm:ss.sssZ; the fraction is optional. */
struct vrx_date_text vrx_instant_format(int64_t milliseconds);
VRX_MUST_USE bool vrx_instant_parse(struct vrx_span text, int64_t *milliseconds);

#endif
