/* What our other cases with the same VIN, in the same role, mean for a case. */
#ifndef RULES_RIVALS_H
#define RULES_RIVALS_H

#include "rules/findings.h"

/* The state that holds a confirmation for the vehicle through this rival, unless it is `peer`. */
const char *rival_confirmed_to(const json_t *rival, const json_t *vehicle, const char *peer);

/* A notice that matched no vehicle, and still waits for a clerk, can only mean the VIN's only one.
 */
const json_t *unmatched_notice(const struct step *step);

/* In the new state: another case has the same certificate, and came first or has withdrawn it. */
void find_duplicate_cases(const struct step *step, struct findings *found);

/* In the former state: another notice or confirmation. `vehicle` is NULL if none was matched. */
void find_other_claims(const struct step *step, const json_t *vehicle, struct findings *found);

/* A confirmation was refused for this certificate, in any case, and this one has had none since. */
void find_refusals(const struct step *step, struct findings *found);

#endif
