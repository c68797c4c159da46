/* Classes of ASCII characters, whatever the locale of the calling program. */
#ifndef BASE_ASCII_H
#define BASE_ASCII_H

#include <vrx/bytes.h>

static inline bool ascii_is_space(uint8_t c)
{
	return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static inline bool ascii_is_digit(uint8_t c)
{
	return c >= '0' && c <= '9';
}

static inline bool ascii_is_control(uint8_t c)
{
	return c < 0x20 || c == 0x7F;
}

static inline uint8_t ascii_upper(uint8_t c)
{
	return c >= 'a' && c <= 'z' ? (uint8_t)(c - 'a' + 'A') : c;
}

static inline bool ascii_is_letter(uint8_t c)
{
	return ascii_upper(c) >= 'A' && ascii_upper(c) <= 'Z';
}

/* The value of a hexadecimal digit, or -1. */
static inline int ascii_hex_value(uint8_t c)
{
	if (ascii_is_digit(c))
		return c - '0';
	c = ascii_upper(c);
	return c >= 'A' && c <= 'F' ? c - 'A' + 10 : -1;
}

static inline bool ascii_only(struct vrx_span text)
{
	uint32_t bits = 0, word;

	if (text.len < sizeof(word))
		return text.len == 0 ||
		       (text.ptr[0] | text.ptr[text.len / 2] | text.ptr[text.len - 1]) < 0x80;
	for (size_t i = 0; i + sizeof(word) < text.len; i += sizeof(word)) {
		memcpy(&word, text.ptr + i, sizeof(word));
		bits |= word;
	}
	memcpy(&word, text.ptr + text.len - sizeof(word), sizeof(word)); /* overlaps the last */
	return ((bits | word) & 0x80808080) == 0;
}

/* The value of one to nine decimal digits, or -1. */
static inline int ascii_number(struct vrx_span digits)
{
	int value = 0;

	if (digits.len == 0 || digits.len > 9)
		return -1;
	for (size_t i = 0; i < digits.len; i++) {
		if (!ascii_is_digit(digits.ptr[i]))
			return -1;
		value = value * 10 + (digits.ptr[i] - '0');
	}
	return value;
}

#endif
