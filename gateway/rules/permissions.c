/* When each action is allowed. */
#include "rules/actions.h"
#include "rules/standing.h"

const char *const action_names[ACTION_COUNT] = {
	[ACTION_CHECK_STATUS] = "check-status",
	[ACTION_PRESENT_PART2] = "present-part2",
	[ACTION_REQUEST_CONFIRMATION] = "request-confirmation",
	[ACTION_OVERRIDE] = "override",
	[ACTION_WITHDRAW] = "withdraw",
	[ACTION_REJECT] = "reject",
	[ACTION_RETURN] = "return",
	[ACTION_REFUSE_RETURN] = "refuse-return",
	[ACTION_CLOSE] = "close",
	[ACTION_CONFIRM] = "confirm",
	[ACTION_REFUSE] = "refuse",
	[ACTION_REQUEST_RETURN] = "request-return",
	[ACTION_ACKNOWLEDGE_RETURN] = "acknowledge-return",
	[ACTION_MATCH] = "match",
	[ACTION_REVIEW] = "review",
};

#define AFTER_NOTICE                                                                               \
	(BIT(STATE_NOTIFIED) | BIT(STATE_RETURN_REQUESTED) | BIT(STATE_RETURNED) |                 \
	 BIT(STATE_CLOSED))

static const struct {
	enum side role;
	unsigned states;
} places[ACTION_COUNT] = {
	[ACTION_CHECK_STATUS] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_PRESENT_PART2] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_REQUEST_CONFIRMATION] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_OVERRIDE] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_WITHDRAW] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_REJECT] = { NEW_STATE, BIT(STATE_OPEN) },
	[ACTION_RETURN] = { NEW_STATE, BIT(STATE_RETURN_REQUESTED) },
	[ACTION_REFUSE_RETURN] = { NEW_STATE, BIT(STATE_RETURN_REQUESTED) },
	[ACTION_CLOSE] = { NEW_STATE, BIT(STATE_NOTIFIED) },
	[ACTION_CONFIRM] = { FORMER_STATE, BIT(STATE_OPEN) },
	[ACTION_REFUSE] = { FORMER_STATE, BIT(STATE_OPEN) },
	[ACTION_REQUEST_RETURN] = { FORMER_STATE, BIT(STATE_NOTIFIED) | BIT(STATE_CLOSED) },
	[ACTION_ACKNOWLEDGE_RETURN] = { FORMER_STATE, BIT(STATE_RETURNED) },
	[ACTION_MATCH] = { FORMER_STATE, AFTER_NOTICE },
	[ACTION_REVIEW] = { FORMER_STATE, AFTER_NOTICE },
};

#define forbid(problem, rule, ...) refuse(problem, 409, rule, __VA_ARGS__)

static bool may_withdraw(unsigned holds, struct problem *problem)
{
	struct vrx_buf names = { 0 };

	if (holds & BIT(HOLD_PART2_MISSING))
		return forbid(
			problem, "part2-missing",
			"Article 5(2): withdrawal needs Part II, the former state's confirmation, or its word that no Part II was issued");
	for (int hold = 0; hold < HOLD_COUNT; hold++) {
		if (holds & BIT(hold))
			vrx_buf_printf(&names, "%s%s", names.len > 0 ? ", " : "", hold_names[hold]);
	}
	if (holds != 0)
		problem_set(
			problem, 409, "holds",
			"holds stand in the way, until a clerk overrides them with a reason: %s",
			vrx_buf_text(&names));
	vrx_buf_free(&names);
	return holds == 0;
}

static bool may_request_confirmation(const struct case_file *c, struct problem *problem)
{
	if (c->part2 == PART2_PRESENTED)
		return forbid(
			problem, "part2-presented",
			"Article 5(2): a confirmation stands in for a missing Part II, and this one was handed in");
	return c->confirmation == CONFIRMATION_NONE || c->confirmation == CONFIRMATION_REFUSED ||
	       forbid(problem, "already-requested", "the confirmation is already %s",
	              confirmation_names[c->confirmation]);
}

static bool is_pending(const struct case_file *c, struct problem *problem)
{
	return c->confirmation == CONFIRMATION_PENDING ||
	       forbid(problem, "not-requested", "no request for confirmation is pending");
}

static bool is_unclaimed(const struct case_file *c, struct problem *problem)
{
	const char *which = json_text(c->hold_notes, hold_names[HOLD_CONFIRMED_ELSEWHERE]);

	return !(c->holds & BIT(HOLD_CONFIRMED_ELSEWHERE)) ||
	       forbid(problem, "confirmed-elsewhere", "%s %s",
	              hold_explanations[HOLD_CONFIRMED_ELSEWHERE], which ? which : "");
}

static bool meets_condition(const struct case_file *c, const struct circumstances *at,
                            enum action action, struct problem *problem)
{
	unsigned holds = holds_standing(c, at);

	switch (action) {
	case ACTION_PRESENT_PART2:
		return c->part2 != PART2_PRESENTED ||
		       (c->holds & (PART2_HOLDS | BIT(HOLD_DATA_DIFFER))) ||
		       forbid(problem, "part2-presented", "a sound Part II was already handed in");
	case ACTION_REQUEST_CONFIRMATION:
		return may_request_confirmation(c, problem);
	case ACTION_OVERRIDE:
	case ACTION_REVIEW:
		return (holds & ~BIT(HOLD_PART2_MISSING)) ||
		       forbid(problem, "no-holds", "there is no hold that can be overridden");
	case ACTION_WITHDRAW:
		return may_withdraw(holds, problem);
	case ACTION_REFUSE_RETURN:
		return return_was_late(c) || c->closed_when_asked ||
		       forbid(problem, "return-due",
		              "Article 5(2): a certificate that is asked for within six months must be returned");
	case ACTION_CLOSE:
		return at->today > c->keep_until ||
		       forbid(problem, "keep-until",
		              "Article 5(2): the certificate must be kept up to and including %s",
		              vrx_date_format(c->keep_until).text);
	case ACTION_CONFIRM:
		return is_pending(c, problem) && is_unclaimed(c, problem);
	case ACTION_REFUSE:
		return is_pending(c, problem);
	case ACTION_REQUEST_RETURN:
		return c->returned_on == 0 ||
		       forbid(problem, "already-returned", "the certificate has been returned");
	case ACTION_MATCH:
		return c->vehicle == NULL ||
		       forbid(problem, "already-matched", "the notice has marked its vehicle");
	default:
		return true;
	}
}

bool action_in_place(const struct case_file *c, enum action action, struct problem *problem)
{
	if (places[action].role != c->role)
		return forbid(problem, "wrong-role",
		              "%s is for the %s state, and we are the %s one", action_names[action],
		              side_names[places[action].role], side_names[c->role]);
	if (!(places[action].states & BIT(c->state)))
		return forbid(problem, "wrong-state", "%s is not possible in a case that is %s",
		              action_names[action], state_names[c->state]);
	return true;
}

bool action_allowed(const struct case_file *c, const struct circumstances *at, enum action action,
                    struct problem *problem)
{
	return action_in_place(c, action, problem) && meets_condition(c, at, action, problem);
}
