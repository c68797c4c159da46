#include <vrx/text.h>

#include "cli/cardfiles.h"
#include "cli/output.h"
#include "cli/remote.h"
#include "rules/actions.h"
#include "runtime/files.h"
#include "runtime/system.h"

static void print_case(json_t *c)
{
	static const struct column lines[] = {
		{ "Case", "id" },
		{ "We are", "role" },
		{ "Peer", "peer" },
		{ "Channel", "channel" },
		{ "VIN", "vin" },
		{ "Plate", "plate" },
		{ "Applicant", "applicant.name" },
		{ "Verdict", "verdict" },
		{ "Part II", "part2" },
		{ "State", "state" },
		{ "Confirmation", "confirmation" },
		{ "Data that differ", "status.differs" },
		{ "Notify by", "deadlines.notify_by" },
		{ "Return on request by", "deadlines.request_return_by" },
		{ "Keep until", "deadlines.keep_until" },
		{ "Request was late", "return.late" },
		{ "Tracking", "return.tracking" },
		{ "Actions", "actions" },
	};
	static const struct column history[] = {
		{ "TIME", "at" },
		{ "BY", "by" },
		{ "WHAT", "what" },
		{ "HOLDS", "detail.holds" },
		{ "REASON", "detail.reason" },
		{ "REASONS", "detail.reasons" },
		{ "FAILURE", "detail.failure" },
		{ "SIGNALS", "detail.signals" },
		{ "ON THE CLERK'S WORD, BY", "detail.reference" },
		{ 0 },
	};
	static const struct column letters[] = { { "LETTER", "exchange" },
		                                 { "TYPE", "type" },
		                                 { "STATUS", "status" },
		                                 { "DUE", "due" },
		                                 { 0 } };
	const char *hold;
	json_t *reason;

	for (size_t i = 0; i < VRX_COUNT(lines); i++) {
		if (follow(c, lines[i].path) != NULL)
			print_line(lines[i].heading, follow(c, lines[i].path));
	}
	json_object_foreach (json_member(c, "hold_reasons"), hold, reason)
		printf("   %-20s %s: %s\n", "Hold", hold, json_string_value(reason));
	if (json_array_size(json_member(c, "letters")) > 0) {
		putchar('\n');
		print_table(json_member(c, "letters"), letters, 3);
	}
	putchar('\n');
	print_table(json_member(c, "history"), history, 3);
}

/* Takes `body`, which may be NULL. */
static enum exit_status call_and_print(const struct args *args, const char *method,
                                       const char *path, json_t *body, struct vrx_error *err)
{
	static const char *const formats[] = { "text", "json" };
	struct remote remote = { 0 };
	json_t *c = NULL;
	int as_json;

	if (arg_choice(args, "format", formats, VRX_COUNT(formats), &as_json, err) &&
	    remote_from(&remote, args, err))
		c = remote_call(&remote, method, path, json_incref(body), err);

	enum exit_status status = c ? EXIT_OK : remote_failure(&remote);

	if (c != NULL && as_json)
		print_json(c);
	else if (c != NULL)
		print_case(c);
	json_decref(c);
	json_decref(body);
	remote_close(&remote);
	return status;
}

static bool add_card(json_t *body, const char *member, const char *path, struct vrx_error *err)
{
	struct vrx_encode_options options = { .today = clock_today() };
	struct vrx_card card = { 0 };
	bool ok = path == NULL || (card_load(&card, path, &options, err) &&
	                           (json_object_set_new(body, member, json_of_card(&card)) == 0 ||
	                            vrx_no_memory(err)));

	vrx_card_free(&card);
	return ok;
}

static bool add_fields(json_t *body, const char *member, struct strings settings,
                       struct vrx_error *err)
{
	json_t *fields = settings.count > 0 ? json_object() : NULL;
	const char *text;
	char key[32];

	if (settings.count > 0 && json_object_set_new(body, member, fields) != 0)
		return vrx_no_memory(err);
	for (size_t i = 0; i < settings.count; i++) {
		if (!split_setting(settings.items[i], key, &text, err))
			return false;
		if (json_object_get(fields, key) != NULL ||
		    json_object_set_new(fields, key, json_string(text)) != 0)
			return vrx_fail(err, VRX_MALFORMED, "%s is given twice, or is not UTF-8",
			                key);
	}
	return true;
}

static enum exit_status run_show(struct args *args, struct vrx_error *err)
{
	struct id id;

