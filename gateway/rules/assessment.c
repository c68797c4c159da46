#include "rules/assessment.h"

#include <vrx/text.h>

#include "register/compare.h"

struct identity identity_of_case(const struct step *step)
{
	const struct case_file *c = &step->c;
	struct vrx_span make = vrx_fields_text(&step_part(step, 1)->fields, "D.1");

	return (struct identity){ c->vin, c->plate, c->document,
		                  make.len > 0 ? (const char *)make.ptr : NULL };
}

void assessment_add_difference(struct step *step, struct assessment *a, const char *key)
{
	for (size_t i = 0; i < a->differs.count; i++) {
		if (strcmp(a->differs.items[i].text, key) == 0)
			return;
	}
	vrx_items_add(&step->message.arena, &a->differs, NULL, key);
}

enum hold difference_hold(const char *key)
{
	return strcmp(key, "document-number") == 0 ? HOLD_DOCUMENT_SUPERSEDED : HOLD_DATA_DIFFER;
}

void assessment_hold_differences(struct assessment *a)
{
	for (size_t i = 0; i < a->differs.count; i++)
		holds_add(&a->found.holds, difference_hold(a->differs.items[i].text));
}

/* A message may name a plate or number that the part in it does not have. */
static const char *presented(const struct step *step, const char *key)
{
	const struct vrx_entry *entry = vrx_fields_find(&step_part(step, 1)->fields, key);
	enum vrx_identifier kind;

	if (!vrx_identifier_by_key(key, &kind))
		return entry ? (const char *)entry->text.ptr : NULL;
	return kind == VRX_VIN ? step->c.vin : kind == VRX_PLATE ? step->c.plate : step->c.document;
}

/* The register's word counts, as it alone has the names. But it is not relied on. */
static void take_differences(struct step *step, const struct vrx_vehicle_status *vehicle,
                             struct assessment *a)
{
	for (size_t i = 0; i < vehicle->differs.count; i++)
		assessment_add_difference(step, a, vehicle->differs.items[i].text);
	for (size_t i = 0; i < vehicle->fields.count; i++) {
		const struct vrx_item *theirs = &vehicle->fields.items[i];
		const char *ours = presented(step, theirs->label);

		if (ours != NULL &&
		    !texts_agree(theirs->label, vrx_str(theirs->text), vrx_str(ours)))
			assessment_add_difference(step, a, theirs->label);
	}
}

static void describe(struct vrx_buf *out, const struct vrx_vehicle_status *vehicle)
{
	static const char *const shown[][2] = { { "id", "id" },
		                                { "A", "plate" },
		                                { "document-number", "document" },
		                                { "D.1", "make" } };

	for (size_t i = 0; i < VRX_COUNT(shown); i++) {
		const char *text = item_text(&vehicle->fields, shown[i][0]);

		if (text != NULL)
			vrx_buf_printf(out, "%s%s %.*s", out->len > 0 ? ", " : "", shown[i][1],
			               CLIPPED(text));
	}
	if (out->len == 0)
		vrx_buf_puts(out, "no plate on record");
}

static enum hold hold_of_signal(const char *name)
{
	enum hold hold;

	return VRX_NAME_INDEX(signal_names, name) >= 0 && hold_by_name(name, &hold)
	               ? hold
	               : HOLD_SIGNAL_UNKNOWN;
}

/* `which` tells a vehicle from the certificate's own, for which it is NULL. */
static void take_signals(const struct vrx_vehicle_status *vehicle, const char *which,
                         struct assessment *a)
{
	struct found_holds *found = &a->found;
	struct vrx_buf whose = { 0 };

	for (size_t i = 0; i < vehicle->signals.count; i++) {
		const char *name = vehicle->signals.items[i].text;
		enum hold hold = hold_of_signal(name);
		bool own_too = holds_has(found->holds, hold) && found->notes[hold].len == 0;

		if (hold == HOLD_SIGNAL_UNKNOWN)
			found_holds_note(found, hold, "It is called \"%.*s\".", CLIPPED(name));
		if (which == NULL) {
			holds_add_if(&found->holds, hold, !holds_has(a->excused, hold));
			continue;
		}
		if (whose.len == 0)
			describe(&whose, vehicle);
		found_holds_note(found, hold, "The signal is %son %s (%s).", own_too ? "also " : "",
		                 which, vrx_buf_text(&whose));
	}
	vrx_buf_free(&whose);
}

