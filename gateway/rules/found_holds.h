/* Holds that have just been found, each with what it has to tell, on their way into a case. */
#ifndef RULES_FOUND_HOLDS_H
#define RULES_FOUND_HOLDS_H

#include "rules/step.h"

/* Start it as { 0 }. */
struct found_holds {
	struct holds holds;
	struct vrx_buf notes[HOLD_COUNT];
};

/* Adds the hold, and a sentence to its note. */
VRX_PRINTF(3)
void found_holds_note(struct found_holds *found, enum hold hold, const char *format, ...);

/* The arguments of "%.*s" for the start of a text that others wrote. */
#define CLIPPED(text) clipped_length(text), (text)
int clipped_length(const char *text);

/*
 * Replaces the case's holds within `scope`, and tells whether that is news. An override ends with
 * the hold that it covered: if that comes back, or has something else to tell, it is a later one.
 */
bool case_take_holds(struct step *step, struct holds scope, const struct found_holds *found);

/* Sets a note that may change while an override stands. NULL removes it. */
void case_explain(struct step *step, enum hold hold, const char *note);

void found_holds_free(struct found_holds *found);

#endif