	if (!arg_case_id(args->words.items[0], &id, err))
		return EXIT_TROUBLE;
	return call_and_print(args, "GET", path_of("/v1/cases/%s", id.text).text, NULL, err);
}

static json_t *json_of_strings(struct strings texts)
{
	json_t *list = json_array();

	for (size_t i = 0; i < texts.count; i++)
		list = json_plus(list, json_string(texts.items[i]));
	return list;
}

static bool add_member(json_t *body, const struct member_kind *kind, const struct args *args,
                       struct vrx_error *err)
{
	struct strings values = arg_list(args, kind->option);
	const char *value = arg(args, kind->option);
	int yes;

	if (value == NULL)
		return true;
	if (kind->type == YES_OR_NO)
		return arg_choice(args, kind->option, (const char *const[]){ "no", "yes" }, 2, &yes,
		                  err) &&
		       (json_object_set_new(body, kind->name, json_boolean(yes)) == 0 ||
		        vrx_no_memory(err));
	if (kind->type == PART2_CARD)
		return add_card(body, kind->name, value, err);
	if (kind->type == PART2_FIELDS)
		return add_fields(body, kind->name, values, err);

	if (kind->type == SIGNAL_NAMES && values.count == 1 && strcmp(value, "none") == 0)
		values.count = 0;

	bool is_list =
		kind->type == TEXTS || kind->type == HOLD_NAMES || kind->type == SIGNAL_NAMES;
	json_t *json = is_list                ? json_of_strings(values)
	               : kind->type == SWITCH ? json_true()
	                                      : json_string(value);

	return json_object_set_new(body, kind->name, json) == 0 ||
	       vrx_fail(err, VRX_MALFORMED, "an option's value is not UTF-8");
}

/* Those whose options are given. */
static bool add_members(json_t *body, const struct args *args, struct vrx_error *err)
{
	for (enum member member = NO_MEMBER + 1; member < MEMBER_END; member++) {
		if (!add_member(body, &member_kinds[member], args, err))
			return false;
	}
	return true;
}

static enum exit_status run_open(struct args *args, struct vrx_error *err)
{
	json_t *body = json_with(body_from(args, (const char *const[]){ "from", "record", NULL }),
	                         "applicant",
	                         json_pack("{s:o}", "name", json_of_text(arg(args, "applicant"))));

	if (arg(args, "channel") != NULL || arg(args, "record") != NULL)
		body = json_with(body, "channel",
		                 json_string(arg(args, "channel") ? arg(args, "channel")
		                                                  : channel_names[BY_LETTER]));
	if ((body != NULL || vrx_fail(err, VRX_MALFORMED, "an option's value is not UTF-8")) &&
	    add_members(body, args, err) && add_card(body, "card", arg(args, "card"), err) &&
	    add_fields(body, "fields", arg_list(args, "field"), err)) {
		json_object_del(body, member_kinds[MEMBER_REASONS].name); /* --reason gives both */
		return call_and_print(args, "POST", "/v1/cases", body, err);
	}
	json_decref(body);
	return EXIT_TROUBLE;
}

static enum exit_status run_act(struct args *args, struct vrx_error *err)
{
	const char *name = args->words.items[0];
	json_t *body = json_object();
	struct id id;
	bool ok =
		(action_by_name(name) != NULL ||
	         vrx_fail(err, VRX_MALFORMED, "\"%s\" is no action; see vrx case --help", name)) &&
		arg_case_id(args->words.items[1], &id, err) && add_members(body, args, err);

	if (ok)
		return call_and_print(args, "POST", path_of("/v1/cases/%s/%s", id.text, name).text,
		                      body, err);
	json_decref(body);
	return EXIT_TROUBLE;
}

static void explain_action(const struct action *action)
{
	printf("  %-22s %s", action->name, action->title);
	for (const struct taken *taken = action->takes; taken->member != NO_MEMBER; taken++)
		printf("%s %s--%s%s", taken == action->takes ? ":" : "",
		       taken->need == OPTIONAL ? "[" : "", member_kinds[taken->member].option,
		       taken->need == OPTIONAL ? "]" : "");
	putchar('\n');
}

static void explain_actions(void)
{
	const struct action *action;

	for (enum side side = 0; side < SIDE_COUNT; side++) {
		printf("The %s state:\n", side_names[side]);
		for (size_t i = 0; (action = action_at(i)) != NULL; i++) {
			if (action->side == side || action->side == EITHER_SIDE)
				explain_action(action);
		}
	}
	puts("See also vrx case open, list and show.\n");
}

