/* A register as a table: what its headers mean, and what a row says of a vehicle. */
#ifndef RULES_LISTING_H
#define RULES_LISTING_H

#include <vrx/field.h>

#include "runtime/sheet.h"

enum column_kind {
	COLUMN_IGNORED,
	COLUMN_FIELD,
	COLUMN_ID,
	COLUMN_SIGNALS,
	COLUMN_PART2_ISSUED,
};

struct heading {
	enum column_kind kind;
	const struct vrx_field *field;
	char key[VRX_KEY_SIZE];
	const char *text; /* as it was written */
};

enum date_order {
	ORDER_UNKNOWN,
	ORDER_DAY_FIRST,
	ORDER_MONTH_FIRST,
};

enum remark_kind {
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
struct listing {
	struct sheet sheet;
	vrx_date today;
	enum date_order order;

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
VRX_MUST_USE bool listing_open(struct listing *listing, struct vrx_error *err);
void listing_free(struct listing *listing);
bool listing_has(const struct listing *listing, enum column_kind kind, const char *key);
bool heading_is(const struct heading *h, enum column_kind kind, const char *key);

VRX_PRINTF(4)
void listing_remark(struct listing *listing, enum remark_kind kind, size_t line, const char *format,
                    ...);

/* Whether a row is to be read as a vehicle: no title, no header and no total. */
bool listing_is_data(struct listing *listing, const struct row *row);

/* Start it as { 0 }, and use it for row after row. */
struct listed {
	struct vrx_buf id, vin_key, plate_key, document_key;
	struct vrx_buf fields; /* a JSON object */
	unsigned signals;
	int part2_issued; /* -1 if not told */
};

/* An error names the column. */
VRX_MUST_USE bool listing_read(struct listing *listing, const struct row *row,
                               struct listed *vehicle, struct vrx_error *err);
void listed_free(struct listed *vehicle);

#endif
