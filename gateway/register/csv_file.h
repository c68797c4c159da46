/* A register or a list of notices that is being read: what its headers mean, and what was noticed.
 */
#ifndef REGISTER_CSV_FILE_H
#define REGISTER_CSV_FILE_H

#include <vrx/field.h>
#include <vrx/state.h>

#include "register/csv_reader.h"

enum column_kind {
	COLUMN_IGNORED,
	COLUMN_FIELD,
	COLUMN_ID,
	COLUMN_SIGNALS,
	COLUMN_PART2_ISSUED,
	COLUMN_NEW_PLATE,
	COLUMN_WITHDRAWN_ON,
};

struct heading {
	enum column_kind kind;
	const struct vrx_field
		*field; /* also for a list's own columns: the one that they read like */
	char key[VRX_KEY_SIZE];
	const char *text; /* as it was written */
};

enum date_order {
	ORDER_UNKNOWN,
	ORDER_DAY_FIRST,
	ORDER_MONTH_FIRST,
};

enum remark_kind {
	REMARK_TITLE,
	REMARK_TOTAL,
	REMARK_UNLIKELY_VIN,
	REMARK_UNLIKELY_DATE,
	REMARK_DAY_NUMBER,
	REMARK_UNNAMED_CELL,
	REMARK_UNENDED,
	REMARK_KINDS,
};

/* What is no error, but must not pass in silence. */
struct remark {
	size_t count;
	struct vrx_error first; /* names its line */
};

/*
 * Start it with the sheet's descriptor and encoding, `today`, and any `order` that the user gave.
 */
struct csv_file {
	struct sheet sheet;
	vrx_date today;
	enum date_order order;
	bool is_list; /* of notices, and not a register */

	size_t header_line, count;
	struct heading *headings;
	size_t named, vin_column; /* named: the columns up to the last that has a heading */
	size_t width, width_line; /* the cells of the first whole row, and its line */
	size_t cut_signals_line;  /* the last line, if the file stops in its cell of signals */
	struct remark remarks[REMARK_KINDS];
	size_t order_line;      /* the row that settled the order, if one did */
	size_t short_year_line; /* the first row with a year of two digits */
	bool order_sought;
	struct vrx_arena arena;
};

/* Finds the separator and the header, which is the first row with a column E. */
VRX_MUST_USE bool csv_file_open(struct csv_file *csv, struct vrx_error *err);
void csv_file_free(struct csv_file *csv);
bool csv_file_has(const struct csv_file *csv, enum column_kind kind, const char *key);
bool heading_is(const struct heading *h, enum column_kind kind, const char *key);

VRX_PRINTF(4)
void csv_file_remark(struct csv_file *csv, enum remark_kind kind, size_t line, const char *format,
                     ...);

/* Whether a row is to be read as a vehicle: no title, no header and no total. */
bool csv_file_is_data(struct csv_file *csv, const struct row *row);

typedef void note_handler(void *context, const char *message);

/* Finds the encoding and the header, and tells of what is guessed or left out. */
VRX_MUST_USE bool csv_file_begin(struct csv_file *csv, const char *encoding,
                                 const struct vrx_state *state, note_handler *note, void *context,
                                 struct vrx_error *err);

/* After the last row: all that was noticed on the way. */
void csv_file_tell_remarks(const struct csv_file *csv, note_handler *note, void *context);

#endif
