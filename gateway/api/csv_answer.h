/* Rows of JSON as CSV. */
#ifndef API_CSV_ANSWER_H
#define API_CSV_ANSWER_H

#include "runtime/json.h"

#define MEDIA_CSV "text/csv; charset=utf-8"

/* `columns` are members' names with blanks between. */
void csv_answer_header(struct vrx_buf *out, const char *columns);
void csv_answer_rows(struct vrx_buf *out, const char *columns, const json_t *rows);

#endif
