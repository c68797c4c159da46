/* Reading CSV as spreadsheets save it, in constant memory. */
#ifndef REGISTER_CSV_READER_H
#define REGISTER_CSV_READER_H

#include <vrx/bytes.h>

/* The descriptor must be seekable. It may be read several times, and by several readers at once. */
struct sheet {
	int fd;
	const char *encoding; /* an iconv name */
	size_t start;         /* after any byte-order mark */
	char separator;
};

/*
 * Sets the encoding: what the file marks, else `given`, else UTF-8 if it is that, else `fallback`.
 * A file that is mostly UTF-8, but not all, is an error that names the line.
 */
VRX_MUST_USE bool sheet_detect_encoding(struct sheet *sheet, const char *given,
                                        const char *fallback, struct vrx_error *err);

struct row {
	size_t line; /* on which it begins */
	size_t count;
	const struct vrx_span *cells; /* UTF-8, after cell_read */
	size_t bytes_read;
	bool misquoted; /* a quotation mark that is not doubled leaves in doubt where a cell ends */
	bool unended;   /* the file stops in its last cell, and may have been cut there */
};

enum onward {
	GO_ON,
	ENOUGH,
	FAILED,
};

/* Calls `visit` for each row that is not empty. */
typedef enum onward row_visitor(void *context, const struct row *row, struct vrx_error *err);
VRX_MUST_USE bool sheet_read(const struct sheet *sheet, row_visitor *visit, void *context,
                             struct vrx_error *err);

#endif
