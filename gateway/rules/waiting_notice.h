/* A notice that came while our live register could not be asked. */
#ifndef RULES_WAITING_NOTICE_H
#define RULES_WAITING_NOTICE_H

#include "rules/step.h"

bool notice_is_waiting(const struct case_file *c);

/* The first notice for a vehicle marks it. Of those that wait, only earlier ones are loaded as
 * rivals. */
VRX_MUST_USE bool notice_has_its_turn(const struct step *step, struct problem *problem);

/* Does what was left undone on its arrival, by the step's vehicles. */
void match_waiting_notice(struct step *step);

#endif
