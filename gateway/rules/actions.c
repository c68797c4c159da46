#include "rules/actions.h"

#include "rules/case_holds.h"

const struct action *action_at(size_t index)
{
	static const struct action *const tables[] = { new_state_actions, former_state_actions,
		                                       record_actions };

	for (size_t i = 0; i < VRX_COUNT(tables); i++) {
		for (const struct action *action = tables[i]; action->name != NULL; action++) {
			if (index-- == 0)
				return action;
		}
	}
	return NULL;
}

const struct action *action_by_name(const char *name)
{
	const struct action *action;

	for (size_t i = 0; (action = action_at(i)) != NULL && strcmp(action->name, name) != 0; i++)
		continue;
	return action;
}

bool action_takes(const struct action *action, enum member member)
{
	const struct taken *taken = action->takes;

	while (taken->member != NO_MEMBER && taken->member != member)
		taken++;
	return taken->member != NO_MEMBER;
}

bool action_is_record(const struct action *action)
{
	return action_takes(action, MEMBER_REFERENCE);
}

bool action_in_place(const struct action *action, const struct case_file *c,
                     struct problem *problem)
{
	if (action_is_record(action) && c->channel != BY_LETTER)
		return forbid(
			problem, "wrong-channel",
			"%s is for a case by letter; no record can stand in for a peer's signed message",
			action->name);
	if (action->side != EITHER_SIDE && action->side != c->role)
		return forbid(problem, "wrong-role",
		              "%s is for the %s state, and we are the %s one", action->name,
		              side_names[action->side], side_names[c->role]);
	return action->in[c->state] ||
	       forbid(problem, "wrong-state", "%s is not possible in a case that is %s",
	              action->name, state_names[c->state]);
}

bool action_allowed(const struct action *action, const struct case_file *c,
                    const struct circumstances *at, struct problem *problem)
{
	return action_in_place(action, c, problem) &&
	       (action->guard == NULL || action->guard(c, at, problem));
}

bool case_act(struct step *step, const struct action *action, const struct request_to_act *request,
              struct problem *problem)
{
	struct arguments given = { 0 };

	if (!action_allowed(action, &step->c, &step->at, problem))
		return false;
	for (const struct taken *taken = action->takes; taken->member != NO_MEMBER; taken++) {
		if (!member_read(step, request->body, taken->member, taken->need, &given, problem))
			return false;
	}
	step->reference = given.reference;
	return action->act(step, &given, request, problem);
}

json_t *with_reason(const char *reason)
{
	return json_pack("{s:s*}", "reason", reason);
}

struct vrx_message *send_with_reason(struct step *step, enum vrx_message_type type,
                                     const char *reason)
{
	struct vrx_message *m = step_send(step, type);

	vrx_items_add(&m->arena, &m->reasons, NULL, reason);
	return m;
}

bool has_holds_to_override(const struct case_file *c, const struct circumstances *at,
                           struct problem *problem)
{
	return holds_any(holds_overridable(holds_standing(c, at))) ||
	       forbid(problem, "no-holds", "there is no hold that can be overridden");
}

/* A caller that names the holds which it showed cannot cover one that has come since. */
bool override_holds(struct step *step, const struct arguments *given,
                    const struct request_to_act *request, struct problem *problem)
{
	struct case_file *c = &step->c;
	struct holds holds =
		holds_within(holds_overridable(holds_standing(c, &step->at)), given->holds);

	(void)request;
	if (!holds_any(holds))
		return forbid(problem, "no-holds", "none of the holds named can be overridden now");
	c->overridden = holds_with(c->overridden, holds);
	step_record(step, c->role == NEW_STATE ? EVENT_HOLDS_OVERRIDDEN : EVENT_NOTICE_REVIEWED,
	            json_with(holds_detail(c, holds), "reason", json_string(given->reason)));
	return true;
}

bool is_unreturned(const struct case_file *c, const struct circumstances *at,
                   struct problem *problem)
{
	(void)at;
	return c->returned_on == 0 ||
	       forbid(problem, "already-returned", "the certificate has been returned");
}

bool is_undecided(const struct case_file *c, const struct circumstances *at,
                  struct problem *problem)
{
	(void)at;
	return c->confirmation == CONFIRMATION_NONE || c->confirmation == CONFIRMATION_REFUSED ||
	       forbid(problem, "already-requested", "the confirmation is already %s",
	              confirmation_names[c->confirmation]);
}
