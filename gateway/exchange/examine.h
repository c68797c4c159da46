/* A card decoded, verified and checked in one go. */
#ifndef EXCHANGE_EXAMINE_H
#define EXCHANGE_EXAMINE_H

#include <vrx/formats.h>
#include <vrx/trust.h>

struct examiner {
	struct vrx_trust *trust;
	struct vrx_profiles *profiles;
	bool strict;
	enum vrx_rules rules;
};

/* Start it as { 0 }, fill in the card, and call examined_free at the end. */
struct examined {
	struct vrx_card card;
	bool is_paper; /* then nothing is signed, and an update counts as the rest does */
	struct vrx_certificate *certificate;
	struct vrx_report report;
};

VRX_MUST_USE bool examine(struct examined *x, const struct examiner *examiner,
                          struct vrx_error *err);
void examined_free(struct examined *x);

/* Fills `fields` with what holds now. */
VRX_MUST_USE bool examined_fields(const struct examined *x, struct vrx_fields *fields,
                                  struct vrx_error *err);

enum format {
	FORMAT_XML,
	FORMAT_JSON,
	FORMAT_TEXT,
};

/* Appends a whole document, with its last line end. */
VRX_MUST_USE bool examined_write(struct vrx_buf *out, const struct examined *x, enum format format,
                                 enum vrx_language language, struct vrx_error *err);

/* Reads "2003" or "2025". NULL means 2003. */
VRX_MUST_USE bool rules_parse(const char *text, enum vrx_rules *rules, struct vrx_error *err);

#endif
