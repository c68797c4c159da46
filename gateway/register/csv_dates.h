/* The dates in a register's table. */
#ifndef REGISTER_CSV_DATES_H
#define REGISTER_CSV_DATES_H

#include "register/csv_file.h"

bool is_date_column(const struct heading *h);

/* Turns a cell into ISO 8601, which then lies in `room`, or empties it if it is a placeholder. */
VRX_MUST_USE bool date_cell_read(struct csv_file *csv, const struct heading *h, size_t line,
                                 struct vrx_span *text, struct vrx_date_text *room,
                                 struct vrx_error *err);

#endif
