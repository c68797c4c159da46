#include "rules/scrutiny.h"

#include "rules/arguments.h"
#include "rules/assessment.h"
#include "rules/register.h"
#include "rules/rivals.h"
#include "rules/vehicle.h"

/* Réunion lies furthest east of all in the Union, so no state's day begins earlier. */
#define EARLIEST_ZONE (INT64_C(4) * 3600)

/* We check our own signatures again, and that each part is that of the vehicle named. */
static void examine_parts(const struct step *step, struct findings *found)
{
	const struct part *part1 = step_part(step, 1), *part2 = step_part(step, 2);
	bool other_state = part1->state[0] != '\0' && strcmp(part1->state, step->at.own_state) != 0;

	found->holds |= part_is_doubtful(part1) ? BIT(HOLD_CARD_NOT_AUTHENTIC) : 0;
	found->holds |= part_is_doubtful(part2) ? BIT(HOLD_PART2_NOT_AUTHENTIC) : 0;
	if (part1->medium != NULL && (other_state || !part_has_vin(part1, step->c.vin)))
		found->holds |= BIT(HOLD_DATA_DIFFER);
	if (part2->medium != NULL && (other_state || !part_has_vin(part2, step->c.vin)))
		found->holds |= BIT(HOLD_PART2_MISMATCH);
}

static void take_differences(struct assessment *a)
{
	struct vrx_buf keys = { 0 };

	a->found.holds |= assessment_difference_holds(a);
	for (size_t i = 0; i < a->differs.count && keys.len < MAX_NAME; i++)
		vrx_buf_printf(&keys, "%s%s", i > 0 ? ", " : "", a->differs.items[i].text);
	if (assessment_difference_holds(a) & BIT(HOLD_DATA_DIFFER))
		findings_note(&a->found, HOLD_DATA_DIFFER, "They differ in %s.",
		              vrx_buf_text(&keys));
	vrx_buf_free(&keys);
}

/* The one vehicle that the case is about, or NULL. */
static const json_t *examine_register(struct step *step, struct assessment *a)
{
	const struct vrx_vehicle_status *vehicles = register_compare(step);

	assess(step, vehicles, vehicles ? json_array_size(step->vehicles) : 0, a);
	if (a->contradicted) {
		findings_note(&a->found, HOLD_VEHICLE_NOT_FOUND,
		              "The VIN is there, but with another plate, number or make.");
		a->found.holds &= ~BIT(HOLD_VEHICLE_AMBIGUOUS);
	}
	return a->equals == 1 && !a->contradicted ? json_array_get(step->vehicles, a->best) : NULL;
}

void scrutinise_request(struct step *step)
{
	struct assessment a = { 0 };
	const json_t *vehicle = examine_register(step, &a);

	take_differences(&a);
	examine_parts(step, &a.found);
	find_other_claims(step, vehicle, &a.found);
	find_refusals(step, &a.found);
	case_take_findings(step, ALL_HOLDS, &a.found);
	step->c.vehicle = json_text(vehicle, "id");
	findings_free(&a.found);
}

/* Article 5(2). A notice that says "presented" must bring this vehicle's Part II. */
static bool lacks_part2(const struct step *step, const json_t *vehicle)
{
	return json_flag(vehicle, "part2_issued") && step->c.confirmation != CONFIRMATION_GRANTED &&
	       !(step->c.part2 == PART2_PRESENTED && part_has_vin(step_part(step, 2), step->c.vin));
}

static void examine_date(const struct step *step, const json_t *vehicle, struct findings *found)
{
	vrx_date date = step->c.withdrawn_on, issued = earliest_withdrawal(step_part(step, 1));

	if (issued == FIRST_DAY && json_date(json_member(vehicle, "fields"), "I") > issued)
		issued = json_date(json_member(vehicle, "fields"), "I");
	if (date > step->at.today && date > vrx_date_of(step->at.now / 1000 + EARLIEST_ZONE))
		findings_note(found, HOLD_DATE_IMPOSSIBLE,
		              "%s had not come when the notice arrived.",
		              vrx_date_format(date).text);
	else if (date < issued)
		findings_note(found, HOLD_DATE_IMPOSSIBLE, "It cannot have been before %s.",
		              vrx_date_format(issued).text);
}

void scrutinise_notice(struct step *step)
{
	/* A register may well note the export itself before our notice comes. */
	struct assessment a = { .excused = BIT(HOLD_EXPORTED) };
	const json_t *vehicle = examine_register(step, &a);

	/* Where no vehicle fits, or the card cannot be believed, a difference tells nothing. */
	if (vehicle != NULL && !part_is_doubtful(step_part(step, 1)))
		take_differences(&a);
	a.found.holds |= lacks_part2(step, vehicle) ? BIT(HOLD_PART2_UNACCOUNTED) : 0;
	examine_parts(step, &a.found);
	examine_date(step, vehicle, &a.found);
	find_other_claims(step, vehicle, &a.found);
	find_refusals(step, &a.found);
	step->c.vehicle = step->exported =
		a.found.holds & BIT(HOLD_CLAIMED_TWICE) ? NULL : json_text(vehicle, "id");
	if (unmatched_notice(step) != NULL)
		findings_note(&a.found, HOLD_CLAIMED_TWICE,
		              "Case %s has its VIN, and is not yet matched.",
		              json_text(unmatched_notice(step), "id"));
	case_take_findings(step, ALL_HOLDS, &a.found);
	findings_free(&a.found);
}

void scrutinise_match(struct step *step)
{
	const json_t *vehicle = json_array_get(step->vehicles, 0);
	struct findings found = { vehicle_signals(vehicle) & ~BIT(HOLD_EXPORTED), { { 0 } } };
	unsigned settled =
		BIT(HOLD_VEHICLE_NOT_FOUND) | BIT(HOLD_VEHICLE_AMBIGUOUS) | BIT(HOLD_CLAIMED_TWICE);

	found.holds |= lacks_part2(step, vehicle) ? BIT(HOLD_PART2_UNACCOUNTED) : 0;
	case_take_findings(step, settled | found.holds, &found);
	step->c.vehicle = step->exported = json_text(vehicle, "id");
}