static enum exit_status run_list(struct args *args, struct vrx_error *err)
{
	static const char *const formats[] = { "table", "json" };
	static const char *const filters[] = { "role",  "channel",      "peer",
		                               "state", "confirmation", "vin",
		                               "plate", "attention",    "due-by" };
	static const struct column columns[] = {
		{ "CASE", "id" }, { "WE ARE", "role" }, { "PEER", "peer" },
		{ "VIN", "vin" }, { "STATE", "state" }, { "CONFIRMATION", "confirmation" },
		{ "DUE", "due" }, { "HOLDS", "holds" }, { 0 },
	};
	struct remote remote = { 0 };
	struct vrx_buf path = { 0 };
	json_t *cases = NULL;
	size_t limit;
	int as_json;

	vrx_buf_puts(&path, "/v1/cases");
	query_from(&path, args, filters, VRX_COUNT(filters));
	if (arg_choice(args, "format", formats, VRX_COUNT(formats), &as_json, err) &&
	    arg_count(args, "limit", 1000, &limit, err) && remote_from(&remote, args, err))
		cases = remote_list(&remote, vrx_buf_text(&path), limit, err);
	if (cases != NULL && as_json)
		print_json(cases);
	else if (cases != NULL)
		print_table(cases, columns, 0);
	json_decref(cases);
	vrx_buf_free(&path);
	remote_close(&remote);
	return status_of(cases != NULL);
}

#define CASE_OPTIONS { "format", "FORMAT", "text (default) or json", 0 }, REMOTE_OPTIONS
#define PART2_OPTIONS                                                                              \
	{ "part2-card", "CARD", "Part II as a card", 0 },                                          \
	{                                                                                          \
		"part2-field", "CODE=TEXT...", "a field of a Part II on paper", 0                  \
	}

const struct command case_open_command = {
	"case open",
	"--card CARD | --from STATE --field CODE=TEXT...",
	"Open a case for a vehicle that comes from another state.",
	0,
	0,
	run_open,
	.options =
		(const struct option_spec[]){
			{ "card", "CARD", "Part I as a card", 0 },
			{ "from", "STATE", "the former state, for a Part I on paper", 0 },
			{ "field", "CODE=TEXT...", "a field of that, such as E=VIN", 0 },
			PART2_OPTIONS,
			{ "part2", "WHAT",
	                  "missing (default) or not-issued, if no Part II is given", 0 },
			{ "applicant", "NAME", "", 0 },
			{ "channel", "letter", "for a state that runs no vrx", 0 },
			{ "record", "WHAT",
	                  "as the former state: what --from has written; see the manual", 0 },
			{ "reference", "TEXT", "of that letter", 0 },
			{ "date", "DATE", "of the withdrawal that it tells of", 0 },
			{ "new-plate", "PLATE", "that it tells of", 0 },
			{ "reason", "TEXT", "that it gives for a missing Part II", 0 },
			CASE_OPTIONS,
			{ 0 },
		},
};

const struct command case_list_command = {
	"case list",
	"[--attention] [--due-by DATE]",
	"List cases.",
	0,
	0,
	run_list,
	.options =
		(const struct option_spec[]){
			{ "attention", NULL, "only those that wait for a clerk here", 0 },
			{ "due-by", "DATE",
	                  "only those with a deadline up to then, the earliest first", 0 },
			{ "role", "ROLE", "new or former", 0 },
			{ "channel", "CHANNEL", "network or letter", 0 },
			{ "peer", "STATE", "", 0 },
			{ "state", "STATE", "of the case, such as open", 0 },
			{ "confirmation", "WHAT", "none, pending, granted or refused", 0 },
			{ "vin", "VIN", "", 0 },
			{ "plate", "PLATE", "", 0 },
			{ "limit", "N", "default: 1000", 0 },
			LIST_FORMAT_OPTION,
			REMOTE_OPTIONS,
			{ 0 },
		},
};

const struct command case_show_command = {
	"case show",
	"ID",
	"Show a case with its holds and history.",
	1,
	1,
	run_show,
	.options = (const struct option_spec[]){ CASE_OPTIONS, { 0 } },
};

#define AS_OPTION(id, name, type, option, value, label) { option, value, label, 0 },

const struct command case_act_command = {
	"case",
	"ACTION ID",
	"Act on a case. Exits with 1 if a rule forbids it.",
	2,
	2,
	run_act,
	(const struct option_spec[]){ MEMBERS(AS_OPTION) CASE_OPTIONS, { 0 } },
	explain_actions,
};
