/* The former state's answer to a status request. */
#ifndef RULES_ANSWERING_STATUS_H
#define RULES_ANSWERING_STATUS_H

#include "rules/step.h"

/* Fills in the vehicles of a status response, which borrows from the step. */
VRX_MUST_USE bool register_answer(struct step *step, const struct vrx_message *request,
                                  struct vrx_message *response, struct vrx_error *err);

/*
 * The step's vehicles, in their order, as they compare with the case's own parts. Each has its
 * "id" among its fields. NULL if there are none, or if memory ran out.
 */
struct vrx_vehicle_status *register_compare(struct step *step);

#endif
