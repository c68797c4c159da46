#include <unicase.h>
#include <unictype.h>
#include <unistr.h>

#include <vrx/text.h>

#include "base/charset.h"
#include "base/fold.h"

/* 0 also for a character that has gone into f->plain. */
static uint32_t take_character(struct folding *f)
{
	if (f->taken < f->plain_len) {
		struct vrx_span rest = { f->plain + f->taken, f->plain_len - f->taken };
		uint32_t character = utf8_take(&rest);

		f->taken = f->plain_len - rest.len;
		return character;
	}

	/* No character becomes more than four bytes, so this never grows. */
	struct vrx_buf plain = { .ptr = f->plain, .cap = sizeof(f->plain) };
	uint32_t character = utf8_take(&f->rest);

	if (character < 0x80 || !charset_simplify(&plain, character))
		return character;
	f->plain_len = plain.len;
	f->taken = 0;
	return 0;
}

uint32_t fold_next(struct folding *f)
{
	while (f->taken < f->plain_len || f->rest.len > 0) {
		uint32_t character = take_character(f);

		if (uc_is_alnum(character))
			return uc_toupper(character);
	}
	return 0;
}

struct folded fold_start(struct vrx_span text)
{
	struct folding folding = { .rest = text };
	struct folded folded = { 0 };

	for (uint32_t first = fold_next(&folding), c = first; c != 0; c = fold_next(&folding)) {
		uint8_t bytes[4];
		size_t size = (size_t)u8_uctomb(bytes, c, sizeof(bytes));

		if (folded.len + size < sizeof(folded.start))
			memcpy(folded.start + folded.len, bytes, size);
		folded.len += size;
		folded.varied |= c != first;
	}
	return folded;
}

void vrx_text_fold(struct vrx_buf *out, struct vrx_span text)
{
	struct folding folding = { .rest = text };

	for (uint32_t c = fold_next(&folding); c != 0; c = fold_next(&folding))
		utf8_put(out, c);
}

bool vrx_text_alike(struct vrx_span a, struct vrx_span b)
{
	struct folding left = { .rest = a }, right = { .rest = b };

	if (vrx_span_equal(a, b))
		return true;
	for (;;) {
		uint32_t c = fold_next(&left);

		if (c != fold_next(&right))
			return false;
		if (c == 0)
			return true;
	}
}
