/*
 * What a clerk can do with a case (Article 5(2) of Directive 1999/37/EC). An action is one row, in
 * the file of its side or in that of the records. The API, the command line and the console all go
 * by these rows.
 */
#ifndef RULES_ACTIONS_H
#define RULES_ACTIONS_H

#include "rules/members.h"

/* What was handed in, or what the action is given. */
struct request_to_act {
	json_t *body;
	struct part parts[2];
	const char *unanswered; /* why the status check before the action brought no answer */
};

enum {
	MAX_TAKEN = 6
};

#define EITHER_SIDE SIDE_COUNT

struct action {
	const char *name;
	enum side side; /* or EITHER_SIDE */
	bool in[STATE_COUNT];
	struct taken {
		enum member member;
		enum need need;
	} takes[MAX_TAKEN + 1]; /* up to NO_MEMBER */

	/* Any further condition: false with status 409 and the rule. May be NULL. */
	bool (*guard)(const struct case_file *c, const struct circumstances *at,
	              struct problem *problem);
	bool (*act)(struct step *step, const struct arguments *given,
	            const struct request_to_act *request, struct problem *problem);
	bool needs_parts;
	bool opens_case; /* a record that can be the first we hear of a case */
	bool asks_first; /* for the status; the guard then sees the answer */

	/* For people. The main one is the usual next step wherever it is allowed. */
	const char *title, *explanation;
	bool is_main;
};

/* Each ends with a row that has no name. */
extern const struct action new_state_actions[], former_state_actions[], record_actions[];

/* What the gateway itself takes when a status is due. */
extern const struct action *const status_check_action;

/* What a list takes: the posting of the notice alone, while any other letter goes on waiting. */
extern const struct action notice_dispatch_action;

/* All in turn, then NULL. */
const struct action *action_at(size_t index);
const struct action *action_by_name(const char *name);
bool action_takes(const struct action *action, enum member member);

/* A record is a clerk's word for what came by other means. It takes a reference. */
bool action_is_record(const struct action *action);

#define forbid(problem, rule, ...) refuse(problem, 409, rule, __VA_ARGS__)

/* Each is false with status 409 and the rule that forbids it. The first does not ask the guard.
 */
VRX_MUST_USE bool action_in_place(const struct action *action, const struct case_file *c,
                                  struct problem *problem);
VRX_MUST_USE bool action_allowed(const struct action *action, const struct case_file *c,
                                 const struct circumstances *at, struct problem *problem);

/* The same, or false with status 400 for a bad argument. Asking for the status is the caller's. */
VRX_MUST_USE bool case_act(struct step *step, const struct action *action,
                           const struct request_to_act *request, struct problem *problem);

/* For the rows of both sides. */
json_t *with_reason(const char *reason);
struct vrx_message *send_with_reason(struct step *step, enum vrx_message_type type,
                                     const char *reason);
bool is_undecided(const struct case_file *c, const struct circumstances *at,
                  struct problem *problem);
bool is_unreturned(const struct case_file *c, const struct circumstances *at,
                   struct problem *problem);
bool has_holds_to_override(const struct case_file *c, const struct circumstances *at,
                           struct problem *problem);
bool override_holds(struct step *step, const struct arguments *given,
                    const struct request_to_act *request, struct problem *problem);

#endif
