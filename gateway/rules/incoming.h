/* What a peer's messages and answers do to a case. */
#ifndef RULES_INCOMING_H
#define RULES_INCOMING_H

#include "rules/step.h"

/*
 * A message of a case, with the parts that it carries. The case has version 0 if we do not have it
 * yet. A message from the case's own peer, in its proper role, is taken even if it moves nothing.
 */
VRX_MUST_USE bool case_receive(struct step *step, const struct vrx_message *message,
                               const struct part parts[2], struct problem *problem);

/* The receipt for our withdrawal notice. */
void case_take_receipt(struct step *step, const struct vrx_message *receipt);

#endif
