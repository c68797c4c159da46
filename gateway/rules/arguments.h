/* Members of a request's body, checked. */
#ifndef RULES_ARGUMENTS_H
#define RULES_ARGUMENTS_H

#include "runtime/json.h"
#include "runtime/problem.h"

/* The lengths of Name and Text in exchange.xsd. */
enum {
	MAX_NAME = 200,
	MAX_TEXT = 2000,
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

/*
 * Whether a VIN, plate or number has a letter or digit to look up by, and is no longer than a Name.
 */
bool is_identifier(struct vrx_span text);

/* The key of the first of a vehicle's three identifiers that cannot be looked up by, or NULL. */
const char *unfit_identifier(struct vrx_span vin, struct vrx_span plate, struct vrx_span document);
#define UNFIT_IDENTIFIER                                                                           \
	"%s: a vehicle needs its VIN (E), and no identifier may pass 200 characters"

/* Refuses a member whose name is not in the list, which ends with NULL. `what` is "a vehicle". */
VRX_MUST_USE bool check_members(json_t *body, const char *what, const char *const *known,
                                struct problem *problem);

#endif
