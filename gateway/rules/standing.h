/* What follows from a case and the time: its holds, what is due, and how it is shown. */
#ifndef RULES_STANDING_H
#define RULES_STANDING_H

#include "rules/step.h"

/* All that stands in the way now, whether overridden or not. */
unsigned holds_found(const struct case_file *c, const struct circumstances *at);

/* The same without those that a clerk has overridden. */
unsigned holds_standing(const struct case_file *c, const struct circumstances *at);

bool return_was_late(const struct case_file *c);

/* The day of what comes next, or 0. */
vrx_date case_due(const struct case_file *c);

/* Ends every step: warns of deadlines, and closes a former state's case whose time is up. */
void step_settle(struct step *step);

/* The row to store, with what is searched for worked out. */
json_t *row_to_store(const struct case_file *c, const struct circumstances *at);

#endif
