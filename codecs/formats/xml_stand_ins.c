#include <vrx/card.h>

#include "base/ascii.h"
#include "base/charset.h"
#include "formats/xml_stand_ins.h"

enum {
	FIRST_PICTURE = 0x2400,
	PICTURE_OF_DELETE = 0x2421,
};

void padding_write(struct vrx_buf *out, struct vrx_span padding)
{
	for (size_t start = 0, end = 0; start < padding.len; start = end) {
		while (end < padding.len && padding.ptr[end] == padding.ptr[start])
			end++;
		vrx_buf_printf(out, "%s%02Xx%zu", start > 0 ? " " : "", padding.ptr[start],
		               end - start);
	}
}

bool padding_read(struct vrx_buf *out, const char *text)
{
	struct vrx_span rest = vrx_span_trim(vrx_str(text)), digits = { 0 };

	while (rest.len > 0) {
		bool zeros = vrx_span_skip(&rest, "00x");

		if (!zeros && !vrx_span_skip(&rest, "FFx"))
			return false;
		digits = vrx_span_cut(&rest, strspn((const char *)rest.ptr, "0123456789"));

		int count = ascii_number(digits);

		if (count <= 0 || out->len + (size_t)count > VRX_MAX_FILE_SIZE)
			return false;
		while (count-- > 0)
			vrx_buf_byte(out, zeros ? 0x00 : 0xFF);
		rest = vrx_span_trim(rest);
	}
	return true;
}

static bool only_blanks(struct vrx_span text)
{
	return text.len > 0 && text.ptr[0] == ' ' && vrx_span_trim(text).len == 0;
}

bool pictures_needed(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (ascii_is_control(text.ptr[i]))
			return true;
	}
	return only_blanks(text);
}

bool pictures_write(struct vrx_buf *out, struct vrx_span text)
{
	uint32_t last_pictured = only_blanks(text) ? ' ' : ' ' - 1;

	while (text.len > 0) {
		uint32_t c = utf8_take(&text);

		if (c >= FIRST_PICTURE && c <= PICTURE_OF_DELETE)
			return false;
		utf8_put(out, c == 0x7F            ? PICTURE_OF_DELETE
		              : c <= last_pictured ? FIRST_PICTURE + c
		                                   : c);
	}
	return true;
}

void pictures_read(struct vrx_buf *out, struct vrx_span text)
{
	while (text.len > 0) {
		uint32_t c = utf8_take(&text);

		if (c >= FIRST_PICTURE && c <= PICTURE_OF_DELETE)
			c = c == PICTURE_OF_DELETE ? 0x7F : c - FIRST_PICTURE;
		utf8_put(out, c);
	}
}
