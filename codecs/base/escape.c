/* Keeping text text in a terminal, in JSON and in XML. */
#include <vrx/text.h>

#include "base/charset.h"

static bool reorders_text(uint32_t c)
{
	return (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

void vrx_text_printable(struct vrx_buf *out, struct vrx_span text)
{
	while (text.len > 0) {
		uint32_t c = utf8_take(&text);

		if (c < 0x20)
			c += 0x2400; /* Unicode's Control Pictures */
		else if ((c >= 0x7F && c < 0xA0) || c == 0xFFFE || c == 0xFFFF || reorders_text(c))
			c = 0xFFFD;
		utf8_put(out, c);
	}
}

void vrx_json_string(struct vrx_buf *out, struct vrx_span text)
{
	vrx_buf_byte(out, '"');
	while (text.len > 0) {
		size_t n = 0;

		while (n < text.len && text.ptr[n] >= 0x20 && text.ptr[n] != '"' &&
		       text.ptr[n] != '\\')
			n++;

		struct vrx_span run = vrx_span_cut(&text, n);
		vrx_buf_add(out, run);
		if (!vrx_span_take(&text, 1, &run))
			break;
		if (run.ptr[0] == '\n')
			vrx_buf_puts(out, "\\n");
		else if (run.ptr[0] < 0x20)
			vrx_buf_printf(out, "\\u%04x", run.ptr[0]);
		else
			vrx_buf_puts(out, run.ptr[0] == '"' ? "\\\"" : "\\\\");
	}
	vrx_buf_byte(out, '"');
}

bool vrx_xml_can_carry(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		const uint8_t *c = text.ptr + i;

		if (*c < 0x20 && *c != '\t' && *c != '\n' && *c != '\r')
			return false;
		if (*c == 0xEF && text.len - i > 2 && c[1] == 0xBF && c[2] >= 0xBE)
			return false; /* U+FFFE and U+FFFF */
	}
	return vrx_is_utf8(text);
}

void vrx_xml_escape(struct vrx_buf *out, struct vrx_span text)
{
	static const char *const references[256] = {
		['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['"'] = "&quot;", ['\r'] = "&#13;",
	};

	while (text.len > 0) {
		size_t n = 0;

		while (n < text.len && references[text.ptr[n]] == NULL)
			n++;

		struct vrx_span run = vrx_span_cut(&text, n);
		vrx_buf_add(out, run);
		if (vrx_span_take(&text, 1, &run))
			vrx_buf_puts(out, references[run.ptr[0]]);
	}
}
