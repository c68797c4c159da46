#include "cli/cardfiles.h"
#include "cli/output.h"

/* JSON for a person at a terminal, or a file in a repository, is better indented. */
static bool print_document(struct vrx_span document, enum format format, struct vrx_error *err)
{
	json_t *json = format == FORMAT_JSON ? json_loadb((const char *)document.ptr, document.len,
	                                                  JSON_ALLOW_NUL, NULL)
	                                     : NULL;

	if (format == FORMAT_JSON && json == NULL)
		return vrx_no_memory(err);
	if (json != NULL)
		print_json(json);
	else
		print_bytes(document);
	json_decref(json);
	return true;
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	static const char *const formats[] = { "xml", "json", "text" };
	static const char *const languages[] = { "en", "de", "fr", "da" };
	struct vrx_encode_options options = encode_options_from(args);
	struct examiner examiner = { 0 };
	struct examined x = { 0 };
	struct vrx_buf out = { 0 };
	int format, language;
	bool ok = arg_choice(args, "format", formats, VRX_COUNT(formats), &format, err) &&
	          arg_choice(args, "lang", languages, VRX_COUNT(languages), &language, err);

	if (ok && arg(args, "lang") != NULL && arg(args, "format") == NULL)
		format = FORMAT_TEXT;
	ok = ok && examiner_from(&examiner, args, err) &&
	     card_examine(&x, args->words.items[0], &examiner, &options, err) &&
	     examined_write(&out, &x, (enum format)format, (enum vrx_language)language, err) &&
	     print_document(vrx_buf_span(&out), (enum format)format, err);
	vrx_buf_free(&out);
	examined_free(&x);
	examiner_free(&examiner);
	return status_of(ok);
}

const struct command decode_command = {
	"decode",
	"CARD [--format xml|json|text] [--trust PATH]...",
	"Show a card: a folder of its files, one data file, or certificate XML.",
	1,
	1,
	run,
	.options =
		(const struct option_spec[]){
			{ "format", "FORMAT", "xml (default), json or text", 0 },
			{ "lang", "CODE", "labels of the text format: en (default), de, fr or da",
	                  0 },
			EXAMINER_OPTIONS,
			ENCODING_OPTION,
			{ 0 },
		},
};
