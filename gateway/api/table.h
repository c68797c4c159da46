/* Rows of JSON as CSV. */
#ifndef API_TABLE_H
#define API_TABLE_H

#include "runtime/json.h"

#define MEDIA_CSV "text/csv; charset=utf-8"

/* `columns` are members' names with blanks between. */
void table_write_header(struct vrx_buf *out, const char *columns);
void table_write_rows(struct vrx_buf *out, const char *columns, const json_t *rows);

#endif
