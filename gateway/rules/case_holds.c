#include "rules/case_holds.h"

#include "rules/rivals.h"
#include "rules/scrutiny.h"

#define A_DAY (INT64_C(24) * 3600 * 1000)

/* Article 5(2). What the register says outranks what we know of its state in general. */
static bool part2_is_settled(const struct case_file *c, const struct circumstances *at)
{
	return c->part2 == PART2_PRESENTED || c->confirmation == CONFIRMATION_GRANTED ||
	       c->part2_issued == KNOWN_NO || (c->part2_issued == UNKNOWN && at->one_part_peer);
}

/* The three that are added here are never stored. */
static struct holds holds_found(const struct case_file *c, const struct circumstances *at)
{
	struct holds holds = c->holds, none = { 0 };

	if (c->role == FORMER_STATE)
		return c->state == STATE_REJECTED ? none : holds;
	if (c->state != STATE_OPEN)
		return none;
	if (c->checked_at == 0)
		holds_add(&holds, HOLD_STATUS_UNKNOWN);
	else if (at->now - c->checked_at >
	         A_DAY * (c->channel == BY_LETTER ? at->recorded_status_days : 1))
		holds_add(&holds, HOLD_STATUS_STALE);
	if (part2_is_settled(c, at))
		return holds;

	/* Until then a refusal is what `part2-missing` says, and no more to be overridden. */
	holds_remove(&holds, HOLD_CONFIRMATION_REFUSED);
	return holds_with(holds, only(HOLD_PART2_MISSING));
}

struct holds holds_standing(const struct case_file *c, const struct circumstances *at)
{
	return holds_without(holds_found(c, at), c->overridden);
}

/* A signer may have been revoked since the card was handed in. */
static void examine_again(struct step *step, int number, enum hold hold)
{
	const struct part *part = step_part(step, number);

	if (part_is_doubtful(part) && !holds_has(step->c.holds, hold)) {
		holds_add(&step->c.holds, hold);
		step_take_part(step, number, part);
	}
}

void case_reassess(struct step *step)
{
	struct case_file *c = &step->c;
	const struct part *part2 = step_part(step, 2);
	struct found_holds found = { 0 };

	if (c->state != STATE_OPEN)
		return;
	if (c->role == FORMER_STATE) {
		scrutinise_request(step);
		return;
	}
	if (c->part2 == PART2_PRESENTED && part2->medium != NULL && !part_has_vin(part2, c->vin))
		c->part2 = PART2_MISSING; /* as release 1.0 did not store it */
	examine_again(step, 1, HOLD_CARD_NOT_AUTHENTIC);
	examine_again(step, 2, HOLD_PART2_NOT_AUTHENTIC);
	find_duplicate_cases(step, &found);
	find_refusals(step, &found);
	case_take_holds(step,
	                holds_with(only(HOLD_DUPLICATE_CASE), only(HOLD_CONFIRMATION_REFUSED)),
	                &found);
	found_holds_free(&found);
}

const char *hold_note(const struct case_file *c, enum hold hold)
{
	return json_text(c->hold_notes, hold_kinds[hold].name);
}

json_t *holds_detail(const struct case_file *c, struct holds holds)
{
	json_t *detail = json_pack("{s:o}", "holds", json_of_holds(holds)), *notes = json_object();

	EACH_HOLD (hold, holds) {
		if (hold_note(c, hold) != NULL)
			notes = json_with(notes, hold_kinds[hold].name,
			                  json_string(hold_note(c, hold)));
	}
	if (notes == NULL || json_object_size(notes) > 0)
		return json_with(detail, "notes", notes);
	json_decref(notes);
	return detail;
}
