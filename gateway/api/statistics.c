/* Statistics, and the audit. */
#include "store/statistics.h"

#include <vrx/text.h>

#include "api/csv_answer.h"
#include "api/handlers.h"

static void on_section(void *context, const struct db_result *result)
{
	struct call *call = context;
	const char *section = call_parameter(call, "section");
	const char *columns = section_columns[VRX_NAME_INDEX(section_names, section)];
	struct vrx_buf csv = { 0 };
	struct vrx_error err;

	if (!call_check(call, result))
		return;
	call->kept = db_json(result);
	csv.failed = call->kept == NULL;
	csv_answer_header(&csv, columns);
	csv_answer_rows(&csv, columns, json_member(call->kept, section));
	if (vrx_buf_check(&csv, &err))
		call_answer(call, 200, MEDIA_CSV, vrx_buf_span(&csv));
	else
		call_fail_for(call, &err);
	vrx_buf_free(&csv);
}

static bool read_filter(const struct call *call, struct statistics_filter *f,
                        struct problem *problem)
{
	static const char *const grains[] = { "day", "month" };

	if (!call_choice(call, "by", grains, VRX_COUNT(grains), &f->grain, problem))
		return false;
	f->grain = f->grain ? f->grain : "month";
	return call_choice(call, "section", section_names, SECTION_COUNT, &f->section, problem) &&
	       call_date(call, "since", &f->since, problem) &&
	       call_date(call, "until", &f->until, problem) &&
	       call_state(call, "peer", &f->peer, problem) &&
	       call_message_kind(call, &f->type, &f->direction, problem);
}

void get_statistics(struct call *call)
{
	bool as_csv = request_prefers(call->request, "text/csv");
	struct statistics_filter filter;
	struct problem problem;

	if (!read_filter(call, &filter, &problem) ||
	    (as_csv && filter.section == NULL &&
	     !refuse_input(&problem, "CSV takes one \"section\""))) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->analysis);

	store_statistics(txn, &filter);
	txn_run(txn, as_csv ? on_section : call_forward, call);
}

void list_audit(struct call *call)
{
	int64_t after = 0, limit = DEFAULT_LIMIT;
	struct problem problem;

	if (!call_number(call, "after", 0, INT64_MAX, &after, &problem) ||
	    !call_number(call, "limit", 1, INT32_MAX, &limit, &problem)) {
		call_fail(call, &problem);
		return;
	}

	struct txn *txn = txn_new(call->gateway->analysis);

	store_list_audit(txn, call_parameter(call, "user"), call_parameter(call, "object"), after,
	                 limit < MAX_LIMIT ? (int)limit : MAX_LIMIT);
	txn_run(txn, call_forward, call);
}
