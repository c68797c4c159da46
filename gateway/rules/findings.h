/* Holds that have just been found, each with what it has to tell, on their way into a case. */
#ifndef RULES_FINDINGS_H
#define RULES_FINDINGS_H

#include "rules/step.h"

/* Start it as { 0 }. */
struct findings {
	unsigned holds;
	struct vrx_buf notes[HOLD_COUNT];
};

/* Adds the hold, and a sentence to its note. */
VRX_PRINTF(3) void findings_note(struct findings *found, enum hold hold, const char *format, ...);

/* The arguments of "%.*s" for the start of a text that others wrote. */
#define CLIPPED(text) clipped_length(text), (text)
int clipped_length(const char *text);

/*
 * Replaces the case's holds within `scope`, and tells whether that is news. An override ends with
 * the hold that it covered: if that comes back, or has something else to tell, it is a later one.
 */
bool case_take_findings(struct step *step, unsigned scope, const struct findings *found);

/* Sets a note that may change while an override stands. NULL removes it. */
void case_explain(struct step *step, enum hold hold, const char *note);

void findings_free(struct findings *found);

#endif
