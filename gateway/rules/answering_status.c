#include "rules/answering_status.h"

#include "register/compare.h"
#include "register/identity.h"
#include "rules/rivals.h"

/* Letter C data of one response, which must stay within the limit of a body. */
#define MAX_NATIONAL_DATA ((size_t)2 << 20)

/* The data that a vehicle is compared with. */
struct presented {
	struct vrx_items part1, part2;
	bool is_card;
};

static void describe(struct step *step, const struct vehicle *vehicle, struct signals signals,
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
		if (signals.has[signal])
			vrx_items_add(arena, &out->signals, NULL, signal_names[signal]);
	}
}

static bool answer_for(struct step *step, const struct vehicle_row *row,
                       const struct presented *shown, struct vrx_vehicle_status *out,
                       struct vrx_error *err)
{
	static const char *const yes_or_no[KNOWLEDGE_COUNT] = {
		[KNOWN_NO] = "false", [KNOWN_YES] = "true"
	};
	struct signals signals = vehicle_signals(row);
	struct vrx_arena *arena = &step->message.arena;
	struct vehicle vehicle;
	bool ok = vehicle_read(&vehicle, row, err);

	if (ok) {
		signals.has[SIGNAL_EXPORTED] |= unmatched_notice(step) != NULL;
		describe(step, &vehicle, signals, out);
		find_differences(arena, &vehicle, &shown->part1, shown->is_card, &out->differs);
		find_differences(arena, &vehicle, &shown->part2, false, &out->differs);
	}
	out->part2_issued = yes_or_no[row->part2_issued];
	vehicle_free(&vehicle);
	return ok;
}

static bool has_plate(const struct vehicle_row *row, const char *plate)
{
	return identifiers_compare(VRX_PLATE, json_text(row->fields, "A"), plate) == VRX_SAME;
}

/* Who asks for BN-O 123 does not mean B-NO 123, unless the register has no other. */
static bool wants_plate_exactly(const struct step *step, const struct vrx_message *request)
{
	if (request->vin != NULL || !vrx_plate_is_parted(vrx_str(request->plate)))
		return false;
	EACH (vehicle_row, row, step->vehicles) {
		if (has_plate(row, request->plate) &&
		    vrx_plate_is_parted(json_span(json_member(row->fields, "A"))))
			return true;
	}
	return false;
}

bool register_answer(struct step *step, const struct vrx_message *request,
                     struct vrx_message *response, struct vrx_error *err)
{
	struct vrx_arena *arena = &step->message.arena;
	struct presented shown = { request->fields, .is_card = medium_is_card(request->medium) };
	size_t count = step->vehicles.count, national_data = 0;
	bool exactly = wants_plate_exactly(step, request);

	response->vehicles = vrx_arena_alloc(arena, count, sizeof(*response->vehicles));
	for (size_t i = 0; i < count && response->vehicles != NULL; i++) {
		const struct vehicle_row *row = &step->vehicles.items[i];

		if (exactly && !has_plate(row, request->plate))
			continue;

		struct vrx_vehicle_status *out = &response->vehicles[response->vehicle_count++];

		if (!answer_for(step, row, &shown, out, err))
			return false;
		EACH (rival, rival, step->rivals)
			vrx_items_add(arena, &out->confirmed_to, NULL,
			              rival_confirmed_to(rival, row, request->from));
		national_data += vrx_str(row->national_data).len;
		if (national_data <= MAX_NATIONAL_DATA)
			out->national_data = row->national_data;
	}
	return !(arena->failed || step->out_of_memory) || vrx_no_memory(err);
}

struct vrx_vehicle_status *register_compare(struct step *step)
{
	struct vrx_arena *arena = &step->message.arena;
	struct presented shown = { step_presented(step, 1), step_presented(step, 2),
		                   medium_is_card(step_part(step, 1)->medium) };
	size_t count = step->vehicles.count;
	struct vrx_vehicle_status *all = count ? vrx_arena_alloc(arena, count, sizeof(*all)) : NULL;
	struct vrx_error err;

	for (size_t i = 0; i < count && all != NULL; i++) {
		const struct vehicle_row *row = &step->vehicles.items[i];

		step->out_of_memory |= !answer_for(step, row, &shown, &all[i], &err);
		vrx_items_add(arena, &all[i].fields, "id", row->id);
	}
	step->out_of_memory |= arena->failed;
	return all;
}
