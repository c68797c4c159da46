#include <vrx/text.h>

#include "cli/cardfiles.h"
#include "cli/output.h"
#include "runtime/files.h"

static bool add_national_xml(struct vrx_card *card, const char *path, const char *encoding,
                             struct vrx_error *err)
{
	struct vrx_buf file = { 0 }, xml = { 0 };
	bool ok = file_read(&file, path, MAX_DOCUMENT_SIZE, err) &&
	          ((vrx_xml_to_utf8(&xml, vrx_buf_span(&file), encoding, err) &&
	            vrx_encode_national_xml(card, vrx_buf_span(&xml), err)) ||
	           vrx_fail_in(err, "%s", path));

	vrx_card_remove(card, VRX_SIGNATURE_OF(VRX_FILE_NATIONAL_XML));
	vrx_card_remove(card, VRX_SIGNER_OF(VRX_FILE_NATIONAL_XML));
	vrx_buf_free(&file);
	vrx_buf_free(&xml);
	return ok;
}

/* A security object lists the old signatures, and would make the newly signed card invalid. */
static bool sign_all(struct vrx_card *card, const struct vrx_key *key, struct vrx_error *err)
{
	uint16_t ids[VRX_MAX_FILES];
	size_t count = 0;

	if (vrx_card_get(card, VRX_FILE_SECURITY_OBJECT, NULL))
		print_notice(NULL, "the security object 001D is left out: it is the old signer's");
	vrx_card_remove(card, VRX_FILE_SECURITY_OBJECT);
	if (vrx_card_get(card, VRX_FILE_UPDATES, NULL))
		print_notice(
			NULL,
			"the updates in D0F1 are signed as they stand, whoever wrote them; vrx update checks first");
	for (size_t i = 0; i < card->count; i++) {
		if (VRX_IS_DATA_FILE(card->files[i].id))
			ids[count++] = card->files[i].id;
	}
	for (size_t i = 0; i < count; i++) {
		if (!vrx_sign_file(card, ids[i], key, err))
			return false;
	}
	return true;
}

/* What can be told without trust anchors: that the signatures no longer fit. */
static bool warn_if_invalid(struct examined *x, struct vrx_error *err)
{
	struct examiner examiner = { .trust = vrx_trust_new() };
	bool ok = examiner.trust ? examine(x, &examiner, err) : vrx_no_memory(err);

	for (size_t i = 0; ok && x->report.verdict == VRX_INVALID && i < x->report.finding_count;
	     i++) {
		const struct vrx_finding *f = &x->report.findings[i];

		if (f->level == VRX_ERROR && strcmp(f->code, "anchor-unknown") != 0)
			print_notice(NULL, path_of("the card will be invalid: %s: %s", f->where,
			                           f->message)
			                           .text);
	}
	vrx_trust_free(examiner.trust);
	return ok;
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct vrx_encode_options options = encode_options_from(args);
	const char *folder, *secret = NULL, *certificate = NULL, *xml = arg(args, "national-xml");
	bool signs = arg(args, "key") != NULL || arg(args, "cert") != NULL;
	struct vrx_key *key = NULL;
	struct examined x = { 0 };
	bool ok = arg_needed(args, "output", &folder, err) &&
	          (!signs || (arg_needed(args, "key", &secret, err) &&
	                      arg_needed(args, "cert", &certificate, err) &&
	                      (key = load_key(certificate, secret, err)) != NULL)) &&
	          card_load(&x.card, args->words.items[0], &options, err) &&
	          (xml == NULL || add_national_xml(&x.card, xml, options.encoding, err)) &&
	          (!signs || sign_all(&x.card, key, err)) && warn_if_invalid(&x, err) &&
	          card_save(&x.card, folder, err);

	examined_free(&x);
	vrx_key_free(key);
	return status_of(ok);
}

const struct command encode_command = {
	"encode",
	"FILE -o DIR [--key PEM --cert PEM]",
	"Write card files from certificate XML, or from JSON with part and fields.",
	1,
	1,
	run,
	.options =
		(const struct option_spec[]){
			{ "output", "DIR", "the folder for D001 and the other files", 'o' },
			{ "key", "PEM", "sign every data file with this private key", 0 },
			{ "cert", "PEM", "the certificate of that key", 0 },
			{ "national-xml", "FILE", "put a state's own XML on the card", 0 },
			{ "transliterate", NULL,
	                  "write a letter that no card can hold as its nearest", 0 },
			ENCODING_OPTION,
			{ 0 },
		},
};
