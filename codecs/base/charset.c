#include <unictype.h>
#include <uninorm.h>
#include <unistr.h>

#include <vrx/text.h>

#include "base/ascii.h"
#include "base/charset.h"

const char *const charset_names[CHARSET_COUNT] = {
	"ISO-8859-1", "ISO-8859-5", "ISO-8859-7", "windows-1252", "UTF-8",
};

/* clang-format off */
static const uint16_t greek_from_a0[32] = {
	0x00A0, 0x2018, 0x2019, 0x00A3, 0x20AC, 0x20AF, 0x00A6, 0x00A7,
	0x00A8, 0x00A9, 0x037A, 0x00AB, 0x00AC, 0x00AD, 0,      0x2015,
	0x00B0, 0x00B1, 0x00B2, 0x00B3, 0x0384, 0x0385, 0x0386, 0x00B7,
	0x0388, 0x0389, 0x038A, 0x00BB, 0x038C, 0x00BD, 0x038E, 0x038F,
};

static const uint16_t windows_from_80[32] = {
	0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
	0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0,      0x017D, 0,
	0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
	0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178,
};
/* clang-format on */

/*
 * The character for a byte of 80 or more, or 0. Chapter III.11 speaks only of C0-FF, but Cyrillic
 * and Greek have capitals below that, so the whole upper half counts.
 */
static uint32_t upper_half(enum charset charset, uint8_t byte)
{
	if (byte < 0xA0)
		return charset == CHARSET_WINDOWS ? windows_from_80[byte - 0x80] : 0;
	if (charset == CHARSET_GREEK && byte < 0xC0)
		return greek_from_a0[byte - 0xA0];
	if (charset == CHARSET_GREEK)
		return byte == 0xD2 || byte == 0xFF ? 0 : 0x0390U + byte - 0xC0;
	if (charset != CHARSET_CYRILLIC || byte == 0xA0 || byte == 0xAD)
		return byte;
	if (byte == 0xF0)
		return 0x2116;
	return byte == 0xFD ? 0x00A7 : 0x0400U + byte - 0xA0;
}

uint32_t utf8_take(struct vrx_span *text)
{
	ucs4_t character;

	vrx_span_cut(text, (size_t)u8_mbtouc(&character, text->ptr, text->len));
	return character;
}

void utf8_put(struct vrx_buf *out, uint32_t character)
{
	uint8_t bytes[4];
	int n = u8_uctomb(bytes, character, sizeof(bytes));

	vrx_buf_add(out, (struct vrx_span){ bytes, n > 0 ? (size_t)n : 0 });
}

bool charset_decode(struct vrx_buf *out, enum charset charset, struct vrx_span bytes)
{
	bool whole = true;

	if (ascii_only(bytes) || (charset == CHARSET_UTF8 && vrx_is_utf8(bytes))) {
		vrx_buf_add(out, bytes);
		return true;
	}
	if (charset == CHARSET_UTF8) {
		while (bytes.len > 0)
			utf8_put(out, utf8_take(&bytes));
		return false;
	}
	for (size_t i = 0; i < bytes.len; i++) {
		uint8_t byte = bytes.ptr[i];
		uint32_t character = byte < 0x80 ? byte : upper_half(charset, byte);

		if (byte >= 0x80 && character == 0) {
			character = 0xFFFD;
			whole = false;
		}
		utf8_put(out, character);
	}
	return whole;
}

int charset_byte(enum charset charset, uint32_t character)
{
	if (character < 0x80)
		return (int)character;
	for (int byte = 0xFF; byte >= 0x80; byte--) {
		if (upper_half(charset, (uint8_t)byte) == character)
			return byte;
	}
	return -1;
}

void charset_observe(struct charset_clues *clues, struct vrx_span bytes)
{
	if (ascii_only(bytes))
		return;
	clues->beyond_ascii = true;
	clues->not_utf8 |= !vrx_is_utf8(bytes);
	for (size_t i = 0; i < bytes.len; i++) {
		uint8_t byte = bytes.ptr[i];

		clues->not_cyrillic_capitals |= byte >= 0x80 && (byte < 0xB0 || byte > 0xCF);
		clues->windows_range |= byte >= 0x80 && byte < 0xA0;
	}
}

/*
 * Single-byte text is hardly ever valid UTF-8 by chance. The exception is Cyrillic in capitals,
 * where "ТОТО" is also the UTF-8 for "¾¾".
 */
enum charset charset_conclude(const struct charset_clues *clues, enum charset declared)
{
	if (clues->beyond_ascii && !clues->not_utf8 &&
	    (declared != CHARSET_CYRILLIC || clues->not_cyrillic_capitals))
		return CHARSET_UTF8;
	return declared == CHARSET_LATIN && clues->windows_range ? CHARSET_WINDOWS : declared;
}

/* Characters that Unicode does not take apart into a letter and its accents. */
static const char *stand_in(uint32_t character)
{
	/* clang-format off */
	static const struct {
		uint16_t character;
		char plain[4];
	} table[] = {
		{ u'Ł', "L" }, { u'ł', "l" }, { u'Đ', "D" }, { u'đ', "d" }, { u'Ð', "D" }, { u'ð', "d" },
		{ u'Ħ', "H" }, { u'ħ', "h" }, { u'Ø', "O" }, { u'ø', "o" }, { u'Ŧ', "T" }, { u'ŧ', "t" },
		{ u'Ŋ', "N" }, { u'ŋ', "n" }, { u'Ŀ', "L" }, { u'ŀ', "l" }, { u'ı', "i" }, { u'ß', "ss" },
		{ u'ẞ', "SS" }, { u'Æ', "AE" }, { u'æ', "ae" }, { u'Œ', "OE" }, { u'œ', "oe" },
		{ u'Þ', "TH" }, { u'þ', "th" }, { u'Ĳ', "IJ" }, { u'ĳ', "ij" }, { u'‘', "'" },
		{ u'’', "'" }, { u'‚', "'" }, { u'“', "\"" }, { u'”', "\"" }, { u'„', "\"" },
		{ u'–', "-" }, { u'—', "-" }, { u'…', "..." }, { u'²', "2" }, { u'³', "3" },
		{ u'№', "No" }, { u'€', "EUR" }, { 0x2011, "-" }, { 0x202F, " " },
	};
	/* clang-format on */

	for (size_t i = 0; i < VRX_COUNT(table); i++) {
		if (table[i].character == character)
			return table[i].plain;
	}
	return NULL;
}

bool charset_simplify(struct vrx_buf *out, uint32_t character)
{
	ucs4_t parts[UC_DECOMPOSITION_MAX_LENGTH];
	uint32_t base = character;

	while (uc_canonical_decomposition(base, parts) > 0)
		base = parts[0];
	if (stand_in(base) != NULL)
		vrx_buf_puts(out, stand_in(base));
	else if (base != character)
		utf8_put(out, base);
	else
		return uc_combining_class(character) != 0; /* an accent by itself is left out */
	return true;
}
