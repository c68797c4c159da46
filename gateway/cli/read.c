#include "cli/cardfiles.h"
#include "cli/output.h"
#include "cli/pcsc.h"
#include "runtime/system.h"

static bool read_file_ids(const struct args *args, uint16_t ids[VRX_MAX_FILES], size_t *count,
                          struct vrx_error *err)
{
	struct strings names = arg_list(args, "file");

	if (names.count > VRX_MAX_FILES)
		return vrx_fail(err, VRX_TOO_LARGE, "--file passes the limit of 64 files");
	for (*count = 0; *count < names.count; ++*count) {
		if (!vrx_file_id_parse(names.items[*count], &ids[*count]))
			return vrx_fail(err, VRX_MALFORMED,
			                "\"%s\" is not a file identifier such as D041",
			                names.items[*count]);
	}
	return true;
}

static const char *describe_proof(enum vrx_proof proof, const struct examined *x)
{
	if (proof == VRX_PROOF_NOT_OFFERED)
		return "the chip offers no proof that it is no copy";
	if (proof == VRX_PROOF_FAILED)
		return "FAILED: the chip could not prove that it is no copy";
	for (size_t i = 0; i < x->card.count; i++) {
		if (x->card.files[i].id == VRX_FILE_CHIP_KEY &&
		    (x->report.protection[i] & VRX_BY_SECURITY_OBJECT))
			return "passed: the chip is no copy";
	}
	return "passed, but under a key that no trust anchor vouches for";
}

/* The files are saved by now, so a card that does not decode is only reported. */
static void report(struct examined *x, const struct examiner *examiner, enum vrx_proof proof)
{
	struct vrx_buf findings = { 0 };
	struct vrx_error err;

	printf("Files:");
	for (size_t i = 0; i < x->card.count; i++)
		printf(" %04X", x->card.files[i].id);
	if (examine(x, examiner, &err)) {
		vrx_write_findings_text(&findings, &x->report);
		printf("\nVerdict: %s\n%s", vrx_verdict_name(x->report.verdict),
		       vrx_buf_text(&findings));
	} else {
		printf("\nThe files do not decode: %s\n", err.message);
	}
	printf("Chip proof: %s\n", describe_proof(proof, x));
	vrx_buf_free(&findings);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	uint16_t ids[VRX_MAX_FILES];
	struct vrx_chip chip = { .more_files = ids, .notice = print_notice };
	enum vrx_proof proof = VRX_PROOF_NOT_OFFERED;
	struct examiner examiner = { 0 };
	struct examined x = { 0 };
	const char *folder;

	random_fill(chip.challenge, sizeof(chip.challenge));

	bool ok = arg_needed(args, "output", &folder, err) &&
	          read_file_ids(args, ids, &chip.more_file_count, err) &&
	          examiner_from(&examiner, args, err) &&
	          pcsc_read(&x.card, arg(args, "reader"), chip, &proof, err) &&
	          card_save(&x.card, folder, err);

	if (ok) {
		*err = (struct vrx_error){ 0 }; /* of readers that were passed over */
		report(&x, &examiner, proof);
	}
	examined_free(&x);
	examiner_free(&examiner);
	return ok && proof == VRX_PROOF_FAILED ? EXIT_NO : status_of(ok);
}

const struct command read_command = {
	"read",
	"-o DIR [--reader NAME] [--trust PATH]...",
	"Read a card in a PC/SC reader into a folder.",
	0,
	0,
	run,
	.options =
		(const struct option_spec[]){
			{ "output", "DIR", "the folder for D001 and the other files", 'o' },
			{ "reader", "NAME",
	                  "part of the reader's name (default: any that has a card)", 0 },
			{ "file", "ID...", "a national file to look for beside the known ones", 0 },
			EXAMINER_OPTIONS,
			{ 0 },
		},
};
