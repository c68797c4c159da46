#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/site.h"
#include "runtime/cell.h"
#include "runtime/system.h"
#include "store/bulk.h"

enum {
	MAX_BAD_ROWS = 20 /* that are named */
};

struct run {
	const char *path;
	struct listing listing;
	struct import *import;
	struct listed vehicle;
	struct progress progress;
	size_t rows, bad_rows;
};

/* The file is read more than once, so a pipe is first copied to a file that has no name. */
static bool open_input(const char *path, int *fd, struct vrx_error *err)
{
	int source = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	const char *chosen = getenv("TMPDIR"), *temporary = chosen ? chosen : "/var/tmp";
	struct stat status;
	char block[65536];
	ssize_t got = -1;

	*fd = source;
	if (source < 0 || fstat(source, &status) != 0)
		return file_fail(err, path);
	if (S_ISREG(status.st_mode))
		return true;
	*fd = open(temporary, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	while (*fd >= 0 && (got = read(source, block, sizeof(block))) > 0 &&
	       write(*fd, block, (size_t)got) == got)
		continue;

	bool ok = got == 0 || file_fail(err, *fd >= 0 && got < 0 ? path : temporary);

	close(source);
	return ok;
}

#define note(run, ...)                                                                             \
	print_notice(NULL, path_of("%s: %s", (run)->path, path_of(__VA_ARGS__).text).text)

static bool open_listing(struct run *run, const struct args *args, const struct vrx_state *state,
                         struct vrx_error *err)
{
	struct listing *listing = &run->listing;

	listing->today = clock_today();
	if (!sheet_detect_encoding(&listing->sheet, arg(args, "encoding"), state->code_page, err) ||
	    !listing_open(listing, err))
		return false;
	if (listing->sheet.encoding == state->code_page)
		note(run, "the file is not UTF-8, and is read as %s; --encoding names another",
		     state->code_page);
	for (size_t i = 0; i < listing->count; i++) {
		struct vrx_error name;

		vrx_error_set(&name, VRX_MALFORMED, "%.60s", listing->headings[i].text);
		if (listing->headings[i].kind == COLUMN_IGNORED && name.message[0] != '\0')
			note(run, "the column \"%s\" is no code that vrx knows, and is left out",
			     name.message);
	}
	return true;
}

/* After a bad row the rest is only checked, so that one run names them all. */
static enum onward take_row(void *context, const struct row *row, struct vrx_error *err)
{
	struct run *run = context;
	struct vrx_error why;

	if (!listing_is_data(&run->listing, row))
		return GO_ON;
	if (++run->rows % 1024 == 0)
		progress_show(&run->progress, run->rows, 0);
	if (listing_read(&run->listing, row, &run->vehicle, &why))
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
	memset(run->listing.remarks, 0, sizeof(run->listing.remarks));
	run->import = import_begin(vrx_buf_text(&site->conninfo), &run->listing, staged, err);

	bool ok = run->import != NULL && sheet_read(&run->listing.sheet, take_row, run, err) &&
	          (run->bad_rows == 0 || vrx_fail(err, VRX_MALFORMED, "%zu of %zu rows are bad",
	                                          run->bad_rows, run->rows)) &&
	          import_commit(run->import, site->operator, result, err);

	progress_end(&run->progress);
	import_free(run->import);
	return ok;
}

static void print_remarks(const struct run *run)
{
	for (int kind = 0; kind < REMARK_KINDS; kind++) {
		const struct remark *remark = &run->listing.remarks[kind];

		if (remark->count == 1)
			note(run, "%s", remark->first.message);
		else if (remark->count > 1)
			note(run, "%s (and %zu more like it)", remark->first.message,
			     remark->count - 1);
	}
}

static void print_losses(const struct run *run, const struct import_result *result)
{
	static const char *const what[LOSS_COUNT] = {
		[LOST_SIGNAL] = "lost a signal",
		[LOST_VIN] = "got another VIN",
		[LOST_UPDATES] = "lost their updates, as the names or numbers under them changed",
	};

	for (int i = 0; i < LOSS_COUNT; i++) {
		if (result->losses[i] > 0)
			note(run, "%lld of the vehicles %s", (long long)result->losses[i], what[i]);
	}
}

static bool import_file(struct run *run, const struct args *args, struct site *site,
                        struct vrx_error *err)
{
	const struct listing *listing = &run->listing;
	struct import_result result = { 0 };

	if (!open_listing(run, args, site->config.state, err) ||
	    !(import_once(run, site, false, &result, err) ||
	      (result.again && import_once(run, site, true, &result, err))))
		return vrx_fail(err, err->fault, "%s: %s. Nothing was imported", run->path,
		                err->message);
	if (listing->order_line != 0)
		note(run, "dates are read with the %s first, as line %zu has it",
		     listing->order == ORDER_DAY_FIRST ? "day" : "month", listing->order_line);
	if (listing->short_year_line != 0)
		note(run,
		     "years of two digits, as in line %zu, are taken to be within the last hundred",
		     listing->short_year_line);
	print_remarks(run);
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
	struct run run = { args->words.items[0], .listing.sheet.fd = -1,
		           .progress.unit = "vehicles" };
	struct site site = { 0 };
	int order;
	bool ok = arg_choice(args, "date-order", orders, VRX_COUNT(orders), &order, err);

	run.listing.order = (enum date_order)order;
	ok = ok && open_input(run.path, &run.listing.sheet.fd, err) &&
	     site_open(&site, config_path(args), false, err) && import_file(&run, args, &site, err);
	if (run.listing.sheet.fd >= 0)
		close(run.listing.sheet.fd);
	listed_free(&run.vehicle);
	listing_free(&run.listing);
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
	for (size_t i = 0; i < row->count; i++)
		cell_write(&out->line, i, row->cells[i]);
	vrx_buf_puts(&out->line, "\r\n");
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
	(const struct option_spec[]){
		CONFIG_OPTION,
		{ "encoding", "NAME", "of a file that does not mark its own, such as windows-1250",
	          0 },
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
	(const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
