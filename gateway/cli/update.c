#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "cli/cardfiles.h"
#include "runtime/files.h"
#include "runtime/system.h"

static bool read_settings(const struct args *args, const struct vrx_card *card,
                          struct vrx_fields *fields, struct vrx_error *err)
{
	struct vrx_certificate *certificate = vrx_decode(card, NULL, err);
	struct strings settings = arg_list(args, "set");
	const char *text;
	char key[32];

	if (certificate == NULL)
		return vrx_fail_in(err, "%s", args->words.items[0]);
	fields->part = vrx_certificate_part(certificate);
	vrx_certificate_free(certificate);

	/* "--set A=1 B=2" is as good as "--set A=1 --set B=2". */
	for (size_t i = 0; i < settings.count + args->words.count - 1; i++) {
		if (!split_setting(i < settings.count ? settings.items[i]
		                                      : args->words.items[i - settings.count + 1],
		                   key, &text, err) ||
		    !vrx_fields_add(fields, key, vrx_str(text), err))
			return false;
	}
	return vrx_check_update(fields, err);
}

static bool read_date(const struct args *args, vrx_date *date, struct vrx_error *err)
{
	*date = arg(args, "date") ? vrx_date_parse(vrx_str(arg(args, "date"))) : clock_today();
	return (*date != 0 && *date <= clock_today()) ||
	       vrx_fail(err, VRX_MALFORMED,
	                "--date must be a day as YYYY-MM-DD, and not in the future");
}

/* Two updates at once would both append to the same history, and one would be lost. */
static bool lock_folder(const char *folder, int *fd, struct vrx_error *err)
{
	*fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return (*fd >= 0 && flock(*fd, LOCK_EX) == 0) || file_fail(err, folder);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct vrx_encode_options encode = encode_options_from(args);
	struct vrx_verify_options verify = { .now = clock_now() / 1000 };
	const char *folder = args->words.items[0], *secret, *certificate, *first;
	struct vrx_fields fields = { 0 };
	struct vrx_card card = { 0 };
	struct vrx_trust *trust = NULL;
	struct vrx_key *key = NULL;
	int lock = -1;
	bool ok = arg_needed(args, "set", &first, err) && arg_needed(args, "key", &secret, err) &&
	          arg_needed(args, "cert", &certificate, err) &&
	          read_date(args, &encode.today, err) &&
	          (key = load_key(certificate, secret, err)) != NULL &&
	          (trust = load_trust(arg_list(args, "trust"), err)) != NULL &&
	          lock_folder(folder, &lock, err) && card_load(&card, folder, &encode, err) &&
	          read_settings(args, &card, &fields, err) &&
	          vrx_update_card(&card, &fields, key, trust, &verify, &encode, err) &&
	          card_save(&card, folder, err);

	if (lock >= 0)
		close(lock);
	vrx_fields_free(&fields);
	vrx_card_free(&card);
	vrx_trust_free(trust);
	vrx_key_free(key);
	return !ok && err->fault == VRX_UNVERIFIED ? EXIT_NO : status_of(ok);
}

const struct command update_command = {
	"update",
	"DIR --set CODE=TEXT... --key PEM --cert PEM [--trust PATH]...",
	"Append a signed update (C.5 to C.8, J.1, V.10, X) to a card's files.",
	1,
	ANY_NUMBER,
	run,
	.options =
		(const struct option_spec[]){
			{ "set", "CODE=TEXT...", "a field of the update, such as C.5.1=Example",
	                  0 },
			{ "key", "PEM", "a private key of the card's own state", 0 },
			{ "cert", "PEM", "the certificate of that key", 0 },
			TRUST_OPTION,
			{ "date", "DATE", "of the update (default: today)", 0 },
			{ "transliterate", NULL,
	                  "write a letter that no card can hold as its nearest", 0 },
			{ 0 },
		},
};
