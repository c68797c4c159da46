/* Fitting text into a card's character set. */
#ifndef CERTIFICATE_LETTERS_H
#define CERTIFICATE_LETTERS_H

#include "base/charset.h"

struct misfit {
	size_t count;   /* characters that the set does not have */
	size_t lost;    /* those of them that have no stand-in there either */
	uint32_t first; /* the first lost one, or else the first of all */
};

/* Appends the text in a character set, with stand-ins where it must, and says what did not fit. */
struct misfit letters_fit(struct vrx_buf *out, enum charset charset, struct vrx_span text);

/* Whether any of the directive's three character sets has the character. */
bool letters_have(uint32_t character);

#endif
