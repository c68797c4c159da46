/*
 * The keys by which vehicles, cases and log entries are found: a VIN, plate or document number in
 * capitals, without accents, blanks and punctuation. The log's keys are sealed, so this form stays;
 * the database sees through look-alike letters when it looks one up.
 */
#ifndef REGISTER_LOOKUP_KEY_H
#define REGISTER_LOOKUP_KEY_H

#include <vrx/bytes.h>

/* The length of Name in exchange.xsd, which an identifier must fit. */
enum {
	MAX_NAME = 200
};

void lookup_key_write(struct vrx_buf *out, struct vrx_span text);

/* A copy in the arena. NULL for NULL, and if memory ran out. */
const char *lookup_key(struct vrx_arena *arena, const char *text);

size_t count_characters(struct vrx_span text);

/* Whether a text has a letter or digit to look up by, and is no longer than a Name. */
bool is_identifier(struct vrx_span text);

/* The key of the first of a vehicle's three identifiers that cannot be looked up by, or NULL. */
const char *unfit_identifier(struct vrx_span vin, struct vrx_span plate, struct vrx_span document);

#endif
