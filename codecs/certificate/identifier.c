#include <unictype.h>
#include <uninorm.h>

#include <vrx/field.h>
#include <vrx/identifier.h>
#include <vrx/text.h>

#include "base/charset.h"
#include "base/fold.h"

static const char *const keys[] = {
	[VRX_VIN] = "E",
	[VRX_PLATE] = "A",
	[VRX_DOCUMENT_NUMBER] = "document-number",
};

bool vrx_identifier_by_key(const char *key, enum vrx_identifier *kind)
{
	int index = VRX_NAME_INDEX(keys, key);

	if (index >= 0)
		*kind = (enum vrx_identifier)index;
	return index >= 0;
}

/* The database's function shape() has the same letters; a test holds the two together. */
static uint32_t latin_look_alike(uint32_t capital)
{
	static const uint16_t greek_and_cyrillic[] = u"ΑΒΕΖΗΙΚΜΝΟΡΤΥΧАВЕЅІЈКМНОРСТУХ";
	static const char latin[] = "ABEZHIKMNOPTYXABESIJKMHOPCTYX";

	for (size_t i = 0; capital >= 0x80 && latin[i] != '\0'; i++) {
		if (greek_and_cyrillic[i] == capital)
			return (uint32_t)latin[i];
	}
	return capital;
}

/* The next character of the shape, or 0 after the last. */
static uint32_t shape_next(enum vrx_identifier kind, struct folding *text)
{
	uint32_t c = latin_look_alike(fold_next(text));

	if (kind != VRX_VIN)
		return c;
	return c == 'I' ? '1' : c == 'O' || c == 'Q' ? '0' : c;
}

void vrx_identifier_shape(struct vrx_buf *out, enum vrx_identifier kind, struct vrx_span text)
{
	struct folding folding = { .rest = text };

	for (uint32_t c = shape_next(kind, &folding); c != 0; c = shape_next(kind, &folding))
		utf8_put(out, c);
}

/* What the shape of a plate leaves out. Bit n is about its letter n. */
struct lettering {
	uint64_t parted_before; /* from another letter: that tells a district from a serial */
	uint64_t accented;
};

/* Typed in small letters, Greek takes accents that no plate has. */
static bool has_latin_accent(uint32_t character)
{
	ucs4_t parts[UC_DECOMPOSITION_MAX_LENGTH];

	return uc_canonical_decomposition(character, parts) > 1 && parts[0] < 0x250;
}

static struct lettering lettering_of(struct vrx_span plate)
{
	struct lettering found = { 0 };
	uint64_t letter = 1;
	bool after_letter = false, after_gap = false;

	while (plate.len > 0) {
		uint32_t c = utf8_take(&plate);

		if (uc_combining_class(c) != 0) {
			found.accented |= letter >> 1;
		} else if (uc_is_alpha(c)) {
			found.parted_before |= after_letter && after_gap ? letter : 0;
			found.accented |= has_latin_accent(c) ? letter : 0;
			letter <<= 1;
			after_letter = true;
			after_gap = false;
		} else {
			after_letter &= !uc_is_digit(c);
			after_gap = true;
		}
	}
	return found;
}

bool vrx_plate_is_parted(struct vrx_span plate)
{
	return lettering_of(plate).parted_before != 0;
}

/* A gap may be left out, but it may not move. */
static bool lettered_alike(struct vrx_span a, struct vrx_span b)
{
	struct lettering left = lettering_of(a), right = lettering_of(b);
	uint64_t gaps = left.parted_before | right.parted_before;

	return left.accented == right.accented &&
	       (gaps == left.parted_before || gaps == right.parted_before);
}

/* A spreadsheet drops the zeros before a document number. */
static uint32_t first_significant(enum vrx_identifier kind, struct folding *text)
{
	uint32_t c = shape_next(kind, text);

	while (kind == VRX_DOCUMENT_NUMBER && c == '0')
		c = shape_next(kind, text);
	return c;
}

static bool same_shape(enum vrx_identifier kind, struct vrx_span a, struct vrx_span b)
{
	struct folding left = { .rest = a }, right = { .rest = b };
	uint32_t x = first_significant(kind, &left), y = first_significant(kind, &right);

	while (x == y && x != 0) {
		x = shape_next(kind, &left);
		y = shape_next(kind, &right);
	}
	return x == y;
}

/* A VIN says which vehicle is meant, so there a placeholder is compared as it stands. */
static bool is_told(enum vrx_identifier kind, struct vrx_span text)
{
	return fold_next(&(struct folding){ .rest = text }) != 0 &&
	       (kind == VRX_VIN || vrx_field_has_value(vrx_field_by_key(1, keys[kind]), text));
}

enum vrx_likeness vrx_identifier_compare(enum vrx_identifier kind, struct vrx_span a,
                                         struct vrx_span b)
{
	if (!is_told(kind, a) || !is_told(kind, b))
		return VRX_UNTOLD;
	if (!same_shape(kind, a, b))
		return VRX_OTHER;
	return kind != VRX_PLATE || lettered_alike(a, b) ? VRX_SAME : VRX_NEAR;
}
