#include "register/lookup_key.h"

#include <vrx/field.h>
#include <vrx/text.h>

void lookup_key_write(struct vrx_buf *out, struct vrx_span text)
{
	vrx_text_fold(out, text);
}

const char *lookup_key(struct vrx_arena *arena, const char *text)
{
	struct vrx_buf key = { 0 };

	lookup_key_write(&key, vrx_str(text));
	arena->failed |= key.failed;

	const char *copy =
		text != NULL && !key.failed ? vrx_arena_string(arena, vrx_buf_span(&key)) : NULL;

	vrx_buf_free(&key);
	return copy;
}

size_t count_characters(struct vrx_span text)
{
	size_t count = 0;

	for (size_t i = 0; i < text.len; i++)
		count += (text.ptr[i] & 0xC0) != 0x80;
	return count;
}

bool is_identifier(struct vrx_span text)
{
	return count_characters(text) <= MAX_NAME && !vrx_text_alike(text, vrx_str(""));
}

const char *unfit_identifier(struct vrx_span vin, struct vrx_span plate, struct vrx_span document)
{
	if (!is_identifier(vin) || !vrx_field_has_value(vrx_field_by_key(1, "E"), vin))
		return "E";
	if (count_characters(plate) > MAX_NAME)
		return "A";
	return count_characters(document) > MAX_NAME ? "document-number" : NULL;
}
