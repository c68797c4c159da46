/* Cards on disk. */
#ifndef CLI_CARDFILES_H
#define CLI_CARDFILES_H

#include "cli/command.h"
#include "exchange/examine.h"

#define EXAMINER_OPTIONS                                                                           \
	TRUST_OPTION, { "profile", "PATH...", "names for a state's own tags", 0 },                 \
		{ "rules", "YEAR",                                                                 \
		  "2003 (default), or 2025 to check Part II against that proposal", 0 },           \
	{                                                                                          \
		"strict", NULL, "a signer that has expired since is untrusted", 0                  \
	}

#define ENCODING_OPTION                                                                            \
	{                                                                                          \
		"encoding", "NAME",                                                                \
			"of XML or JSON that does not mark its own, such as windows-1252", 0       \
	}

/* From EXAMINER_OPTIONS. Call examiner_free afterwards, also on failure. */
VRX_MUST_USE bool examiner_from(struct examiner *examiner, const struct args *args,
                                struct vrx_error *err);
void examiner_free(struct examiner *examiner);

/* From --encoding and --transliterate. */
struct vrx_encode_options encode_options_from(const struct args *args);

/* A folder of files, one data file, or a certificate as XML or JSON. An error names the path. */
VRX_MUST_USE bool card_load(struct vrx_card *card, const char *path,
                            const struct vrx_encode_options *options, struct vrx_error *err);
VRX_MUST_USE bool card_examine(struct examined *x, const char *path,
                               const struct examiner *examiner,
                               const struct vrx_encode_options *options, struct vrx_error *err);

/*
 * Makes the folder hold this card. Files that are already right are left as they are, in whatever
 * shape; those of another card are removed. On failure the folder is as it was.
 */
VRX_MUST_USE bool card_save(const struct vrx_card *card, const char *folder, struct vrx_error *err);

#endif
