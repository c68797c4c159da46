/* Members of a request's body, checked. */
#ifndef RULES_ARGUMENTS_H
#define RULES_ARGUMENTS_H

#include "register/lookup_key.h"
#include "runtime/json.h"
#include "runtime/problem.h"

/* The length of Text in exchange.xsd. */
enum {
	MAX_TEXT = 2000
};

enum need {
	OPTIONAL,
	REQUIRED,
};

/* A string that a message can carry. Blank counts as absent, which gives NULL. */
VRX_MUST_USE bool argument_text(const json_t *value, const char *name, size_t most, enum need need,
                                const char **text, struct problem *problem);

/* The same for a member of an object. */
VRX_MUST_USE bool argument(const json_t *body, const char *name, size_t most, enum need need,
                           const char **text, struct problem *problem);

/* Refuses a member whose name is not in the list, which ends with NULL. `what` is "a vehicle". */
VRX_MUST_USE bool check_members(json_t *body, const char *what, const char *const *known,
                                struct problem *problem);

#endif
