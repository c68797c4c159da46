/* A message of a case as a letter in HTML, which needs no other file. */
#ifndef PRINT_LETTER_H
#define PRINT_LETTER_H

#include <vrx/message.h>

#include "store/directory.h"

struct letter {
	const struct vrx_message *message;
	const struct vrx_fields *part1; /* as the message gives it; may be empty */
	const char *vin, *plate;        /* for a message that does not name its vehicle */
	vrx_date date;
	const struct authority_row *sender, *recipient; /* NULL if none is recorded */
	enum vrx_language language;
};

VRX_MUST_USE bool letter_write(struct vrx_buf *out, const struct letter *letter,
                               struct vrx_error *err);

/* Appends what a Content-Security-Policy needs to allow a letter's style: 'sha256-...'. */
void letter_style_source(struct vrx_buf *out);

/* Appends a policy that allows nothing else. */
void letter_policy(struct vrx_buf *out);

#endif
