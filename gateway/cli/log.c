/* vrx log query and stats, which go through the API. */
#include "cli/output.h"
#include "cli/remote.h"
#include "store/statistics.h"

enum output_format {
	AS_TABLE,
	AS_JSON,
	AS_CSV,
};

static const char *const formats[] = { "table", "json", "csv" };

static bool print_exchanges(struct remote *remote, const char *path, size_t limit, int format,
                            struct vrx_error *err)
{
	static const struct column columns[] = {
		{ "TIME", "created_at" },
		{ "DIRECTION", "direction" },
		{ "PEER", "peer" },
		{ "TYPE", "type" },
		{ "STATUS", "status" },
		{ "VIN", "vin" },
		{ "PLATE", "plate" },
		{ "MS", "response_ms" },
		{ "FAILURE", "failure" },
		{ "ID", "id" },
		{ 0 },
	};

	if (format == AS_CSV)
		return remote_print(remote, path, "text/csv", err);

	json_t *items = remote_list(remote, path, limit, err);

	if (items != NULL && format == AS_JSON)
		print_json(items);
	else if (items != NULL)
		print_table(items, columns, 0);
	json_decref(items);
	return items != NULL;
}

static enum exit_status run_query(struct args *args, struct vrx_error *err)
{
	static const char *const filters[] = { "peer",  "type", "direction", "status", "vin",
		                               "plate", "case", "since",     "until",  "order" };
	struct remote remote = { 0 };
	struct vrx_buf path = { 0 };
	size_t limit;
	int format;

	vrx_buf_puts(&path, "/v1/exchanges");
	query_from(&path, args, filters, VRX_COUNT(filters));

	bool ok =
		arg_choice(args, "format", formats, VRX_COUNT(formats), &format, err) &&
		arg_count(args, "limit", 1000, &limit, err) &&
		(format != AS_CSV || arg(args, "limit") == NULL ||
	         vrx_fail(err, VRX_MALFORMED, "CSV has the whole result, and takes no --limit")) &&
		remote_from(&remote, args, err) &&
		print_exchanges(&remote, vrx_buf_text(&path), limit, format, err);

	vrx_buf_free(&path);
	remote_close(&remote);
	return status_of(ok);
}

static void print_section(const json_t *rows, enum section section)
{
	struct column columns[16] = { 0 };
	char names[300], *rest = names;

	snprintf(names, sizeof(names), "%s", section_columns[section]);
	for (size_t i = 0; rest != NULL; i++)
		columns[i].heading = columns[i].path = strsep(&rest, " ");
	printf("%s\n", section_names[section]);
	print_table(rows, columns, 2);
	putchar('\n');
}

static bool print_statistics(struct remote *remote, const char *path, int format,
                             struct vrx_error *err)
{
	if (format == AS_CSV)
		return remote_print(remote, path, "text/csv", err);

	json_t *statistics = remote_call(remote, "GET", path, NULL, err);

	if (statistics != NULL && format == AS_JSON)
		print_json(statistics);
	for (int i = 0; format == AS_TABLE && i < SECTION_COUNT; i++) {
		if (json_member(statistics, section_names[i]) != NULL)
			print_section(json_member(statistics, section_names[i]), (enum section)i);
	}
	json_decref(statistics);
	return statistics != NULL;
}

static enum exit_status run_stats(struct args *args, struct vrx_error *err)
{
	static const char *const filters[] = { "by",        "section", "peer", "type",
		                               "direction", "since",   "until" };
	struct remote remote = { 0 };
	struct vrx_buf path = { 0 };
	int format;

	vrx_buf_puts(&path, "/v1/statistics");
	query_from(&path, args, filters, VRX_COUNT(filters));

	bool ok = arg_choice(args, "format", formats, VRX_COUNT(formats), &format, err) &&
	          remote_from(&remote, args, err) &&
	          print_statistics(&remote, vrx_buf_text(&path), format, err);

	vrx_buf_free(&path);
	remote_close(&remote);
	return status_of(ok);
}

#define LOG_OPTIONS                                                                                \
	{ "peer", "STATE", "", 0 },                                                                \
		{ "type", "TYPE", "of message, such as withdrawal-notice", 0 },                    \
		{ "direction", "WAY", "in or out", 0 }, { "since", "DATE", "", 0 },                \
		{ "until", "DATE", "including that day", 0 },                                      \
		{ "format", "FORMAT", "table (default), json or csv", 0 }, REMOTE_OPTIONS

const struct command log_query_command = {
	"log query",
	"[FILTER]... [--format table|json|csv]",
	"List messages.",
	0,
	0,
	run_query,
	.options =
		(const struct option_spec[]){
			{ "status", "STATUS",
	                  "received, refused, queued, sent, delivered, parked or failed", 0 },
			{ "vin", "VIN", "", 0 },
			{ "plate", "PLATE", "", 0 },
			{ "case", "ID", "", 0 },
			{ "order", "ORDER", "asc (default) or desc", 0 },
			{ "limit", "N", "default: 1000; CSV streams all", 0 },
			LOG_OPTIONS,
			{ 0 },
		},
};

const struct command log_stats_command = {
	"log stats",
	"[--by day|month] [FILTER]... [--format table|json|csv]",
	"Show statistics.",
	0,
	0,
	run_stats,
	.options =
		(const struct option_spec[]){
			{ "by", "PERIOD", "month (default) or day", 0 },
			{ "section", "NAME",
	                  "exchanges, totals, availability, cases or flows; CSV needs one", 0 },
			LOG_OPTIONS,
			{ 0 },
		},
};
