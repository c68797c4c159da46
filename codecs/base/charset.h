/* The encodings of text on a card. */
#ifndef BASE_CHARSET_H
#define BASE_CHARSET_H

#include <vrx/bytes.h>

/* The first three have the values of tag 9F37. Real cards use the other two as well. */
enum charset {
	CHARSET_LATIN,
	CHARSET_CYRILLIC,
	CHARSET_GREEK,
	CHARSET_WINDOWS,
	CHARSET_UTF8,
	CHARSET_COUNT,
};

extern const char *const charset_names[CHARSET_COUNT];

/* Appends the text as UTF-8. False if a byte means nothing there; it then becomes U+FFFD. */
bool charset_decode(struct vrx_buf *out, enum charset charset, struct vrx_span bytes);

/* The byte for a character in one of the single-byte encodings, or -1. */
int charset_byte(enum charset charset, uint32_t character);

/* What the bytes of several texts say about their common encoding. Start it as { 0 }. */
struct charset_clues {
	bool beyond_ascii;
	bool not_utf8;
	bool not_cyrillic_capitals;
	bool windows_range;
};

void charset_observe(struct charset_clues *clues, struct vrx_span bytes);

/* The encoding that the texts are really in, given the one that the card declares. */
enum charset charset_conclude(const struct charset_clues *clues, enum charset declared);

/* Appends the plain letters that stand in for a character; false if there are none. */
bool charset_simplify(struct vrx_buf *out, uint32_t character);

/* Takes the next character off UTF-8 text that is not empty. A broken one is U+FFFD. */
uint32_t utf8_take(struct vrx_span *text);
void utf8_put(struct vrx_buf *out, uint32_t character);

#endif
