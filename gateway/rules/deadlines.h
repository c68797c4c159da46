/* What is due in a case, the warnings of it, and whose move it is. */
#ifndef RULES_DEADLINES_H
#define RULES_DEADLINES_H

#include "rules/step.h"

bool return_was_late(const struct case_file *c);

/* The day of what comes next, or 0. */
vrx_date case_due(const struct case_file *c);

/*
 * Ends every step: warns of deadlines, closes a former state's case whose time is up, and works out
 * the members by which the case is searched.
 */
void step_settle(struct step *step);

#endif
