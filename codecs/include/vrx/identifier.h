/* The VIN, the plate and the document number: when two spellings name the same thing. */
#ifndef VRX_IDENTIFIER_H
#define VRX_IDENTIFIER_H

#include <vrx/bytes.h>

enum vrx_identifier {
	VRX_VIN,
	VRX_PLATE,
	VRX_DOCUMENT_NUMBER,
};

/* Which of them a key such as "E" names. False for any other field. */
bool vrx_identifier_by_key(const char *key, enum vrx_identifier *kind);

/*
 * Appends the text as vrx_text_fold does, with each Greek or Cyrillic letter as the Latin one that
 * it looks like. A VIN has no I, O or Q (ISO 3779), so there they become 1 and 0.
 */
void vrx_identifier_shape(struct vrx_buf *out, enum vrx_identifier kind, struct vrx_span text);

enum vrx_likeness {
	VRX_UNTOLD, /* one side is empty, or a placeholder for a plate or number */
	VRX_OTHER,
	VRX_NEAR, /* plates of one shape that are still two: B-NO 123 and BN-O 123, or BÖ and BO */
	VRX_SAME,
};

enum vrx_likeness vrx_identifier_compare(enum vrx_identifier kind, struct vrx_span a,
                                         struct vrx_span b);

/* Whether a plate shows where its letters part, as "BN-O 123" does and "BNO 123" does not. */
bool vrx_plate_is_parted(struct vrx_span plate);

#endif
