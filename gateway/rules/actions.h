/* What a clerk can do with a case (Article 5(2) of Directive 1999/37/EC). */
#ifndef RULES_ACTIONS_H
#define RULES_ACTIONS_H

#include "rules/step.h"

enum action {
	ACTION_CHECK_STATUS,
	ACTION_PRESENT_PART2,
	ACTION_REQUEST_CONFIRMATION,
	ACTION_OVERRIDE,
	ACTION_WITHDRAW,
	ACTION_REJECT,
	ACTION_RETURN,
	ACTION_REFUSE_RETURN,
	ACTION_CLOSE,

	ACTION_CONFIRM,
	ACTION_REFUSE,
	ACTION_REQUEST_RETURN,
	ACTION_ACKNOWLEDGE_RETURN,
	ACTION_MATCH,
	ACTION_REVIEW,
	ACTION_COUNT,
};

extern const char *const action_names[ACTION_COUNT];

/* What was handed in, or what the action is given. */
struct request_to_act {
	json_t *body;
	struct part parts[2];
	const char *unanswered; /* why the status check before a withdrawal brought no answer */
};

/* A member that no action has is refused: it may be a misspelt one that would have mattered. */
VRX_MUST_USE bool action_check_members(json_t *body, struct problem *problem);

/* Brings an open case's holds up to date with the step's parts, vehicles and rivals. */
void case_reassess(struct step *step);

/* Fills in a new case in the new state. The caller has given it its id and its peer. */
VRX_MUST_USE bool case_open(struct step *step, const struct request_to_act *request,
                            struct problem *problem);

/* Each is false with status 409 and the rule that forbids it. The first asks only role and state.
 */
VRX_MUST_USE bool action_in_place(const struct case_file *c, enum action action,
                                  struct problem *problem);
VRX_MUST_USE bool action_allowed(const struct case_file *c, const struct circumstances *at,
                                 enum action action, struct problem *problem);

/* The same, or false with status 400 for a bad argument. Asking for the status is the caller's. */
VRX_MUST_USE bool case_act(struct step *step, enum action action,
                           const struct request_to_act *request, struct problem *problem);

#endif
