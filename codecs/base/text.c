/* Reading saved text. */
#include <errno.h>
#include <iconv.h>
#include <strings.h>

#include <unistr.h>

#include <vrx/text.h>

#include "base/ascii.h"

bool vrx_is_utf8(struct vrx_span text)
{
	return ascii_only(text) || u8_check(text.ptr, text.len) == NULL;
}

const char *vrx_text_sniff(struct vrx_span *bytes)
{
	if (vrx_span_skip(bytes, "\xEF\xBB\xBF"))
		return "UTF-8";
	if (vrx_span_skip(bytes, "\xFF\xFE"))
		return "UTF-16LE";
	if (vrx_span_skip(bytes, "\xFE\xFF"))
		return "UTF-16BE";
	if (bytes->len < 4)
		return NULL;

	const uint8_t *b = bytes->ptr;

	if (b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0)
		return "UTF-16LE";
	return b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0 ? "UTF-16BE" : NULL;
}

static size_t line_after(struct vrx_span text)
{
	size_t line = 1;

	for (size_t i = 0; i < text.len; i++)
		line += text.ptr[i] == '\n';
	return line;
}

static bool convert(struct vrx_buf *out, struct vrx_span bytes, const char *encoding,
                    struct vrx_error *err)
{
	iconv_t converter = iconv_open("UTF-8", encoding);

	if ((intptr_t)converter == -1 && errno == ENOMEM)
		return vrx_no_memory(err);
	if ((intptr_t)converter == -1)
		return vrx_fail(err, VRX_MALFORMED, "the encoding \"%s\" is unknown", encoding);

	union {
		const uint8_t *bytes;
		char *for_iconv; /* which does not write to it */
	} in = { bytes.ptr };
	size_t size = bytes.len * 4, room = size, result = 0;
	char *place = (char *)vrx_buf_reserve(out, size);
	struct vrx_span done = { (uint8_t *)place, 0 };

	if (place != NULL) {
		result = iconv(converter, &in.for_iconv, &bytes.len, &place, &room);
		done.len = size - room;
		vrx_buf_resize(out, out->len + done.len);
	}
	iconv_close(converter);
	if (result == (size_t)-1)
		return vrx_fail(err, VRX_MALFORMED, "line %zu is not valid %s", line_after(done),
		                encoding);
	return vrx_buf_check(out, err);
}

bool vrx_text_decode(struct vrx_buf *out, struct vrx_span bytes, const char *encoding,
                     struct vrx_error *err)
{
	const char *marked = vrx_text_sniff(&bytes);

	if (marked != NULL)
		encoding = marked;
	if (encoding != NULL && strcasecmp(encoding, "UTF-8") != 0)
		return convert(out, bytes, encoding, err);
	if (!vrx_is_utf8(bytes)) {
		const uint8_t *bad = u8_check(bytes.ptr, bytes.len);

		bytes.len = (size_t)(bad - bytes.ptr);
		return vrx_fail(
			err, VRX_MALFORMED,
			"line %zu: the byte %02X is not UTF-8; save the file as UTF-8, or name its encoding where there is an --encoding",
			line_after(bytes), *bad);
	}
	vrx_buf_add(out, bytes);
	return vrx_buf_check(out, err);
}

int vrx_name_index(const char *const *names, size_t count, const char *name)
{
	for (size_t i = 0; name != NULL && i < count; i++) {
		if (names[i] != NULL && strcmp(names[i], name) == 0)
			return (int)i;
	}
	return -1;
}
