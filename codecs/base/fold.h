/* Folding as vrx_text_fold does, but without memory, for comparisons that have no way to fail. */
#ifndef BASE_FOLD_H
#define BASE_FOLD_H

#include <vrx/bytes.h>

/* Start it as { .rest = text }. */
struct folding {
	struct vrx_span rest;
	uint8_t plain[8]; /* what the last character became, such as "ss" */
	size_t plain_len, taken;
};

/* The next letter or digit, or 0 after the last. */
uint32_t fold_next(struct folding *folding);

/* Enough of a folded text to hold it against a list of words. */
struct folded {
	char start[32];
	size_t len;  /* of the whole, in bytes */
	bool varied; /* it has two different characters */
};

struct folded fold_start(struct vrx_span text);

#endif
