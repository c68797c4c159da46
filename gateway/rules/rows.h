/* Whether a row of a register's table is whole, and is one vehicle. */
#ifndef RULES_ROWS_H
#define RULES_ROWS_H

#include "rules/listing.h"

/* Refuses a row in which a quotation mark has joined cells or rows. */
VRX_MUST_USE bool row_check_quotes(const struct listing *listing, const struct row *row,
                                   struct vrx_error *err);

/* The same, and that the row has a cell for each heading, and a VIN. */
VRX_MUST_USE bool row_check(struct listing *listing, const struct row *row, struct vrx_error *err);

#endif
