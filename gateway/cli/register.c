#include "cli/site.h"
#include "cli/table_file.h"
#include "register/csv_cell.h"
#include "runtime/system.h"
#include "store/register_bulk.h"

struct run {
	struct table_file file;
	struct import *import;
	struct csv_vehicle vehicle;
};

/* After a bad row the rest is only checked, so that one run names them all. */
static enum onward take_row(void *context, const struct row *row, struct vrx_error *err)
{
	struct run *run = context;
	struct table_file *file = &run->file;
	struct vrx_error why;

	if (!table_file_counts(file, row))
		return GO_ON;
	if (csv_vehicle_read(&file->csv, row, &run->vehicle, &why))
		return file->bad_rows > 0 || import_add(run->import, row->line, &run->vehicle, err)
		               ? GO_ON
		               : FAILED;
	table_file_name_bad_row(file, row->line, why.message);
	return GO_ON;
}

static bool import_once(struct run *run, struct site *site, bool staged,
                        struct import_result *result, struct vrx_error *err)
{
	run->import = import_begin(vrx_buf_text(&site->conninfo), &run->file.csv, staged, err);

	bool ok = run->import != NULL && table_file_read(&run->file, take_row, run, err) &&
	          table_file_is_sound(&run->file, err) &&
	          import_commit(run->import, site->operator, result, err);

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
			table_file_note(&run->file, path_of("%lld of the vehicles %s",
			                                    (long long)result->losses[i], what[i])
			                                    .text);
	}
}

static bool import_file(struct run *run, const struct args *args, struct site *site,
                        struct vrx_error *err)
{
	struct import_result result = { 0 };

	if (!table_file_begin(&run->file, args, site->config.state, err) ||
	    !(import_once(run, site, false, &result, err) ||
	      (result.again && import_once(run, site, true, &result, err))))
		return table_file_refuse(&run->file, err);
	csv_file_tell_remarks(&run->file.csv, table_file_note, &run->file);
	print_losses(run, &result);
	printf("%zu vehicles: %lld added, %lld changed\n", run->file.rows, (long long)result.added,
	       (long long)result.changed);
	return true;
}

static enum exit_status run_import(struct args *args, struct vrx_error *err)
{
	struct run run = { .file.progress.unit = "vehicles" };
	struct site site = { 0 };
	bool ok = table_file_open(&run.file, args, err) &&
	          site_open(&site, config_path(args), false, err) &&
	          import_file(&run, args, &site, err);

	csv_vehicle_free(&run.vehicle);
	table_file_close(&run.file);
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
			ENCODING_OPTION,
			DATE_ORDER_OPTION,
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
