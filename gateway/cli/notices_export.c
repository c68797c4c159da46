/* Our list of notices for another state. None is recorded as sent before all are written. */
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/notices_options.h"
#include "cli/notices_queue.h"
#include "register/csv_cell.h"
#include "runtime/files.h"
#include "store/notices.h"

#define OUTPUT "standard output"

enum {
	PIPE_POLL_MILLISECONDS = 20
};

struct run {
	struct site site;
	struct queue queue;
	const char *to, *reference; /* without a reference nothing is recorded */

	struct vrx_buf text;
	struct strings unsent; /* the cases whose notices were printed and are to be recorded */
	struct vrx_arena arena;
	struct progress progress;
	size_t printed, recorded;
};

static void write_notice(struct run *run, const struct listed_notice *n)
{
	struct vrx_date_text date = vrx_date_format(n->withdrawn_on);
	const struct vrx_span cells[] = { vrx_str(n->vin), vrx_str(n->plate), vrx_str(n->document),
		                          vrx_str(n->new_plate), vrx_str(date.text) };

	row_write(&run->text, cells, VRX_COUNT(cells));
	if (run->reference != NULL && n->is_unsent)
		strings_add(&run->arena, &run->unsent,
		            vrx_arena_string(&run->arena, vrx_str(n->case_id)));
	run->printed++;
}

static bool print_page(struct run *run, const struct notice_page *page, struct vrx_error *err)
{
	EACH (listed_notice, notice, page->items)
		write_notice(run, notice);
	if (run->text.failed || run->arena.failed)
		return vrx_no_memory(err);
	print_bytes(vrx_buf_span(&run->text));
	vrx_buf_resize(&run->text, 0);
	return (fflush(stdout) == 0 && !ferror(stdout)) || file_fail(err, OUTPUT);
}

static bool print_list(struct run *run, struct vrx_error *err)
{
	const struct listed_notice *last = NULL;
	struct storage storage = { 0 };
	struct notice_page page;
	bool ok;

	vrx_buf_puts(&run->text, "E,A,document-number,new_plate,withdrawn_on\r\n");
	do {
		struct txn *txn = txn_new(run->site.db);

		if (last == NULL)
			store_audit(txn, run->site.operator, "notices-exported", run->to,
			            run->reference);
		store_list_notices(txn, run->to, run->reference, last);
		ok = wait_for_notice_page(txn, &page, &storage, err) && print_page(run, &page, err);
		last = ok && page.items.count > 0 ? &page.items.items[page.items.count - 1] : NULL;
	} while (last != NULL);
	storage_free(&storage);
	return ok;
}

/* A short list fits into a pipe whole, so writing it proves nothing about the reader. */
static bool await_reader(struct vrx_error *err)
{
	struct pollfd output = { .fd = STDOUT_FILENO };
	int unread;

	while (ioctl(STDOUT_FILENO, FIONREAD, &unread) == 0) {
		if (unread == 0)
			return true;
		if (output.revents != 0)
			return vrx_fail(err, VRX_DEVICE,
			                OUTPUT ": the pipe was closed before all was read");
		(void)poll(&output, 1, PIPE_POLL_MILLISECONDS);
	}
	return file_fail(err, OUTPUT);
}

static bool await_output(const struct stat *output, struct vrx_error *err)
{
	if (S_ISFIFO(output->st_mode))
		return await_reader(err);
	return !S_ISREG(output->st_mode) || fsync(STDOUT_FILENO) == 0 || file_fail(err, OUTPUT);
}

/* A clerk may have recorded the notice since it was printed. */
static bool take_result(void *context, const struct job *job, struct vrx_error *err)
{
	struct run *run = context;

	if (job->problem.status != 0)
		return strcmp(job->problem.code, "no-letters") == 0 ||
		       vrx_fail(err, VRX_DEVICE, "case %s: %s", job->order.case_id,
		                job->problem.detail);
	progress_show(&run->progress, ++run->recorded, run->unsent.count);
	return true;
}

static bool record_sent(struct run *run, struct vrx_error *err)
{
	bool ok = true;

	for (size_t i = 0; ok && i < run->unsent.count; i++) {
		struct job job = { .order = { .case_id = run->unsent.items[i],
			                      .action = &notice_dispatch_action,
			                      .body = json_pack("{s:s}", "reference",
			                                        run->reference) } };

		ok = queue_add(&run->queue, &job, err);
	}
	ok = ok && queue_drain(&run->queue, err);
	progress_end(&run->progress);
	return ok ||
	       vrx_fail(
		       err, err->fault,
		       "%s. The list is whole, but not all of it is recorded; run this again with the same reference",
		       err->message);
}

static bool send_list(struct run *run, const struct stat *output, struct vrx_error *err)
{
	if (!check_reference(run->reference, "record-sent", err) ||
	    !queue_open(&run->queue, &run->site, err))
		return false;
	if (!print_list(run, err) || !await_output(output, err))
		return vrx_fail(err, err->fault, "%s. Nothing was recorded as sent", err->message);
	if (!record_sent(run, err))
		return false;
	fprintf(stderr, "%zu notices: %zu recorded as sent, %zu recorded before\n", run->printed,
	        run->recorded, run->printed - run->recorded);
	return true;
}

/* The output is looked at first: if it is closed, the next file to be opened takes its place. */
static enum exit_status run_export(struct args *args, struct vrx_error *err)
{
	struct run run = { .queue = { take_result, .context = &run },
		           .reference = arg(args, "record-sent"),
		           .progress.unit = "notices recorded" };
	struct stat output;
	bool ok = (fstat(STDOUT_FILENO, &output) == 0 || file_fail(err, OUTPUT)) &&
	          site_open(&run.site, config_path(args), false, err) &&
	          arg_other_state(args, "to", &run.site, &run.to, err) &&
	          (run.reference ? send_list(&run, &output, err) : print_list(&run, err));

	queue_close(&run.queue);
	vrx_arena_free(&run.arena);
	vrx_buf_free(&run.text);
	site_close(&run.site);
	return status_of(ok);
}

const struct command notices_export_command = {
	"notices export",
	"--to STATE [--record-sent REFERENCE] [--config FILE]",
	"Print the unsent withdrawal notices to a state as CSV.",
	0,
	0,
	run_export,
	.options =
		(const struct option_spec[]){
			CONFIG_OPTION,
			{ "to", "STATE", "the former state, with which we work by letter", 0 },
			{ "record-sent", "REFERENCE",
	                  "record them as sent, once the whole list is written", 0 },
			{ 0 },
		},
};
