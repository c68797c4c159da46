/* A case as the API shows it. */
#ifndef RULES_CASE_VIEW_H
#define RULES_CASE_VIEW_H

#include "rules/step.h"

/* Unless `personal`, the applicant and all that people typed into the history are left out. */
json_t *case_view(const struct case_file *c, const struct circumstances *at, bool personal);

#endif
