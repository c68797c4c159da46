#ifndef BASE_DATE_READ_H
#define BASE_DATE_READ_H

#include <vrx/date.h>

/*
 * Reads a date without a day, such as 1971, 19710000, 1974-06, 06/1974 or 00.06.1974. The result
 * has 00 for what is not known, and is 0 for any other text.
 */
vrx_date date_read_partial(struct vrx_span text);

/* 1971, 1974-06 or 2019-05-02: ISO 8601, with as much as is known. */
struct vrx_date_text date_format_partial(vrx_date date);

#endif
