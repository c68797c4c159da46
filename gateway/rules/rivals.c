#include "rules/rivals.h"

#include "rules/assessment.h"

static bool has(const json_t *rival, const char *member, const char *value)
{
	return strcmp(json_text(rival, member), value) == 0;
}

static struct identity identity_of_rival(const json_t *rival)
{
	return (struct identity){ json_text(rival, "vin"), json_text(rival, "plate"),
		                  json_text(rival, "document"), NULL };
}

/* The former state is the same throughout, in either role. */
static bool has_our_certificate(const struct step *step, const json_t *rival)
{
	struct identity ours = identity_of_case(step), theirs = identity_of_rival(rival);

	return (step->c.role == FORMER_STATE || has(rival, "peer", step->c.peer)) &&
	       is_same_certificate(&ours, &theirs);
}

static bool has_confirmation(const json_t *rival, const char *other_than)
{
	return has(rival, "confirmation", confirmation_names[CONFIRMATION_GRANTED]) &&
	       !has(rival, "peer", other_than);
}

const char *rival_confirmed_to(const json_t *rival, const json_t *vehicle, const char *peer)
{
	const char *id = json_text(rival, "vehicle");

	return has_confirmation(rival, peer) && has(rival, "state", state_names[STATE_OPEN]) &&
	                       (id == NULL || has(vehicle, "id", id))
	               ? json_text(rival, "peer")
	               : NULL;
}

const json_t *unmatched_notice(const struct step *step)
{
	const json_t *rival;
	size_t i;

	json_array_foreach (step->rivals, i, rival) {
		if (json_array_size(step->vehicles) == 1 &&
		    json_member(rival, "withdrawn_on") != NULL &&
		    json_member(rival, "vehicle") == NULL && json_flag(rival, "attention") &&
		    !is_chassis_number(json_text(rival, "vin")))
			return rival;
	}
	return NULL;
}

static bool came_first(const json_t *rival, const struct case_file *c)
{
	int64_t created_at = json_instant(rival, "created_at");

	return created_at != c->created_at ? created_at < c->created_at
	                                   : strcmp(json_text(rival, "id"), c->id) < 0;
}

/* Until a notice has arrived, the former register cannot tell that the vehicle has gone. */
static bool is_duplicate(const struct step *step, const json_t *rival)
{
	struct identity ours = identity_of_case(step), theirs = identity_of_rival(rival);

	return has_our_certificate(step, rival) ||
	       (has(rival, "state", state_names[STATE_WITHDRAWN]) &&
	        has(rival, "peer", step->c.peer) && !identity_contradicts(&ours, &theirs));
}

void find_duplicate_cases(const struct step *step, struct findings *found)
{
	const json_t *rival;
	size_t i;

	json_array_foreach (step->rivals, i, rival) {
		const char *id = json_text(rival, "id"), *on = json_text(rival, "withdrawn_on");

		if (!is_duplicate(step, rival))
			continue;
		if (on != NULL)
			findings_note(found, HOLD_DUPLICATE_CASE, "Case %s withdrew it on %s.", id,
			              on);
		else if (has(rival, "state", state_names[STATE_OPEN]) &&
		         came_first(rival, &step->c))
			findings_note(found, HOLD_DUPLICATE_CASE, "Case %s was opened before.", id);
	}
}

/* It stands while its case is open, and then for as long as the export that it led to. */
static bool confirmation_stands(const struct step *step, const json_t *rival, const json_t *vehicle)
{
	const char *exported_by = json_text(json_member(vehicle, "exported"), "case");

	if (!has_confirmation(rival, step->c.peer))
		return false;
	if (vehicle == NULL)
		return has(rival, "state", state_names[STATE_OPEN]) &&
		       (json_member(rival, "vehicle") == NULL || has_our_certificate(step, rival));
	return rival_confirmed_to(rival, vehicle, step->c.peer) != NULL ||
	       (step->c.state == STATE_OPEN && exported_by != NULL &&
	        has(rival, "id", exported_by));
}

void find_other_claims(const struct step *step, const json_t *vehicle, struct findings *found)
{
	const json_t *rival;
	size_t i;

	json_array_foreach (step->rivals, i, rival) {
		const char *id = json_text(rival, "id"), *peer = json_text(rival, "peer");

		if (json_member(rival, "withdrawn_on") != NULL &&
		    identifiers_compare(VRX_DOCUMENT_NUMBER, json_text(rival, "document"),
		                        step->c.document) == VRX_SAME)
			findings_note(found, HOLD_CLAIMED_TWICE, "That is case %s, with %s.", id,
			              peer);
		if (confirmation_stands(step, rival, vehicle))
			findings_note(found, HOLD_CONFIRMED_ELSEWHERE, "That is %s, in case %s.",
			              peer, id);
	}
	if (json_member(vehicle, "exported") != NULL)
		found->holds |= BIT(HOLD_CLAIMED_TWICE);
}

/* Asking again does not undo a refusal, so the history is what tells. */
static bool was_refused(const struct case_file *c)
{
	for (size_t i = 0; i < json_array_size(c->history); i++) {
		if (has(json_array_get(c->history, i), "what", "confirmation-refused"))
			return true;
	}
	return false;
}

void find_refusals(const struct step *step, struct findings *found)
{
	const json_t *rival;
	size_t i;

	if (step->c.confirmation == CONFIRMATION_GRANTED)
		return;

	/* The clerk who decides on a request has its own history before them. */
	if ((step->c.role == NEW_STATE || step->c.state != STATE_OPEN) && was_refused(&step->c))
		found->holds |= BIT(HOLD_CONFIRMATION_REFUSED);
	json_array_foreach (step->rivals, i, rival) {
		if (json_flag(rival, "refused") && has_our_certificate(step, rival))
			findings_note(found, HOLD_CONFIRMATION_REFUSED, "That was in case %s.",
			              json_text(rival, "id"));
	}
}
