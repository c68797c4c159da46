#include "rules/register.h"

#include <vrx/state.h>
#include <vrx/text.h>

#include "rules/vehicle.h"

/* Letter C data of one response, which must stay within the limit of a body. */
#define MAX_NATIONAL_DATA ((size_t)2 << 20)

static bool is_about(const json_t *rival, const json_t *vehicle)
{
	const char *id = json_text(rival, "vehicle");

	return id == NULL || strcmp(id, json_text(vehicle, "id")) == 0;
}

/* The state of a rival case that holds a confirmation for the vehicle, unless it is `peer`. */
static const char *confirmed_to(const json_t *rival, const json_t *vehicle, const char *peer)
{
	const char *state = json_text(rival, "peer");

	if (!is_about(rival, vehicle) || strcmp(state, peer) == 0 ||
	    strcmp(json_text(rival, "state"), state_names[STATE_OPEN]) != 0 ||
	    strcmp(json_text(rival, "confirmation"), confirmation_names[CONFIRMATION_GRANTED]) != 0)
		return NULL;
	return state;
}

static const char *presented_text(const struct vrx_items *fields, const char *key_start, size_t len)
{
	for (size_t i = 0; i < fields->count; i++) {
		if (strncmp(fields->items[i].label, key_start, len) == 0)
			return fields->items[i].text;
	}
	return NULL;
}

/* Whether an update has replaced the group of a key among C.1 to C.4. */
static bool was_updated(const struct vehicle *vehicle, const char *key)
{
	const char source[] = { 'C', '.', (char)(key[2] + 4) };

	for (size_t i = 0; i < vehicle->contents.update_count; i++) {
		const struct vrx_fields *fields = &vehicle->contents.updates[i].fields;

		for (size_t j = 0; j < fields->count; j++) {
			if (memcmp(fields->items[j].key, source, sizeof(source)) == 0)
				return true;
		}
	}
	return false;
}

static bool agrees(const struct vrx_entry *entry, const char *presented)
{
	const struct vrx_state *state =
		strcmp(entry->key, "state-name") == 0 ? vrx_state_by_name(entry->text) : NULL;

	if (state != NULL)
		return state == vrx_state_by_name(vrx_str(presented));
	return vrx_field_agrees(entry->field, entry->text, vrx_str(presented));
}

/*
 * What both sides have is compared. What one side lacks is as a rule no difference: registers and
 * cards hold different optional data, and a clerk types only part of a paper. But a card must have
 * the whole of a personal group that it has at all, and every group that has been updated, or an
 * owner could be dropped by stripping an update.
 */
static void find_differences(struct step *step, const struct vehicle *vehicle,
                             const struct vrx_message *request, struct vrx_items *differs)
{
	struct vrx_arena *arena = &step->message.arena;
	const struct vrx_items *shown = &request->fields;
	bool is_card = strcmp(request->medium, "card") == 0;

	for (size_t i = 0; i < vehicle->current.count; i++) {
		const struct vrx_entry *e = &vehicle->current.items[i];
		const char *text = presented_text(shown, e->key, strlen(e->key) + 1);
		bool must_have = is_card && vrx_entry_is_personal(e) &&
		                 (presented_text(shown, e->key, strlen("C.1")) ||
		                  was_updated(vehicle, e->key));

		if (vrx_span_trim(e->text).len > 0 && (text ? !agrees(e, text) : must_have))
			vrx_items_add(arena, differs, NULL, step_name(step, vrx_str(e->key)));
	}
	for (size_t i = 0; i < shown->count; i++) {
		const char *key = shown->items[i].label;

		if (strncmp(key, "C.", 2) == 0 && was_updated(vehicle, key) &&
		    vrx_fields_find(&vehicle->current, key) == NULL)
			vrx_items_add(arena, differs, NULL, key);
	}
}

static void describe(struct step *step, const struct vehicle *vehicle,
                     struct vrx_vehicle_status *out)
{
	struct vrx_arena *arena = &step->message.arena;

	for (size_t i = 0; i < vehicle->current.count; i++) {
		const struct vrx_entry *entry = &vehicle->current.items[i];

		if (!vrx_entry_is_personal(entry))
			vrx_items_add(arena, &out->fields, vrx_field_key(entry->field),
			              step_name(step, entry->text));
	}
	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		if (vehicle->signals & BIT(signal))
			vrx_items_add(arena, &out->signals, NULL, hold_names[signal]);
	}
}

static bool answer_for(struct step *step, const json_t *row, const struct vrx_message *request,
                       struct vrx_vehicle_status *out, struct vrx_error *err)
{
	const json_t *issued = json_member(row, "part2_issued");
	struct vehicle vehicle;
	bool ok = vehicle_read(&vehicle, row, err);

