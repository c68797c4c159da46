/* What the former state's clerk must see of a request for confirmation, or of a notice. */
#ifndef RULES_SCRUTINY_H
#define RULES_SCRUTINY_H

#include "rules/step.h"

/* Sets the holds and the vehicle of an open case, by the register as it is now. */
void scrutinise_request(struct step *step);

/* The same for a case that has just taken its notice. The vehicle is to be marked as exported. */
void scrutinise_notice(struct step *step);

/* For a notice that a clerk matches to the step's one vehicle. */
void scrutinise_match(struct step *step);

#endif
