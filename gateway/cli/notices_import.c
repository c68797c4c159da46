/* Another state's list of notices. Every row is tried before the first is saved. */
#include <vrx/identifier.h>

#include "cli/notices_forecast.h"
#include "cli/notices_options.h"
#include "cli/notices_queue.h"
#include "cli/table_file.h"
#include "register/csv_notice.h"
#include "runtime/files.h"

enum pass {
	CHECKING,
	FORESEEING,
	SAVING,
};

enum fate {
	EXPORTED,
	TO_CLERK,
	KNOWN,
	WAITING, /* for a live register that did not answer */
	FATE_COUNT,
};

static const char *const fate_names[FATE_COUNT] = { "marked exported", "for a clerk",
	                                            "known already", "waiting for the register" };

struct run {
	struct site site;
	struct table_file file;
	struct queue queue;
	const char *from, *reference;

	enum pass pass;
	struct csv_notice notice;
	struct forecast forecast;
	size_t counts[FATE_COUNT];
};

static json_t *record_of(const struct run *run)
{
	const struct csv_notice *n = &run->notice;
	json_t *body =
		json_pack("{s:s, s:s, s:s, s:s, s:o, s:o}", "channel", channel_names[BY_LETTER],
	                  "record", "notice", "from", run->from, "reference", run->reference,
	                  "fields", json_loads(vrx_buf_text(&n->vehicle.fields), 0, NULL), "date",
	                  json_of_date(n->withdrawn_on));

	if (n->new_plate.len == 0)
		return body;
	return json_with(body, "new_plate",
	                 json_stringn((const char *)n->new_plate.ptr, n->new_plate.len));
}

/* Rows with the same VIN take turns, so that the first in the file is the first to claim it. */
static enum onward queue_row(void *context, const struct row *row, struct vrx_error *err)
{
	struct run *run = context;
	struct job job = { .order.is_trial = run->pass != SAVING, .line = row->line };
	struct vrx_error why;

	if (!table_file_counts(&run->file, row))
		return GO_ON;
	if (csv_notice_read(&run->file.csv, row, &run->notice, &why)) {
		job.order.body = record_of(run);
		vrx_identifier_shape(&job.subject, VRX_VIN,
		                     vrx_buf_span(&run->notice.vehicle.vin_key));
	} else {
		(void)refuse_input(&job.problem, "%s", why.message);
	}
	return queue_add(&run->queue, &job, err) ? GO_ON : FAILED;
}

static bool is_known_otherwise(const struct job *job)
{
	return job->problem.status != 0 && strcmp(job->problem.code, "recorded-otherwise") == 0;
}

static void print_fate(struct run *run, const struct job *job, enum fate fate)
{
	struct vrx_buf line = { 0 };

	vrx_buf_printf(&line, "line %zu: ", job->line);
	write_cell(&line, follow(job->order.body, "fields.E"));
	vrx_buf_printf(&line, ": %s", fate_names[fate]);
	if (fate == TO_CLERK) {
		vrx_buf_puts(&line, ": ");
		write_cell(&line, json_member(job->view, "holds"));
	}
	if (is_known_otherwise(job))
		vrx_buf_printf(&line, ": %s", job->problem.detail);
	else if (run->pass == SAVING)
		vrx_buf_printf(&line, " (case %s)", json_text(job->view, "id"));
	progress_end(&run->file.progress);
	puts(vrx_buf_text(&line));
	vrx_buf_free(&line);
}

static void count(struct run *run, const struct job *job, enum fate fate)
{
	run->counts[fate]++;
	if (run->pass == FORESEEING ||
	    (run->pass == SAVING && (fate == TO_CLERK || is_known_otherwise(job))))
		print_fate(run, job, fate);
}

static enum fate fate_of(const json_t *view)
{
	struct holds holds = { 0 };

	holds_from_json(json_member(view, "holds"), &holds);
	if (holds_has(holds, HOLD_REGISTER_UNAVAILABLE))
		return WAITING;
	return holds_any(holds) || json_member(view, "vehicle") == NULL ? TO_CLERK : EXPORTED;
}

static bool take_case(struct run *run, const struct job *job, struct vrx_error *err)
{
	json_t *holds = json_member(job->view, "holds");
	enum precedent precedent = NO_PRECEDENT;

	if (run->pass == FORESEEING &&
	    !forecast_add(&run->forecast, vrx_buf_span(&job->subject), job->view, &precedent, err))
		return false;
	if (precedent == SAME_CLAIM && json_array_size(holds) == 0 &&
	    json_array_append_new(holds, json_string(hold_kinds[HOLD_CLAIMED_TWICE].name)) != 0)
		return vrx_no_memory(err);
	count(run, job, precedent == SAME_NOTICE ? KNOWN : fate_of(job->view));
	return true;
}

