#include "register/identity.h"

#include <vrx/text.h>

enum {
	VIN_LENGTH = 17 /* ISO 3779; what is shorter is a maker's own chassis number */
};

const char *item_text(const struct vrx_items *fields, const char *key)
{
	for (size_t i = 0; i < fields->count; i++) {
		if (strcmp(fields->items[i].label, key) == 0)
			return fields->items[i].text;
	}
	return NULL;
}

struct identity identity_of_status(const struct vrx_vehicle_status *vehicle)
{
	const struct vrx_items *fields = &vehicle->fields;

	return (struct identity){ item_text(fields, "E"), item_text(fields, "A"),
		                  item_text(fields, "document-number"), item_text(fields, "D.1") };
}

enum vrx_likeness identifiers_compare(enum vrx_identifier kind, const char *a, const char *b)
{
	return vrx_identifier_compare(kind, vrx_str(a), vrx_str(b));
}

bool is_chassis_number(const char *vin)
{
	struct vrx_buf shape = { 0 };

	vrx_identifier_shape(&shape, VRX_VIN, vrx_str(vin));

	bool is_short = !shape.failed && shape.len < VIN_LENGTH;

	vrx_buf_free(&shape);
	return is_short;
}

/* Without accents and blanks, and with a Greek or Cyrillic clerk's look-alike letters undone. */
static void spell_make(struct vrx_buf *out, const char *make)
{
	static const char *const same[][2] = { { "VW", "VOLKSWAGEN" },
		                               { "MB", "MERCEDESBENZ" },
		                               { "DAIMLERBENZ", "MERCEDESBENZ" } };

	vrx_identifier_shape(out, VRX_DOCUMENT_NUMBER, vrx_str(make));
	for (size_t i = 0; i < VRX_COUNT(same); i++) {
		if (strcmp(vrx_buf_text(out), same[i][0]) == 0) {
			vrx_buf_resize(out, 0);
			vrx_buf_puts(out, same[i][1]);
		}
	}
}

static bool is_latin(const struct vrx_buf *text)
{
	for (size_t i = 0; i < text->len; i++) {
		if (text->ptr[i] >= 0x80)
			return false;
	}
	return true;
}

/* In doubt they do not, and a twin's signal counts: "Mercedes" and "Mercedes-Benz", or two scripts.
 */
static bool makes_differ(const char *a, const char *b)
{
	struct vrx_buf left = { 0 }, right = { 0 };

	spell_make(&left, a);
	spell_make(&right, b);

	bool differ = is_latin(&left) == is_latin(&right) &&
	              strstr(vrx_buf_text(&left), vrx_buf_text(&right)) == NULL &&
	              strstr(vrx_buf_text(&right), vrx_buf_text(&left)) == NULL &&
	              !vrx_field_agrees(vrx_field_by_key(1, "D.1"), vrx_str(a), vrx_str(b));

	vrx_buf_free(&left);
	vrx_buf_free(&right);
	return differ;
}

bool are_twins(const struct identity *a, const struct identity *b)
{
	return identifiers_compare(VRX_VIN, a->vin, b->vin) != VRX_OTHER &&
	       !(is_chassis_number(a->vin ? a->vin : b->vin) && makes_differ(a->make, b->make));
}

bool identity_contradicts(const struct identity *certificate, const struct identity *vehicle)
{
	enum vrx_likeness document =
		identifiers_compare(VRX_DOCUMENT_NUMBER, certificate->document, vehicle->document);
	enum vrx_likeness plate =
		identifiers_compare(VRX_PLATE, certificate->plate, vehicle->plate);

	return document != VRX_SAME && plate != VRX_SAME &&
	       (document != VRX_UNTOLD || plate != VRX_UNTOLD || !are_twins(certificate, vehicle));
}

int identity_rank(const struct identity *certificate, const struct identity *vehicle)
{
	const bool weightiest_first[] = {
		identifiers_compare(VRX_VIN, certificate->vin, vehicle->vin) != VRX_OTHER,
		identifiers_compare(VRX_DOCUMENT_NUMBER, certificate->document,
		                    vehicle->document) == VRX_SAME,
		identifiers_compare(VRX_PLATE, certificate->plate, vehicle->plate) == VRX_SAME,
		!identity_contradicts(certificate, vehicle),
		are_twins(certificate, vehicle),
	};
	int rank = 0;

	for (size_t i = 0; i < VRX_COUNT(weightiest_first); i++)
		rank = 2 * rank + weightiest_first[i];
	return rank;
}

/* A full VIN is one vehicle's, so there another plate is more likely a slip than another car. */
bool is_same_certificate(const struct identity *a, const struct identity *b)
{
	enum vrx_likeness document =
		identifiers_compare(VRX_DOCUMENT_NUMBER, a->document, b->document);

	if (document != VRX_UNTOLD)
		return document == VRX_SAME;
	return !is_chassis_number(a->vin) || !identity_contradicts(a, b);
}
