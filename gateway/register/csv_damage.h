/* Whether a row of a register's table is whole, and is one vehicle. */
#ifndef REGISTER_CSV_DAMAGE_H
#define REGISTER_CSV_DAMAGE_H

#include "register/csv_file.h"
#include "register/signals.h"

/* Refuses a row in which a quotation mark has joined cells or rows. */
VRX_MUST_USE bool row_check_quotes(const struct csv_file *csv, const struct row *row,
                                   struct vrx_error *err);

/* The same, and that the row has a cell for each heading, and a VIN. */
VRX_MUST_USE bool row_check(struct csv_file *csv, const struct row *row, struct vrx_error *err);

/* A spreadsheet that took a long number for a quantity has lost its last digits: 1.23457E+16. */
VRX_MUST_USE bool cell_check_digits(struct vrx_span text, struct vrx_error *err);

#endif