static enum knowledge part2_issued(const struct vrx_vehicle_status *vehicle)
{
	if (vehicle->part2_issued == NULL)
		return UNKNOWN;
	return strcmp(vehicle->part2_issued, "true") == 0 ? KNOWN_YES : KNOWN_NO;
}

/* Where several fit alike, what speaks against any of them counts. */
static void take_match(struct step *step, const struct vrx_vehicle_status *vehicle, bool is_first,
                       struct assessment *a)
{
	const char *vin = item_text(&vehicle->fields, "E");
	enum knowledge issued = identifiers_compare(VRX_VIN, vin, step->c.vin) == VRX_OTHER
	                                ? UNKNOWN
	                                : part2_issued(vehicle);

	take_signals(vehicle, a->equals > 1 ? "one of the vehicles with this VIN" : NULL, a);
	take_differences(step, vehicle, a);
	holds_add_if(&a->found.holds, HOLD_CONFIRMED_ELSEWHERE, vehicle->confirmed_to.count > 0);
	if (is_first || issued == KNOWN_YES)
		a->part2_issued = issued;
	else if (issued != a->part2_issued && a->part2_issued != KNOWN_YES)
		a->part2_issued = UNKNOWN;
}

static int rank_of(const struct identity *certificate, const struct vrx_vehicle_status *vehicle)
{
	struct identity other = identity_of_status(vehicle);

	return identity_rank(certificate, &other);
}

static int find_best(const struct identity *certificate, const struct vrx_vehicle_status *vehicles,
                     size_t count, struct assessment *a)
{
	int best = -1;

	for (size_t i = 0; i < count; i++) {
		int rank = rank_of(certificate, &vehicles[i]);

		if (rank > best) {
			best = rank;
			a->best = i;
			a->equals = 0;
		}
		a->equals += rank == best;
	}
	return best;
}

/* A certificate typed without its make is taken to have that of the vehicle which fits it. */
static bool is_twin(const struct identity *certificate, const struct identity *match,
                    const struct vrx_vehicle_status *vehicle)
{
	struct identity other = identity_of_status(vehicle), as_on_record = *certificate;

	as_on_record.make = match->make;
	return (certificate->make != NULL && are_twins(certificate, &other)) ||
	       ((certificate->make == NULL || match->make != NULL) &&
	        are_twins(&as_on_record, &other));
}

void assess(struct step *step, const struct vrx_vehicle_status *vehicles, size_t count,
            struct assessment *a)
{
	if (count == 0) {
		holds_add(&a->found.holds, HOLD_VEHICLE_NOT_FOUND);
		return;
	}

	struct identity certificate = identity_of_case(step);
	int best = find_best(&certificate, vehicles, count, a);
	struct identity match = identity_of_status(&vehicles[a->best]);

	a->contradicted = identity_contradicts(&certificate, &match);
	for (size_t i = a->best; i < count; i++) {
		if (i == a->best || rank_of(&certificate, &vehicles[i]) == best)
			take_match(step, &vehicles[i], i == a->best, a);
	}
	for (size_t i = 0; i < count && count > a->equals; i++) {
		if (rank_of(&certificate, &vehicles[i]) < best &&
		    is_twin(&certificate, &match, &vehicles[i]))
			take_signals(&vehicles[i], "another vehicle with this VIN", a);
	}
	if (a->equals > 1)
		holds_add(&a->found.holds, HOLD_VEHICLE_AMBIGUOUS);

	/* Vehicles with a signal are listed first, so only then can one have been left out. */
	if (count >= MAX_MATCHES && vehicles[count - 1].signals.count > 0)
		found_holds_note(
			&a->found, HOLD_VEHICLE_AMBIGUOUS,
			"More vehicles with this VIN have a signal than one answer can list.");
}
