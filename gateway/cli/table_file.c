#include "cli/table_file.h"

#include <unistd.h>

#include "runtime/files.h"

enum {
	MAX_BAD_ROWS = 20 /* that are named */
};

bool table_file_open(struct table_file *file, const struct args *args, struct vrx_error *err)
{
	static const char *const orders[] = {
		[ORDER_DAY_FIRST] = "dmy", [ORDER_MONTH_FIRST] = "mdy"
	};
	int order;

	file->path = args->words.items[0];
	file->csv.sheet.fd = -1;
	if (!arg_choice(args, "date-order", orders, VRX_COUNT(orders), &order, err))
		return false;
	file->csv.order = (enum date_order)order;
	return file_open_seekable(file->path, &file->csv.sheet.fd, err);
}

void table_file_close(struct table_file *file)
{
	if (file->csv.sheet.fd >= 0)
		close(file->csv.sheet.fd);
	csv_file_free(&file->csv);
}

void table_file_note(void *file, const char *message)
{
	print_notice(NULL, path_of("%s: %s", ((struct table_file *)file)->path, message).text);
}

bool table_file_begin(struct table_file *file, const struct args *args,
                      const struct vrx_state *state, struct vrx_error *err)
{
	return csv_file_begin(&file->csv, arg(args, "encoding"), state, table_file_note, file, err);
}

bool table_file_read(struct table_file *file, row_visitor *visit, void *context,
                     struct vrx_error *err)
{
	file->rows = 0;
	memset(file->csv.remarks, 0, sizeof(file->csv.remarks));

	bool ok = sheet_read(&file->csv.sheet, visit, context, err);

	progress_end(&file->progress);
	return ok;
}

bool table_file_counts(struct table_file *file, const struct row *row)
{
	if (!csv_file_is_data(&file->csv, row))
		return false;
	if (++file->rows % 1024 == 0)
		progress_show(&file->progress, file->rows, 0);
	return true;
}

void table_file_name_bad_row(struct table_file *file, size_t line, const char *why)
{
	progress_end(&file->progress);
	if (++file->bad_rows <= MAX_BAD_ROWS)
		fprintf(stderr, "%s: line %zu: %s\n", file->path, line, why);
}

bool table_file_is_sound(const struct table_file *file, struct vrx_error *err)
{
	return file->bad_rows == 0 ||
	       vrx_fail(err, VRX_MALFORMED, "%zu of %zu rows are bad", file->bad_rows, file->rows);
}

bool table_file_refuse(const struct table_file *file, struct vrx_error *err)
{
	return vrx_fail(err, err->fault, "%s: %s. Nothing was imported", file->path, err->message);
}
