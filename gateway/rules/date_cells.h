/* The dates in a register's table. */
#ifndef RULES_DATE_CELLS_H
#define RULES_DATE_CELLS_H

#include "rules/listing.h"

bool is_date_column(const struct heading *h);

/* Turns a cell into ISO 8601, which then lies in `room`, or empties it if it is a placeholder. */
VRX_MUST_USE bool date_cell_read(struct listing *listing, const struct heading *h, size_t line,
                                 struct vrx_span *text, struct vrx_date_text *room,
                                 struct vrx_error *err);

#endif
