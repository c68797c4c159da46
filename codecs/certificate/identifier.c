#include <unictype.h>
#include <uninorm.h>

#include <vrx/field.h>
#include <vrx/identifier.h>
#include <vrx/text.h>

#include "base/charset.h"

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

void vrx_identifier_shape(struct vrx_buf *out, enum vrx_identifier kind, struct vrx_span text)
{
	struct vrx_buf folded = { 0 };

	vrx_text_fold(&folded, text);
	for (struct vrx_span rest = vrx_buf_span(&folded); rest.len > 0;) {
		uint32_t c = latin_look_alike(utf8_take(&rest));

		if (kind == VRX_VIN)
			c = c == 'I' ? '1' : c == 'O' || c == 'Q' ? '0' : c;
		utf8_put(out, c);
	}
	out->failed |= folded.failed;
	vrx_buf_free(&folded);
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
static struct vrx_span significant(enum vrx_identifier kind, const struct vrx_buf *shape)
{
	struct vrx_span rest = vrx_buf_span(shape);

	while (kind == VRX_DOCUMENT_NUMBER && vrx_span_skip(&rest, "0"))
		continue;
	return rest;
}

/* A VIN says which vehicle is meant, so there a placeholder is compared as it stands. */
static bool is_told(enum vrx_identifier kind, struct vrx_span text)
{
	return text.len > 0 &&
	       (kind == VRX_VIN || vrx_field_has_value(vrx_field_by_key(1, keys[kind]), text));
}

enum vrx_likeness vrx_identifier_compare(enum vrx_identifier kind, struct vrx_span a,
                                         struct vrx_span b)
{
	struct vrx_buf left = { 0 }, right = { 0 };
	enum vrx_likeness likeness;

	if (!is_told(kind, a) || !is_told(kind, b))
		return VRX_UNTOLD;
	vrx_identifier_shape(&left, kind, a);
	vrx_identifier_shape(&right, kind, b);
	if (left.failed || right.failed)
		likeness = VRX_OTHER;
	else if (left.len == 0 || right.len == 0)
		likeness = VRX_UNTOLD;
	else if (!vrx_span_equal(significant(kind, &left), significant(kind, &right)))
		likeness = VRX_OTHER;
	else
		likeness = kind != VRX_PLATE || lettered_alike(a, b) ? VRX_SAME : VRX_NEAR;
	vrx_buf_free(&left);
	vrx_buf_free(&right);
	return likeness;
}
