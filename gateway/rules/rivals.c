#include "rules/rivals.h"

#include "rules/assessment.h"

static struct identity identity_of_rival(const struct rival *rival)
{
	return (struct identity){ rival->vin, rival->plate, rival->document, NULL };
}

/* The former state is the same throughout, in either role. */
static bool has_our_certificate(const struct step *step, const struct rival *rival)
{
	struct identity ours = identity_of_case(step), theirs = identity_of_rival(rival);

	return (step->c.role == FORMER_STATE || strcmp(rival->peer, step->c.peer) == 0) &&
	       is_same_certificate(&ours, &theirs);
}

static bool has_confirmation(const struct rival *rival, const char *other_than)
{
	return rival->confirmation == CONFIRMATION_GRANTED && strcmp(rival->peer, other_than) != 0;
}

const char *rival_confirmed_to(const struct rival *rival, const struct vehicle_row *vehicle,
                               const char *peer)
{
	const char *id = rival->vehicle;

	return has_confirmation(rival, peer) && rival->state == STATE_OPEN &&
	                       (id == NULL || strcmp(vehicle->id, id) == 0)
	               ? rival->peer
	               : NULL;
}

const struct rival *unmatched_notice(const struct step *step)
{
	if (step->vehicles.count != 1 || step->vehicles.items[0].exported != NULL)
		return NULL;
	EACH (rival, rival, step->rivals) {
		if (rival->withdrawn_on != 0 && rival->vehicle == NULL && rival->attention &&
		    !is_chassis_number(rival->vin))
			return rival;
	}
	return NULL;
}

static bool came_first(const struct rival *rival, const struct case_file *c)
{
	return rival->created_at != c->created_at ? rival->created_at < c->created_at
	                                          : strcmp(rival->id, c->id) < 0;
}

/* Until a notice has arrived, the former register cannot tell that the vehicle has gone. */
static bool is_duplicate(const struct step *step, const struct rival *rival)
{
	struct identity ours = identity_of_case(step), theirs = identity_of_rival(rival);

	return has_our_certificate(step, rival) ||
	       (rival->state == STATE_WITHDRAWN && strcmp(rival->peer, step->c.peer) == 0 &&
	        !identity_contradicts(&ours, &theirs));
}

void find_duplicate_cases(const struct step *step, struct found_holds *found)
{
	EACH (rival, rival, step->rivals) {
		if (!is_duplicate(step, rival))
			continue;
		if (rival->withdrawn_on != 0)
			found_holds_note(found, HOLD_DUPLICATE_CASE, "Case %s withdrew it on %s.",
			                 rival->id, vrx_date_format(rival->withdrawn_on).text);
		else if (rival->state == STATE_OPEN && came_first(rival, &step->c))
			found_holds_note(found, HOLD_DUPLICATE_CASE, "Case %s was opened before.",
			                 rival->id);
	}
}

/* It stands while its case is open, and then for as long as the export that it led to. */
static bool confirmation_stands(const struct step *step, const struct rival *rival,
                                const struct vehicle_row *vehicle)
{
	const char *exported_by = vehicle ? json_text(vehicle->exported, "case") : NULL;

	if (!has_confirmation(rival, step->c.peer))
		return false;
	if (vehicle == NULL)
		return rival->state == STATE_OPEN &&
		       (rival->vehicle == NULL || has_our_certificate(step, rival));
	return rival_confirmed_to(rival, vehicle, step->c.peer) != NULL ||
	       (step->c.state == STATE_OPEN && exported_by != NULL &&
	        strcmp(rival->id, exported_by) == 0);
}

void find_other_claims(const struct step *step, const struct vehicle_row *vehicle,
                       struct found_holds *found)
{
	EACH (rival, rival, step->rivals) {
		const char *id = rival->id, *peer = rival->peer;

		if (rival->withdrawn_on != 0 &&
		    identifiers_compare(VRX_DOCUMENT_NUMBER, rival->document, step->c.document) ==
		            VRX_SAME)
			found_holds_note(found, HOLD_CLAIMED_TWICE, "That is case %s, with %s.", id,
			                 peer);
		if (confirmation_stands(step, rival, vehicle))
			found_holds_note(found, HOLD_CONFIRMED_ELSEWHERE, "That is %s, in case %s.",
			                 peer, id);
	}
	if (vehicle != NULL && vehicle->exported != NULL)
		holds_add(&found->holds, HOLD_CLAIMED_TWICE);
}

/* Asking again does not undo a refusal, so the history is what tells. */
static bool was_refused(const struct case_file *c)
{
	for (size_t i = 0; i < json_array_size(c->history); i++) {
		if (strcmp(json_text(json_array_get(c->history, i), "what"),
		           event_kinds[EVENT_CONFIRMATION_REFUSED].name) == 0)
			return true;
	}
	return false;
}

void find_refusals(const struct step *step, struct found_holds *found)
{
	if (step->c.confirmation == CONFIRMATION_GRANTED)
		return;

	/* The clerk who decides on a request has its own history before them. */
	if ((step->c.role == NEW_STATE || step->c.state != STATE_OPEN) && was_refused(&step->c))
		holds_add(&found->holds, HOLD_CONFIRMATION_REFUSED);
	EACH (rival, rival, step->rivals) {
		if (rival->was_refused && has_our_certificate(step, rival))
			found_holds_note(found, HOLD_CONFIRMATION_REFUSED, "That was in case %s.",
			                 rival->id);
	}
}

void find_earlier_signals(const struct step *step, struct found_holds *found)
{
	EACH (rival, rival, step->rivals) {
		struct holds signals = holds_within(rival->holds, holds_from(FROM_SIGNAL));

		EACH_HOLD (hold, signals) {
			if (!holds_has(found->holds, hold))
				found_holds_note(found, hold, "That was in case %s.", rival->id);
		}
	}
}

static bool is_about_the_same(const struct step *step, const struct rival *rival)
{
	struct identity ours = identity_of_case(step), theirs = identity_of_rival(rival);

	return strcmp(rival->peer, step->c.peer) == 0 && !identity_contradicts(&ours, &theirs);
}

const struct rival *same_notice(const struct step *step, vrx_date withdrawn_on)
{
	EACH (rival, rival, step->rivals) {
		if (rival->withdrawn_on == withdrawn_on && is_about_the_same(step, rival))
			return rival;
	}
	return NULL;
}

const struct rival *running_case_by_letter(const struct step *step)
{
	EACH (rival, rival, step->rivals) {
		if (rival->state == STATE_OPEN && rival->channel == BY_LETTER &&
		    is_about_the_same(step, rival))
			return rival;
	}
	return NULL;
}
