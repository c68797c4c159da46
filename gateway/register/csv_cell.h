/* Cells of the CSV that vrx writes. A spreadsheet must never take one for a formula. */
#ifndef REGISTER_CSV_CELL_H
#define REGISTER_CSV_CELL_H

#include <vrx/bytes.h>

/* Appends a cell of a row, after a comma unless it is the first. A formula gets a ' before it. */
void cell_write(struct vrx_buf *row, size_t column, struct vrx_span text);

/* Appends a whole row, with its line end. */
void row_write(struct vrx_buf *out, const struct vrx_span *cells, size_t count);

/* A cell's text without edge blanks, without that ', and without a spreadsheet's own ="...". */
struct vrx_span cell_read(struct vrx_span cell);

#endif
