/* What the fuzz targets share. They run in the build folder, where seeds.py has left its keys. */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "../unit/round_trip.h"
#include "exchange/examine.h"
#include "runtime/key_files.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition)                                                                         \
	((condition) ? (void)0 : (fprintf(stderr, "broken: %s\n", #condition), abort()))

/* Pieces are separated by this, so that a mutation in one does not shift the others. */
#define SEPARATOR "|#|"

static inline struct vrx_span next_piece(struct vrx_span *in)
{
	const uint8_t *end =
		in->len ? memmem(in->ptr, in->len, SEPARATOR, strlen(SEPARATOR)) : NULL;
	struct vrx_span piece = vrx_span_cut(in, end ? (size_t)(end - in->ptr) : in->len);

	vrx_span_skip(in, SEPARATOR);
	return piece;
}

static inline const struct examiner *fuzz_examiner(void)
{
	static struct examiner examiner = { .rules = VRX_RULES_2025 };
	struct vrx_error err;

	if (examiner.trust == NULL)
		examiner.trust = load_trust(
			(struct strings){ 1, (const char *[]){ "corpus/root.crt" } }, &err);
	require(examiner.trust != NULL);
	return &examiner;
}

/* Any card that decodes can be written in each format, and comes back from XML. Frees the card. */
static inline void exercise(struct examined *x)
{
	struct vrx_buf out = { 0 };
	struct vrx_error err;

	if (examine(x, fuzz_examiner(), &err)) {
		require(survives_round_trip(&x->card, x->certificate, &x->report, &err));
		require(examined_write(&out, x, FORMAT_JSON, VRX_ENGLISH, &err));
		require(examined_write(&out, x, FORMAT_TEXT, VRX_DANISH, &err));
		require(vrx_is_utf8(vrx_buf_span(&out)));
	}
	vrx_buf_free(&out);
	examined_free(x);
}

#endif
