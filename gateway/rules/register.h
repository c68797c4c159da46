/* What the former state's register makes of a peer's question or notice. */
#ifndef RULES_REGISTER_H
#define RULES_REGISTER_H

#include "rules/step.h"

/* Fills in the vehicles of a status response, which borrows from the step. */
VRX_MUST_USE bool register_answer(struct step *step, const struct vrx_message *request,
                                  struct vrx_message *response, struct vrx_error *err);

/* Finds the one vehicle that the case is about, adds holds, and for a notice has it marked. */
void register_match(struct step *step, bool is_notice);

#endif
