/* What both commands for lists are told: the other state, and the list's reference. */
#ifndef CLI_NOTICES_OPTIONS_H
#define CLI_NOTICES_OPTIONS_H

#include <vrx/state.h>

#include "cli/site.h"

/* The code of the state that an option names. It is needed, and cannot be our own. */
VRX_MUST_USE bool arg_other_state(const struct args *args, const char *name,
                                  const struct site *site, const char **code,
                                  struct vrx_error *err);

/* Whether a record would take the text as its reference. `option` is what the error names. */
VRX_MUST_USE bool check_reference(const char *text, const char *option, struct vrx_error *err);

#endif
