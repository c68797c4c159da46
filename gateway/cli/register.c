#include <unistd.h>

#include "cli/site.h"
#include "register/csv_cell.h"
#include "runtime/system.h"
#include "store/register_bulk.h"

enum {
	MAX_BAD_ROWS = 20 /* that are named */
};

struct run {
	const char *path;
	struct csv_file csv;
	struct import *import;
	struct csv_vehicle vehicle;
	struct progress progress;
	size_t rows, bad_rows;
};

static void note(void *run, const char *message)
{
	print_notice(NULL, path_of("%s: %s", ((struct run *)run)->path, message).text);
}

/* After a bad row the rest is only checked, so that one run names them all. */
static enum onward take_row(void *context, const struct row *row, struct vrx_error *err)
{
	struct run *run = context;
	struct vrx_error why;

	if (!csv_file_is_data(&run->csv, row))
		return GO_ON;
	if (++run->rows % 1024 == 0)
		progress_show(&run->progress, run->rows, 0);
	if (csv_vehicle_read(&run->csv, row, &run->vehicle, &why))
		return run->bad_rows > 0 || import_add(run->import, row->line, &run->vehicle, err)
		               ? GO_ON
		               : FAILED;
	progress_end(&run->progress);
	if (++run->bad_rows <= MAX_BAD_ROWS)
		fprintf(stderr, "%s: line %zu: %s\n", run->path, row->line, why.message);
	return GO_ON;
}

static bool import_once(struct run *run, struct site *site, bool staged,
                        struct import_result *result, struct vrx_error *err)
{
	run->rows = 0;
	memset(run->csv.remarks, 0, sizeof(run->csv.remarks));
	run->import = import_begin(vrx_buf_text(&site->conninfo), &run->csv, staged, err);

	bool ok = run->import != NULL && sheet_read(&run->csv.sheet, take_row, run, err) &&
	          (run->bad_rows == 0 || vrx_fail(err, VRX_MALFORMED, "%zu of %zu rows are bad",
	                                          run->bad_rows, run->rows)) &&
	          import_commit(run->import, site->operator, result, err);

	progress_end(&run->progress);
	import_free(run->import);
	return ok;
}

static void print_losses(struct run *run, const struct import_result *result)
{
	static const char *const what[LOSS_COUNT] = {
		[LOST_SIGNAL] = "lost a signal",
		[LOST_VIN] = "got another VIN",
		[LOST_UPDATES] = "lost their updates, as the names or numbers under them changed",
	};

	for (int i = 0; i < LOSS_COUNT; i++) {
		if (result->losses[i] > 0)
			note(run, path_of("%lld of the vehicles %s", (long long)result->losses[i],
			                  what[i])
			                  .text);
	}
}

static bool import_file(struct run *run, const struct args *args, struct site *site,
                        struct vrx_error *err)
{
	struct import_result result = { 0 };

	if (!csv_file_begin(&run->csv, arg(args, "encoding"), site->config.state, note, run, err) ||
	    !(import_once(run, site, false, &result, err) ||
	      (result.again && import_once(run, site, true, &result, err))))
		return vrx_fail(err, err->fault, "%s: %s. Nothing was imported", run->path,
		                err->message);
	csv_file_tell_remarks(&run->csv, note, run);
	print_losses(run, &result);
	printf("%zu vehicles: %lld added, %lld changed\n", run->rows, (long long)result.added,
	       (long long)result.changed);
	return true;
}

static enum exit_status run_import(struct args *args, struct vrx_error *err)
{
	static const char *const orders[] = {
		[ORDER_DAY_FIRST] = "dmy", [ORDER_MONTH_FIRST] = "mdy"
	};
	struct run run = { args->words.items[0], .csv.sheet.fd = -1, .progress.unit = "vehicles" };
	struct site site = { 0 };
	int order;
	bool ok = arg_choice(args, "date-order", orders, VRX_COUNT(orders), &order, err);

	run.csv.order = (enum date_order)order;
	ok = ok && file_open_seekable(run.path, &run.csv.sheet.fd, err) &&
	     site_open(&site, config_path(args), false, err) && import_file(&run, args, &site, err);
	if (run.csv.sheet.fd >= 0)
		close(run.csv.sheet.fd);
	csv_vehicle_free(&run.vehicle);
	csv_file_free(&run.csv);
	site_close(&site);
	return status_of(ok);
}

struct output {
	struct vrx_buf line;
	struct progress progress;
};

static enum onward print_row(void *context, const struct row *row, struct vrx_error *err)
{
	struct output *out = context;

	vrx_buf_resize(&out->line, 0);
	row_write(&out->line, row->cells, row->count);
	print_bytes(vrx_buf_span(&out->line));
	if (row->line % 1024 == 0)
		progress_show(&out->progress, row->line, 0);
	return vrx_buf_check(&out->line, err) &&
	                       (!ferror(stdout) || file_fail(err, "standard output"))
	               ? GO_ON
	               : FAILED;
}

static enum exit_status run_export(struct args *args, struct vrx_error *err)
{
	struct output out = { .progress.unit = "vehicles" };
	struct site site = { 0 };
	bool ok =
		site_open(&site, config_path(args), false, err) &&
		export_register(vrx_buf_text(&site.conninfo), site.operator, print_row, &out, err);

	progress_end(&out.progress);
	vrx_buf_free(&out.line);
	site_close(&site);
	return status_of(ok);
}

const struct command register_import_command = {
	"register import",
	"FILE [--config FILE]",
	"Add and change vehicles from CSV, all or nothing.",
	1,
	1,
	run_import,
	.options =
		(const struct option_spec[]){
			CONFIG_OPTION,
			{ "encoding", "NAME",
	                  "of a file that does not mark its own, such as windows-1250", 0 },
			{ "date-order", "ORDER", "dmy or mdy, for dates such as 01/02/2024", 0 },
			{ 0 },
		},
};

const struct command register_export_command = {
	"register export",
	"[--config FILE]",
	"Print the register as CSV.",
	0,
	0,
	run_export,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
