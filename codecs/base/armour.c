/* Bytes as hexadecimal and base64. */
#include <limits.h>

#include <openssl/evp.h>

#include <vrx/bytes.h>

#include "base/ascii.h"

void vrx_hex_write(struct vrx_buf *out, struct vrx_span bytes)
{
	static const uint8_t digits[] = "0123456789ABCDEF";
	uint8_t *place = vrx_buf_reserve(out, bytes.len * 2);

	if (place == NULL)
		return;
	for (size_t i = 0; i < bytes.len; i++) {
		*place++ = digits[bytes.ptr[i] >> 4];
		*place++ = digits[bytes.ptr[i] & 0x0F];
	}
	vrx_buf_resize(out, out->len + bytes.len * 2);
}

bool vrx_hex_read(struct vrx_buf *out, struct vrx_span text)
{
	size_t start = out->len;
	int high = -1;

	for (size_t i = 0; i < text.len; i++) {
		int value = ascii_hex_value(text.ptr[i]);

		if (ascii_is_space(text.ptr[i]))
			continue;
		if (value < 0) {
			vrx_buf_resize(out, start);
			return false;
		}
		if (high >= 0)
			vrx_buf_byte(out, (uint8_t)(high << 4 | value));
		high = high < 0 ? value : -1;
	}
	if (high >= 0)
		vrx_buf_resize(out, start);
	return high < 0;
}

void vrx_base64_write(struct vrx_buf *out, struct vrx_span bytes)
{
	uint8_t *place = vrx_buf_reserve(out, bytes.len <= INT_MAX / 2 ? bytes.len / 3 * 4 + 4
	                                                               : SIZE_MAX / 2);

	if (place != NULL)
		vrx_buf_resize(
			out, out->len + (size_t)EVP_EncodeBlock(place, bytes.ptr, (int)bytes.len));
}

/* Each digit's value plus one, for the standard and the URL-safe alphabet. */
/* clang-format off */
static const uint8_t base64_values[256] = {
	['+'] = 63, ['-'] = 63, ['/'] = 64, ['_'] = 64,
	['0'] = 53, 54, 55, 56, 57, 58, 59, 60, 61, 62,
	['A'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
	24, 25, 26,
	['a'] = 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47,
	48, 49, 50, 51, 52,
};
/* clang-format on */

/* OpenSSL's decoder stops without complaint at a '-', which would cut a file short. */
bool vrx_base64_read(struct vrx_buf *out, struct vrx_span text)
{
	uint8_t *place = vrx_buf_reserve(out, text.len / 4 * 3 + 3);
	size_t written = 0, i = 0;
	unsigned bits = 0, held = 0;

	if (place == NULL)
		return true; /* vrx_buf_check reports it */
	for (; text.len - i >= 4; i += 4) {
		uint32_t group = 0;

		/* Anything but a digit sets the high bits, and is left to the loop below. */
		for (unsigned k = 0; k < 4; k++)
			group |= (base64_values[text.ptr[i + k]] - 1U) << (18 - 6 * k);
		if (group >> 24 != 0)
			break;
		place[written++] = (uint8_t)(group >> 16);
		place[written++] = (uint8_t)(group >> 8);
		place[written++] = (uint8_t)group;
	}
	for (; i < text.len; i++) {
		unsigned value = base64_values[text.ptr[i]];

		if (value == 0 && ascii_is_space(text.ptr[i]))
			continue;
		if (value == 0)
			break;
		bits = (bits << 6 | (value - 1)) & 0xFFFF;
		held += 6;
		if (held >= 8) {
			held -= 8;
			place[written++] = (uint8_t)(bits >> held);
		}
	}
	while (i < text.len && (text.ptr[i] == '=' || ascii_is_space(text.ptr[i])))
		i++;

	/* Bits left over must be zero, or two spellings would give the same bytes. */
	bool ok = i == text.len && held < 6 && (bits & ((1U << held) - 1)) == 0;

	vrx_buf_resize(out, out->len + (ok ? written : 0));
	return ok;
}