	if (ok)
		describe(step, &vehicle, out);
	if (ok && request->medium != NULL)
		find_differences(step, &vehicle, request, &out->differs);
	for (size_t i = 0; i < json_array_size(step->rivals); i++)
		vrx_items_add(&step->message.arena, &out->confirmed_to, NULL,
		              confirmed_to(json_array_get(step->rivals, i), row, request->from));
	out->part2_issued = issued == NULL ? NULL : json_is_true(issued) ? "true" : "false";
	vehicle_free(&vehicle);
	return ok;
}

bool register_answer(struct step *step, const struct vrx_message *request,
                     struct vrx_message *response, struct vrx_error *err)
{
	size_t count = json_array_size(step->vehicles), national_data = 0;

	response->vehicles =
		vrx_arena_alloc(&step->message.arena, count, sizeof(*response->vehicles));
	for (size_t i = 0; i < count && response->vehicles != NULL; i++) {
		const json_t *row = json_array_get(step->vehicles, i);
		struct vrx_vehicle_status *out = &response->vehicles[response->vehicle_count++];

		if (!answer_for(step, row, request, out, err))
			return false;
		national_data += json_string_length(json_member(row, "national_data"));
		if (national_data <= MAX_NATIONAL_DATA)
			out->national_data = json_text(row, "national_data");
	}
	return !(step->message.arena.failed || step->out_of_memory) || vrx_no_memory(err);
}

enum agreement {
	DISAGREES = -1,
	UNTOLD,
	AGREES,
};

static enum agreement compare(const char *ours, const char *theirs)
{
	if (ours == NULL || theirs == NULL)
		return UNTOLD;
	return vrx_text_alike(vrx_str(ours), vrx_str(theirs)) ? AGREES : DISAGREES;
}

/*
 * Old vehicles share chassis numbers, so one whose plate or document says otherwise, with neither
 * agreeing, is no match: -1. Among matches the document number tells best.
 */
static int likeness(const struct case_file *c, const json_t *vehicle)
{
	enum agreement document = compare(json_text(vehicle, "document_key"), c->document);
	enum agreement plate = compare(json_text(vehicle, "plate_key"), c->plate);

	if (document != AGREES && plate != AGREES)
		return document == UNTOLD && plate == UNTOLD ? 0 : -1;
	return 2 * (document == AGREES) + (plate == AGREES);
}

static const json_t *best_match(struct step *step)
{
	const json_t *match = NULL;
	int best = 0, equals = 0;

	for (size_t i = 0; i < json_array_size(step->vehicles); i++) {
		const json_t *vehicle = json_array_get(step->vehicles, i);
		int score = likeness(&step->c, vehicle);

		if (score < best)
			continue;
		equals = score > best ? 1 : equals + 1;
		best = score;
		match = vehicle;
	}
	if (equals != 1)
		step->c.holds |= BIT(equals == 0 ? HOLD_VEHICLE_NOT_FOUND : HOLD_VEHICLE_AMBIGUOUS);
	return equals == 1 ? match : NULL;
}

static unsigned rival_holds(const struct step *step, const json_t *vehicle)
{
	const struct case_file *c = &step->c;
	unsigned holds = 0;

	for (size_t i = 0; i < json_array_size(step->rivals); i++) {
		const json_t *rival = json_array_get(step->rivals, i);

		if (json_member(rival, "withdrawn_on") != NULL &&
		    compare(json_text(rival, "document"), c->document) == AGREES)
			holds |= BIT(HOLD_CLAIMED_TWICE);
		if (vehicle != NULL && confirmed_to(rival, vehicle, c->peer) != NULL)
			holds |= BIT(HOLD_CONFIRMED_ELSEWHERE);
	}
	return holds;
}

void register_match(struct step *step, bool is_notice)
{
	struct case_file *c = &step->c;
	const json_t *vehicle = best_match(step);

	c->vehicle = NULL;
	c->holds |= rival_holds(step, vehicle);
	if (vehicle == NULL)
		return;

	/* A register may well note the export itself before our notice comes. */
	c->holds |= vehicle_signals(vehicle) & ~BIT(HOLD_EXPORTED);
	if (json_member(vehicle, "exported") != NULL)
		c->holds |= BIT(HOLD_CLAIMED_TWICE);
	if (compare(json_text(vehicle, "document_key"), c->document) == DISAGREES)
		c->holds |= BIT(HOLD_DOCUMENT_SUPERSEDED);
	if (!is_notice || !(c->holds & BIT(HOLD_CLAIMED_TWICE)))
		c->vehicle = json_text(vehicle, "id");
	if (is_notice)
		step->exported = c->vehicle;
}
