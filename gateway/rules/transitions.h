/* The changes of state that both states make: one by a clerk's action, the other on its message. */
#ifndef RULES_TRANSITIONS_H
#define RULES_TRANSITIONS_H

#include "rules/step.h"

/* Takes `detail`. */
void enter_decided(struct step *step, bool granted, json_t *detail);
void enter_return_requested(struct step *step, vrx_date on, const char *reason);
void leave_return_requested(struct step *step, const char *reason);
void enter_returned(struct step *step);
void enter_acknowledged(struct step *step);

#endif
