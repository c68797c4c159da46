/* The status check of Article 9, as the new state sees it. */
#include <vrx/text.h>

#include "rules/incoming.h"
#include "rules/moves.h"

/* In milliseconds. A status is asked again an hour before it would turn stale. */
enum {
	RENEW_AFTER = 23 * 3600 * 1000,
	FIRST_RETRY = 2000,
	LAST_RETRY = 120000,
};

void case_ask_status(struct step *step, const struct part *part1, struct vrx_message *request)
{
	const struct case_file *c = &step->c;

	request->type = VRX_STATUS_REQUEST;
	request->case_id = c->id;
	request->purpose = "re-registration";
	request->user = step->actor ? step->actor : "vrx";
	request->vin = c->vin;
	request->plate = c->plate;
	request->document = c->document;
	request->medium = part1->medium;
	for (size_t i = 0; i < part1->fields.count && i < VRX_MAX_TYPED_FIELDS; i++) {
		const struct vrx_entry *entry = &part1->fields.items[i];

		vrx_items_add(&request->arena, &request->fields, entry->key,
		              step_name(step, entry->text));
	}
}

static bool has_field(const struct vrx_vehicle_status *vehicle, const char *key, const char *text)
{
	for (size_t i = 0; text != NULL && i < vehicle->fields.count; i++) {
		const struct vrx_item *field = &vehicle->fields.items[i];

		if (strcmp(field->label, key) == 0)
			return vrx_text_alike(vrx_str(field->text), vrx_str(text));
	}
	return false;
}

/* Among vehicles that share a VIN, the document number tells best, and the plate next. */
static int likeness(const struct case_file *c, const struct vrx_vehicle_status *vehicle)
{
	return 2 * has_field(vehicle, "document-number", c->document) +
	       has_field(vehicle, "A", c->plate);
}

static unsigned holds_of(const struct vrx_vehicle_status *vehicle)
{
	unsigned holds = vehicle->confirmed_to.count > 0 ? BIT(HOLD_CONFIRMED_ELSEWHERE) : 0;

	for (size_t i = 0; i < vehicle->signals.count; i++)
		holds |= BIT(
			vrx_name_index(hold_names, SIGNAL_COUNT, vehicle->signals.items[i].text));
	for (size_t i = 0; i < vehicle->differs.count; i++)
		holds |= strcmp(vehicle->differs.items[i].text, "document-number") == 0
		                 ? BIT(HOLD_DOCUMENT_SUPERSEDED)
		                 : BIT(HOLD_DATA_DIFFER);
	return holds;
}

static enum knowledge part2_issued(const struct vrx_vehicle_status *vehicle)
{
	if (vehicle->part2_issued == NULL)
		return UNKNOWN;
	return strcmp(vehicle->part2_issued, "true") == 0 ? KNOWN_YES : KNOWN_NO;
}

struct finding {
	unsigned holds;
	enum knowledge part2_issued;
	struct vrx_items differs;
};

/* Where the best matches cannot be told apart, what speaks against any of them counts. */
static struct finding read_response(const struct case_file *c, const struct vrx_message *response)
{
	struct finding found = { .holds = BIT(HOLD_VEHICLE_NOT_FOUND) };
	int best = -1;

	for (size_t i = 0; i < response->vehicle_count; i++) {
		const struct vrx_vehicle_status *vehicle = &response->vehicles[i];
		int score = likeness(c, vehicle);

		if (score > best) {
			best = score;
			found = (struct finding){ holds_of(vehicle), part2_issued(vehicle),
				                  vehicle->differs };
		} else if (score == best) {
			found.holds |= holds_of(vehicle) | BIT(HOLD_VEHICLE_AMBIGUOUS);
			if (part2_issued(vehicle) != found.part2_issued &&
			    found.part2_issued != KNOWN_YES)
				found.part2_issued =
					part2_issued(vehicle) == KNOWN_YES ? KNOWN_YES : UNKNOWN;
		}
	}
	return found;
}

static void plan_retry(struct step *step)
{
	struct case_file *c = &step->c;
	int64_t wait = (int64_t)FIRST_RETRY << (c->failed_checks < 10 ? c->failed_checks : 10);

	c->failed_checks++;
	c->check_at = step->at.now + (wait < LAST_RETRY ? wait : LAST_RETRY);
}

void case_take_status(struct step *step, const struct vrx_message *response, int64_t asked_at)
{
	struct case_file *c = &step->c;

	if (c->state != STATE_OPEN || asked_at < c->checked_at)
		return;
	step->changed = true;
	if (response == NULL) {
		plan_retry(step);
		return;
	}

	struct finding found = read_response(c, response);
	json_t *differs = json_of_items(&found.differs);
	bool same_differences = json_equal(differs, c->differs);
	bool news = c->checked_at == 0 || !same_differences ||
	            found.part2_issued != c->part2_issued ||
	            found.holds != (c->holds & REGISTER_HOLDS);

	/* An override ends with the hold that it covered. If that comes back, it is a later one. */
	c->holds = (c->holds & ~REGISTER_HOLDS) | found.holds;
	c->overridden &= c->holds & ~(same_differences ? 0 : BIT(HOLD_DATA_DIFFER));
	c->part2_issued = found.part2_issued;
	c->checked_at = asked_at;
	c->check_at = asked_at + RENEW_AFTER;
	c->failed_checks = 0;
	json_decref(c->differs);
	c->differs = differs;
	if (news)
		step_record(step, "status-checked",
		            json_pack("{s:o}", "holds",
		                      json_of_bits(found.holds, hold_names, HOLD_COUNT)));
}
