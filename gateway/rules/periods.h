/* The periods of Article 5(2), as the two states reckon them together. */
#ifndef RULES_PERIODS_H
#define RULES_PERIODS_H

#include "rules/step.h"

/* Sets the periods of Article 5(2), which run from the day of the withdrawal. */
void periods_start(struct case_file *c, const struct circumstances *at, vrx_date withdrawn_on);

/* Takes the other state's last day for a return request, if that is later but within reason. */
void periods_extend(struct case_file *c, vrx_date request_return_by);

/* The same from a notice. The new state knows its own holidays best; ours may add to its dates. */
void periods_adopt(struct case_file *c, const struct circumstances *at,
                   const struct vrx_message *notice);

#endif
