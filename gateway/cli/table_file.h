/* The CSV file that an import is given: its options, its notes and its bad rows. */
#ifndef CLI_TABLE_FILE_H
#define CLI_TABLE_FILE_H

#include "cli/command.h"
#include "cli/output.h"
#include "register/csv_file.h"

/* clang-format off */
#define ENCODING_OPTION \
	{ "encoding", "NAME", "of a file that does not mark its own, such as windows-1250", 0 }
#define DATE_ORDER_OPTION { "date-order", "ORDER", "dmy or mdy, for dates such as 01/02/2024", 0 }
/* clang-format on */

/* Start it with the unit of its progress, and for a list with `csv.is_list`. */
struct table_file {
	const char *path;
	struct csv_file csv;
	struct progress progress;
	size_t rows, bad_rows;
};

/* Opens the command's first word. Call table_file_close afterwards, also on failure. */
VRX_MUST_USE bool table_file_open(struct table_file *file, const struct args *args,
                                  struct vrx_error *err);
void table_file_close(struct table_file *file);

/* As csv_file_begin. */
VRX_MUST_USE bool table_file_begin(struct table_file *file, const struct args *args,
                                   const struct vrx_state *state, struct vrx_error *err);

/* One pass over the file, which counts its rows and remarks anew. */
VRX_MUST_USE bool table_file_read(struct table_file *file, row_visitor *visit, void *context,
                                  struct vrx_error *err);

/* Whether a row is data. If so, it is counted. */
bool table_file_counts(struct table_file *file, const struct row *row);

void table_file_name_bad_row(struct table_file *file, size_t line, const char *why);
note_handler table_file_note;

/* False if any row was bad. */
VRX_MUST_USE bool table_file_is_sound(const struct table_file *file, struct vrx_error *err);

/* Adds to an error the file's name and that nothing was imported, and is false. */
bool table_file_refuse(const struct table_file *file, struct vrx_error *err);

#endif
