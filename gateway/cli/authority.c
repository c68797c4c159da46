/* The states' registration authorities, as letters name them. */
#include <vrx/state.h>
#include <vrx/text.h>

#include "cli/site.h"
#include "store/authorities.h"
#include "store/journal.h"

enum {
	MAX_LINE = 200,
	MAX_ADDRESS_LINES = 6,
};

static bool read_state(const struct args *args, const char **code, struct vrx_error *err)
{
	const struct vrx_state *state = vrx_state_by_code(args->words.items[0]);

	if (state == NULL)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is no state's code, such as SE",
		                args->words.items[0]);
	*code = state->code;
	return true;
}

static bool set(json_t *changes, const char *column, json_t *value, struct vrx_error *err)
{
	return json_object_set_new(changes, column, value) == 0 || vrx_no_memory(err);
}

static bool check_line(const char *option, const char *line, struct vrx_error *err)
{
	if (strlen(line) <= MAX_LINE && vrx_xml_can_carry(vrx_str(line)) &&
	    strpbrk(line, "\t\r\n") == NULL)
		return true;
	return vrx_fail(err, VRX_MALFORMED, "--%s takes one line of UTF-8 text, of up to %d bytes",
	                option, MAX_LINE);
}

/* A dash, as the list shows it, stands for no value. */
static bool clears(const char *value)
{
	return strcmp(value, "-") == 0 || vrx_span_trim(vrx_str(value)).len == 0;
}

static json_t *json_of_line(const char *line)
{
	struct vrx_span text = vrx_span_trim(vrx_str(line));

	return clears(line) ? json_null() : json_stringn((const char *)text.ptr, text.len);
}

static bool read_line(json_t *changes, const struct args *args, const char *option,
                      struct vrx_error *err)
{
	const char *line = arg(args, option);

	return line == NULL ||
	       (check_line(option, line, err) && set(changes, option, json_of_line(line), err));
}

static bool check_email(const char *email, struct vrx_error *err)
{
	const char *at = email ? strchr(email, '@') : NULL;

	if (email == NULL || (at != NULL && at > email && at[1] != '\0' && !strchr(email, ' ')))
		return true;
	return vrx_fail(err, VRX_MALFORMED, "--email takes an address such as office@example.org");
}

static bool read_address(json_t *changes, struct strings lines, struct vrx_error *err)
{
	if (lines.count > MAX_ADDRESS_LINES)
		return vrx_fail(err, VRX_MALFORMED, "an address has up to %d lines",
		                MAX_ADDRESS_LINES);

	json_t *address = json_array();

	for (size_t i = 0; i < lines.count; i++) {
		if (!check_line("address", lines.items[i], err)) {
			json_decref(address);
			return false;
		}
		if (!clears(lines.items[i]))
			address = json_plus(address, json_of_line(lines.items[i]));
	}
	return set(changes, "address", address, err);
}

static bool read_language(json_t *changes, const char *code, struct vrx_error *err)
{
	enum vrx_language language;

	if (!clears(code) && !vrx_language_parse(code, &language))
		return vrx_fail(err, VRX_MALFORMED, "--language takes en, de, fr or da");
	return set(changes, "language", json_of_line(code), err);
}

static bool read_part2(json_t *changes, const struct args *args, struct vrx_error *err)
{
	static const char *const choices[] = { "no", "yes" };
	int yes;

	if (clears(arg(args, "issues-part2")))
		return set(changes, "issues_part2", json_null(), err);
	return arg_choice(args, "issues-part2", choices, VRX_COUNT(choices), &yes, err) &&
	       set(changes, "issues_part2", json_boolean(yes), err);
}

static bool read_changes(json_t *changes, const struct args *args, struct vrx_error *err)
{
	struct strings address = arg_list(args, "address");
	const char *language = arg(args, "language");

	return read_line(changes, args, "name", err) && read_line(changes, args, "email", err) &&
	       check_email(json_text(changes, "email"), err) &&
	       (address.count == 0 || read_address(changes, address, err)) &&
	       (language == NULL || read_language(changes, language, err)) &&
	       (arg(args, "issues-part2") == NULL || read_part2(changes, args, err)) &&
	       (json_object_size(changes) > 0 ||
	        vrx_fail(err, VRX_MALFORMED, "nothing is given to set"));
}

/* The audit is never erased and an address may name a person, so texts are only named. */
static void audit_changes(struct site *site, struct txn *txn, const char *state, json_t *changes)
{
	struct vrx_buf detail = { 0 };
	const char *column;
	json_t *value;

	json_object_foreach (changes, column, value) {
		vrx_buf_printf(&detail, "%s%s", detail.len > 0 ? " " : "", column);
		if (json_is_boolean(value))
			vrx_buf_puts(&detail, json_is_true(value) ? "=yes" : "=no");
	}
	store_audit(txn, site->operator, "authority-set", state, vrx_buf_text(&detail));
	vrx_buf_free(&detail);
}

static enum exit_status run_set(struct args *args, struct vrx_error *err)
{
	json_t *changes = json_object();
	struct site site = { 0 };
	const char *state;
	bool ok = read_state(args, &state, err) && read_changes(changes, args, err) &&
	          site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		store_set_authority(txn, state, changes);
		audit_changes(&site, txn, state, changes);
		ok = txn_wait(txn, NULL, err);
	}
	site_close(&site);
	json_decref(changes);
	return status_of(ok);
}

static enum exit_status run_remove(struct args *args, struct vrx_error *err)
{
	struct site site = { 0 };
	const char *state;
	bool ok = read_state(args, &state, err) && site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		store_remove_authority(txn, state);
		store_audit(txn, site.operator, "authority-removed", state, NULL);
		ok = txn_wait(txn, NULL, err) ||
		     (err->fault == VRX_MALFORMED &&
		      vrx_fail(err, VRX_MALFORMED, "no authority is recorded for %s", state));
	}
	site_close(&site);
	return status_of(ok);
}

static enum exit_status run_list(struct args *args, struct vrx_error *err)
{
	static const struct column columns[] = {
		{ "STATE", "state" },
		{ "LANGUAGE", "language" },
		{ "ISSUES-PART2", "issues_part2" },
		{ "NAME", "name" },
		{ "E-MAIL", "email" },
		{ "ADDRESS", "address" },
		{ 0 },
	};

	return site_list(args, store_list_authorities, columns, err);
}

static const struct option_spec set_options[] = {
	CONFIG_OPTION,
	{ "name", "TEXT", "the authority's name", 0 },
	{ "address", "LINE...", "a line of its postal address, without the country", 0 },
	{ "email", "ADDRESS", "its e-mail address", 0 },
	{ "language", "en|de|fr|da", "the language of letters to it (default: en)", 0 },
	{ "issues-part2", "yes|no", "whether it issues a Part II; counts while it is no peer", 0 },
	{ 0 },
};

const struct command authority_set_command = {
	"authority set",
	"STATE [--name TEXT] [--address LINE]... [--config FILE]",
	"Record a state's authority for letters, or change what is given; - clears.",
	1,
	1,
	run_set,
	.options = set_options,
};

const struct command authority_list_command = {
	"authority list",
	"[--config FILE]",
	"List the recorded authorities.",
	0,
	0,
	run_list,
	.options = (const struct option_spec[]){ CONFIG_OPTION, LIST_FORMAT_OPTION, { 0 } },
};

const struct command authority_remove_command = {
	"authority remove",
	"STATE [--config FILE]",
	"Forget a state's authority.",
	1,
	1,
	run_remove,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
