#include "rules/scrutiny.h"

#include "register/vehicle.h"
#include "rules/answering_status.h"
#include "rules/arguments.h"
#include "rules/assessment.h"
#include "rules/rivals.h"

/* Réunion lies furthest east of all in the Union, so no state's day begins earlier. */
#define EARLIEST_ZONE (INT64_C(4) * 3600)

/* We check our own signatures again, and that each part is that of the vehicle named. */
static void examine_parts(const struct step *step, struct found_holds *found)
{
	const struct part *part1 = step_part(step, 1), *part2 = step_part(step, 2);
	bool other_state = part1->state[0] != '\0' && strcmp(part1->state, step->at.own_state) != 0;

	holds_add_if(&found->holds, HOLD_CARD_NOT_AUTHENTIC, part_is_doubtful(part1));
	holds_add_if(&found->holds, HOLD_PART2_NOT_AUTHENTIC, part_is_doubtful(part2));
	if (part1->medium != NULL && (other_state || !part_has_vin(part1, step->c.vin)))
		holds_add(&found->holds, HOLD_DATA_DIFFER);
	if (part2->medium != NULL && (other_state || !part_has_vin(part2, step->c.vin)))
		holds_add(&found->holds, HOLD_PART2_MISMATCH);
}

static void take_differences(struct assessment *a)
{
	struct vrx_buf keys = { 0 };

	assessment_hold_differences(a);
	for (size_t i = 0; i < a->differs.count && keys.len < MAX_NAME; i++)
		vrx_buf_printf(&keys, "%s%s", i > 0 ? ", " : "", a->differs.items[i].text);
	if (holds_has(a->found.holds, HOLD_DATA_DIFFER))
		found_holds_note(&a->found, HOLD_DATA_DIFFER, "They differ in %s.",
		                 vrx_buf_text(&keys));
	vrx_buf_free(&keys);
}

/* The one vehicle that the case is about, or NULL. */
static const struct vehicle_row *examine_register(struct step *step, struct assessment *a)
{
	const struct vrx_vehicle_status *vehicles = register_compare(step);

	assess(step, vehicles, vehicles ? step->vehicles.count : 0, a);
	if (a->contradicted) {
		found_holds_note(&a->found, HOLD_VEHICLE_NOT_FOUND,
		                 "The VIN is there, but with another plate, number or make.");
		holds_remove(&a->found.holds, HOLD_VEHICLE_AMBIGUOUS);
	}
	return a->equals == 1 && !a->contradicted ? &step->vehicles.items[a->best] : NULL;
}

/* Within `scope`, the case then has no other hold. */
static void wait_for_register(struct step *step, struct holds scope)
{
	struct found_holds found = { .holds = only(HOLD_REGISTER_UNAVAILABLE) };

	case_take_holds(step, holds_with(scope, found.holds), &found);
}

void scrutinise_request(struct step *step)
{
	if (step->register_unavailable) {
		wait_for_register(step, (struct holds){ 0 });
		return;
	}

	struct assessment a = { 0 };
	const struct vehicle_row *vehicle = examine_register(step, &a);

	take_differences(&a);
	examine_parts(step, &a.found);
	find_other_claims(step, vehicle, &a.found);
	find_refusals(step, &a.found);
	case_take_holds(step, ALL_HOLDS, &a.found);
	step->c.vehicle = vehicle ? vehicle->id : NULL;
	found_holds_free(&a.found);
}

/* Article 5(2). A signed notice that says "presented" must bring this vehicle's Part II. */
static bool lacks_part2(const struct step *step, const struct vehicle_row *vehicle)
{
	if (step->c.channel == BY_LETTER &&
	    (step->c.part2 == PART2_PRESENTED || step->c.part2 == PART2_UNTOLD))
		return false;
	return vehicle != NULL && vehicle->part2_issued == KNOWN_YES &&
	       step->c.confirmation != CONFIRMATION_GRANTED &&
	       !(step->c.part2 == PART2_PRESENTED && part_has_vin(step_part(step, 2), step->c.vin));
}

static void examine_date(const struct step *step, const struct vehicle_row *vehicle,
                         struct found_holds *found)
{
	vrx_date date = step->c.withdrawn_on, issued = earliest_withdrawal(step_part(step, 1));

	if (issued == FIRST_DAY && vehicle != NULL && json_date(vehicle->fields, "I") > issued)
		issued = json_date(vehicle->fields, "I");
	if (date > step->at.today && date > vrx_date_of(step->at.now / 1000 + EARLIEST_ZONE))
		found_holds_note(found, HOLD_DATE_IMPOSSIBLE,
		                 "%s had not come when the notice arrived.",
		                 vrx_date_format(date).text);
	else if (date < issued)
		found_holds_note(found, HOLD_DATE_IMPOSSIBLE, "It cannot have been before %s.",
		                 vrx_date_format(issued).text);
}

void scrutinise_notice(struct step *step)
{
	if (step->register_unavailable) {
		step->c.vehicle = NULL;
		wait_for_register(step, ALL_HOLDS);
		return;
	}

	/* A register may well note the export itself before our notice comes. */
	struct assessment a = { .excused = only(HOLD_EXPORTED) };
	const struct vehicle_row *vehicle = examine_register(step, &a);

	/* Where no vehicle fits, or the card cannot be believed, a difference tells nothing. */
	if (vehicle != NULL && !part_is_doubtful(step_part(step, 1)))
		take_differences(&a);
	holds_add_if(&a.found.holds, HOLD_PART2_UNACCOUNTED, lacks_part2(step, vehicle));
	examine_parts(step, &a.found);
	examine_date(step, vehicle, &a.found);
	find_other_claims(step, vehicle, &a.found);
	find_refusals(step, &a.found);
	step->c.vehicle = step->exported =
		vehicle == NULL || holds_has(a.found.holds, HOLD_CLAIMED_TWICE) ? NULL
										: vehicle->id;
	if (unmatched_notice(step) != NULL)
		found_holds_note(&a.found, HOLD_CLAIMED_TWICE,
		                 "Case %s has its VIN, and is not yet matched.",
		                 unmatched_notice(step)->id);
	case_take_holds(step, ALL_HOLDS, &a.found);
	found_holds_free(&a.found);
}

void scrutinise_match(struct step *step)
{
	const struct vehicle_row *vehicle = &step->vehicles.items[0];
	struct found_holds found = { .holds = holds_of_signals(vehicle->signals) };
	struct holds settled = only(HOLD_VEHICLE_NOT_FOUND);

	holds_add(&settled, HOLD_VEHICLE_AMBIGUOUS);
	holds_add(&settled, HOLD_CLAIMED_TWICE);
	holds_remove(&found.holds, HOLD_EXPORTED);
	holds_add_if(&found.holds, HOLD_PART2_UNACCOUNTED, lacks_part2(step, vehicle));
	case_take_holds(step, holds_with(settled, found.holds), &found);
	step->c.vehicle = step->exported = vehicle->id;
}
