/* vrx case letter: prints one of a case's letters. */
#include "cli/remote.h"
#include "rules/letters.h"
#include "runtime/files.h"

static bool is_unsent(const json_t *letter)
{
	return strcmp(json_text(letter, "status"), LETTER_UNSENT) == 0;
}

/* The last of its type or, without a type, the one that waits. Of several, none is guessed. */
static const json_t *choose(const json_t *letters, const char *type, struct vrx_error *err)
{
	const json_t *letter, *chosen = NULL;
	size_t i;

	json_array_foreach (letters, i, letter) {
		if (type != NULL ? strcmp(json_text(letter, "type"), type) != 0
		                 : !is_unsent(letter))
			continue;
		if (type == NULL && chosen != NULL) {
			vrx_error_set(err, VRX_MALFORMED,
			              "several letters wait; choose with --type %s or --type %s",
			              json_text(chosen, "type"), json_text(letter, "type"));
			return NULL;
		}
		chosen = letter;
	}
	if (chosen == NULL)
		vrx_error_set(err, VRX_MALFORMED, "%s; vrx case show lists the case's letters",
		              type ? "there is no letter of that type"
		                   : "no letter waits, but --type prints an earlier one");
	return chosen;
}

static bool print_letter(struct remote *remote, const json_t *letter, const struct args *args,
                         struct vrx_error *err)
{
	struct vrx_buf path = { 0 };

	vrx_buf_printf(&path, "/v1/exchanges/%s/letter", json_text(letter, "exchange"));
	query_from(&path, args, (const char *const[]){ "lang" }, 1);

	bool ok = vrx_buf_check(&path, err) &&
	          remote_print(remote, vrx_buf_text(&path), "text/html", err);

	vrx_buf_free(&path);
	return ok;
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct remote remote = { 0 };
	const json_t *letter = NULL;
	json_t *c = NULL;
	struct id id;

	if (arg_case_id(args->words.items[0], &id, err) && remote_from(&remote, args, err))
		c = remote_call(&remote, "GET", path_of("/v1/cases/%s", id.text).text, NULL, err);
	if (c != NULL)
		letter = choose(json_member(c, "letters"), arg(args, "type"), err);

	bool ok = letter != NULL && print_letter(&remote, letter, args, err);

	json_decref(c);
	remote_close(&remote);
	return status_of(ok);
}

const struct command case_letter_command = {
	"case letter",
	"ID [--type TYPE] [--lang LANGUAGE]",
	"Print a case's waiting letter as HTML.",
	1,
	1,
	run,
	.options =
		(const struct option_spec[]){
			{ "type", "TYPE", "which letter, as vrx case show lists them", 0 },
			{ "lang", "LANGUAGE", "en, de, fr or da (default: the reader's)", 0 },
			REMOTE_OPTIONS,
			{ 0 },
		},
};
