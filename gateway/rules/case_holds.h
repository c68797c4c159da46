/* Which holds stand in a case at this moment. */
#ifndef RULES_CASE_HOLDS_H
#define RULES_CASE_HOLDS_H

#include "rules/step.h"

/* All that stands in the way now, without what a clerk has overridden. */
struct holds holds_standing(const struct case_file *c, const struct circumstances *at);

/* Brings an open case's holds up to date with the step's parts, vehicles and rivals. */
void case_reassess(struct step *step);

/* What a hold has to tell of this case, or NULL. */
const char *hold_note(const struct case_file *c, enum hold hold);

/* {holds}, and {notes} if any of them has one: for the history. */
json_t *holds_detail(const struct case_file *c, struct holds holds);

#endif
