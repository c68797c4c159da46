#include <stdlib.h>

#include <uninorm.h>

#include "base/ascii.h"
#include "certificate/letters.h"

static bool put_stand_in(struct vrx_buf *out, enum charset charset, uint32_t character)
{
	struct vrx_buf plain = { 0 };
	bool ok = charset_simplify(&plain, character);

	for (struct vrx_span rest = vrx_buf_span(&plain); ok && rest.len > 0;) {
		int byte = charset_byte(charset, utf8_take(&rest));

		ok = byte >= 0;
		vrx_buf_byte(out, (uint8_t)byte);
	}
	out->failed |= plain.failed;
	vrx_buf_free(&plain);
	return ok;
}

struct misfit letters_fit(struct vrx_buf *out, enum charset charset, struct vrx_span text)
{
	struct misfit misfit = { 0 };

	if (charset == CHARSET_UTF8 || ascii_only(text)) {
		vrx_buf_add(out, text);
		return misfit;
	}

	/* Some keyboards and file systems give "é" as "e" and an accent. */
	size_t len = 0;
	uint8_t *composed = u8_normalize(UNINORM_NFC, text.ptr, text.len, NULL, &len);

	out->failed |= composed == NULL;
	for (struct vrx_span rest = { composed, len }; composed != NULL && rest.len > 0;) {
		uint32_t character = utf8_take(&rest);
		int byte = charset_byte(charset, character);

		if (byte >= 0) {
			vrx_buf_byte(out, (uint8_t)byte);
			continue;
		}
		if (misfit.count++ == 0)
			misfit.first = character;
		if (!put_stand_in(out, charset, character) && misfit.lost++ == 0)
			misfit.first = character;
	}
	free(composed);
	return misfit;
}

bool letters_have(uint32_t character)
{
	return charset_byte(CHARSET_LATIN, character) >= 0 ||
	       charset_byte(CHARSET_CYRILLIC, character) >= 0 ||
	       charset_byte(CHARSET_GREEK, character) >= 0;
}
