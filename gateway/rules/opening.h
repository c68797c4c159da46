/* Opening a case from our own side, and taking the parts that are handed in. */
#ifndef RULES_OPENING_H
#define RULES_OPENING_H

#include "rules/actions.h"

/* Gives a new case its Part I, its numbers and its applicant. It has its id, peer and channel. */
VRX_MUST_USE bool case_identify(struct step *step, const struct request_to_act *request,
                                struct problem *problem);

/* The same and all the rest, in the new state. */
VRX_MUST_USE bool case_open(struct step *step, const struct request_to_act *request,
                            struct problem *problem);

/* Another vehicle's Part II is kept for the clerk to see, but it is no Part II. */
VRX_MUST_USE bool case_take_part2(struct step *step, const struct part *part2,
                                  struct problem *problem);

#endif