/* After a bad row the rest is still tried, so that one run names them all. */
static bool take_result(void *context, const struct job *job, struct vrx_error *err)
{
	struct run *run = context;
	const struct problem *problem = &job->problem;

	if (problem->status == 0)
		return take_case(run, job, err);
	if (strcmp(problem->code, "is-peer") == 0)
		return vrx_fail(err, VRX_MALFORMED, "%s", problem->detail);
	if (strcmp(problem->code, "already-recorded") == 0 || is_known_otherwise(job))
		count(run, job, KNOWN);
	else if (problem->status < 500 && run->pass != SAVING)
		table_file_name_bad_row(&run->file, job->line, problem->detail);
	else
		return vrx_fail(err, VRX_DEVICE, "line %zu: %s", job->line, problem->detail);
	return true;
}

static bool run_pass(struct run *run, enum pass pass, struct vrx_error *err)
{
	run->pass = pass;
	run->file.progress.unit = pass == SAVING ? "rows imported" : "rows checked";
	memset(run->counts, 0, sizeof(run->counts));
	return table_file_read(&run->file, queue_row, run, err) && queue_drain(&run->queue, err) &&
	       table_file_is_sound(&run->file, err);
}

static struct path summary(const struct run *run)
{
	struct path text = path_of("%zu notices", run->file.rows);

	for (enum fate fate = 0; fate < FATE_COUNT; fate++) {
		if (fate != WAITING || run->counts[fate] > 0)
			text = path_of("%s%s %zu %s", text.text, fate == 0 ? ":" : ",",
			               run->counts[fate], fate_names[fate]);
	}
	return text;
}

/* Each row has its own audit record too, in the transaction of its case. */
static bool save(struct run *run, struct vrx_error *err)
{
	if (!run_pass(run, SAVING, err))
		return vrx_fail(
			err, err->fault,
			"%s: %s. Part of the list may be imported; run this again for the rest",
			run->file.path, err->message);

	struct txn *txn = txn_new(run->queue.gateway.db);

	store_audit(txn, run->site.operator, "notices-imported", run->from,
	            path_of("%s: %s", run->reference, summary(run).text).text);
	return txn_wait(txn, NULL, err);
}

static bool import_list(struct run *run, const struct args *args, struct vrx_error *err)
{
	bool is_dry = arg(args, "dry-run") != NULL;

	if (!table_file_begin(&run->file, args, run->site.config.state, err) ||
	    !run_pass(run, is_dry ? FORESEEING : CHECKING, err))
		return table_file_refuse(&run->file, err);
	csv_file_tell_remarks(&run->file.csv, table_file_note, &run->file);
	if (!is_dry && !save(run, err))
		return false;
	printf("%s%s\n", summary(run).text,
	       is_dry ? ". This was a dry run, and nothing was changed" : "");
	return true;
}

static const char *reference_of(const struct args *args)
{
	const char *path = args->words.items[0];

	if (arg(args, "reference") != NULL)
		return arg(args, "reference");
	return strcmp(path, "-") == 0 ? "standard input" : path_name(path);
}

static enum exit_status run_import(struct args *args, struct vrx_error *err)
{
	struct run run = { .file.csv.is_list = true,
		           .queue = { take_result, .context = &run },
		           .reference = reference_of(args) };
	bool ok = table_file_open(&run.file, args, err) &&
	          check_reference(run.reference, "reference", err) &&
	          site_open(&run.site, config_path(args), false, err) &&
	          arg_other_state(args, "from", &run.site, &run.from, err) &&
	          queue_open(&run.queue, &run.site, err) && import_list(&run, args, err);

	queue_close(&run.queue);
	forecast_free(&run.forecast);
	csv_vehicle_free(&run.notice.vehicle);
	table_file_close(&run.file);
	site_close(&run.site);
	return status_of(ok);
}

const struct command notices_import_command = {
	"notices import",
	"FILE --from STATE [--dry-run] [--config FILE]",
	"Record another state's list of withdrawal notices, from CSV.",
	1,
	1,
	run_import,
	.options =
		(const struct option_spec[]){
			CONFIG_OPTION,
			{ "from", "STATE", "the state that has sent the list", 0 },
			{ "reference", "TEXT",
	                  "names the list in each case (default: the file's name)", 0 },
			{ "dry-run", NULL, "show what each row would do, and change nothing", 0 },
			ENCODING_OPTION,
			DATE_ORDER_OPTION,
			{ 0 },
		},
};
