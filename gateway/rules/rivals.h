/* What our other cases with the same VIN, in the same role, mean for a case. */
#ifndef RULES_RIVALS_H
#define RULES_RIVALS_H

#include "rules/found_holds.h"

/* The state that holds a confirmation for the vehicle through this rival, unless it is `peer`. */
const char *rival_confirmed_to(const struct rival *rival, const struct vehicle_row *vehicle,
                               const char *peer);

/* A notice that matched no vehicle, and still waits for a clerk, can only mean the VIN's only one.
 */
const struct rival *unmatched_notice(const struct step *step);

/* In the new state: another case has the same certificate, and came first or has withdrawn it. */
void find_duplicate_cases(const struct step *step, struct found_holds *found);

/* In the former state: another notice or confirmation. `vehicle` is NULL if none was matched. */
void find_other_claims(const struct step *step, const struct vehicle_row *vehicle,
                       struct found_holds *found);

/* A confirmation was refused for this certificate, in any case, and this one has had none since. */
void find_refusals(const struct step *step, struct found_holds *found);

/* The signals that stand in earlier cases. A case by letter starts with them. */
void find_earlier_signals(const struct step *step, struct found_holds *found);

/* The case that already has the other state's notice of this vehicle's withdrawal on that day. */
const struct rival *same_notice(const struct step *step, vrx_date withdrawn_on);

/* An open case by letter with the same state and certificate, which a new letter continues. */
const struct rival *running_case_by_letter(const struct step *step);

#endif
