#include "rules/step.h"

#include <vrx/identifier.h>
#include <vrx/text.h>

void part_free(struct part *part)
{
	vrx_buf_free(&part->xml);
	vrx_fields_free(&part->fields);
	part->medium = NULL;
}

bool medium_is_card(const char *medium)
{
	return medium != NULL && strcmp(medium, "card") == 0;
}

bool part_is_doubtful(const struct part *part)
{
	return medium_is_card(part->medium) && part->verdict != VRX_AUTHENTIC;
}

bool part_has_vin(const struct part *part, const char *vin)
{
	return vrx_identifier_compare(VRX_VIN, vrx_fields_text(&part->fields, "E"), vrx_str(vin)) ==
	       VRX_SAME;
}

/* The first day that "2019-05-02", "2019-05" or "2019" can mean, however it is spelt. */
static vrx_date first_day_of(const struct part *part, const char *key)
{
	struct vrx_span text = vrx_fields_text(&part->fields, key);
	struct vrx_date_text room;
	struct vrx_error err;
	char day[sizeof("2019-01-01")] = "0000-01-01";

	if (!vrx_field_tidy(vrx_field_by_key(1, key), &text, &room, &err) || text.len == 0 ||
	    text.len >= sizeof(day))
		return 0;
	memcpy(day, text.ptr, text.len);
	return vrx_date_parse(vrx_str(day));
}

vrx_date earliest_withdrawal(const struct part *part1)
{
	vrx_date issued = first_day_of(part1, "I");

	if (issued == 0)
		issued = first_day_of(part1, "B");
	return issued > FIRST_DAY ? issued : FIRST_DAY;
}

void step_free(struct step *step)
{
	case_free(&step->c);
	part_free(&step->stored_parts[0]);
	part_free(&step->stored_parts[1]);
	vrx_message_free(&step->message);
	json_decref(step->events);
	json_decref(step->closed_letters);
	*step = (struct step){ 0 };
}

bool register_has_answered(const struct step *step, struct problem *problem)
{
	return !step->register_unavailable || refuse(problem, 503, "register-unavailable",
	                                             "the register cannot be asked just now");
}

static void append(struct step *step, json_t *array, json_t *value)
{
	step->out_of_memory |= json_array_append_new(array, value) != 0;
}

/* True, or NULL to leave the member out. What the gateway does by itself is no clerk's word. */
static json_t *is_recorded(const struct step *step)
{
	return step->reference != NULL && step->actor != NULL ? json_true() : NULL;
}

static void add_history(struct step *step, const char *what, json_t *detail)
{
	if (is_recorded(step) != NULL)
		detail = json_with(detail ? detail : json_object(), "reference",
		                   json_string(step->reference));
	step->changed = true;
	append(step, step->c.history,
	       json_pack("{s:o, s:s?, s:s, s:s, s:o*, s:o*}", "at", json_of_instant(step->at.now),
	                 "by", step->actor, "what", what, "state", state_names[step->c.state],
	                 "recorded", is_recorded(step), "detail", detail));
}

/* An event is never erased, so of the detail it takes only a deadline's name and lateness. */
static void raise_event(struct step *step, const char *what, const json_t *detail)
{
	const struct case_file *c = &step->c;

	if (step->events == NULL)
		step->events = json_array();
	append(step, step->events,
	       json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:s*, s:s*, s:O*, s:o*, s:s*}", "type",
	                 what, "case", c->id, "role", side_names[c->role], "peer", c->peer, "state",
	                 state_names[c->state], "vin", c->vin, "vehicle", c->vehicle, "deadline",
	                 json_text(detail, "deadline"), "late", json_member(detail, "late"),
	                 "recorded", is_recorded(step), "channel",
	                 c->channel == BY_LETTER ? channel_names[BY_LETTER] : NULL));
}

void step_record(struct step *step, enum event_type what, json_t *detail)
{
	if (!event_kinds[what].is_remark)
		raise_event(step, event_kinds[what].name, detail);
	add_history(step, event_kinds[what].name, detail);
}

struct vrx_message *step_send(struct step *step, enum vrx_message_type type)
{
	step->sends = true;
	step->message.type = type;
	return &step->message;
}

void step_take_part(struct step *step, int number, const struct part *part)
{
	json_t *parts = step->c.parts;

	if (json_array_size(parts) >= (size_t)number)
		json_array_remove(parts, (size_t)number - 1);
	step->out_of_memory |=
		json_array_insert_new(parts, (size_t)number - 1,
	                              json_pack("{s:i, s:s, s:s?}", "part", number, "medium",
	                                        part->medium, "verdict",
	                                        medium_is_card(part->medium)
	                                                ? vrx_verdict_name(part->verdict)
	                                                : NULL)) != 0;
	step->new_parts[number - 1] = part;
	step->changed = true;
}

const struct part *step_part(const struct step *step, int number)
{
	const struct part *taken = step->new_parts[number - 1];

	return taken ? taken : &step->stored_parts[number - 1];
}

struct vrx_items step_presented(struct step *step, int number)
{
	const struct part *part = step_part(step, number);
	struct vrx_items items = { 0 };

	if (number == 2 && step->c.part2 != PART2_PRESENTED)
		return items;
	for (size_t i = 0; i < part->fields.count && i < VRX_MAX_TYPED_FIELDS; i++) {
		const struct vrx_entry *entry = &part->fields.items[i];

		if (number == 1 || vrx_entry_is_personal(entry))
			vrx_items_add(&step->message.arena, &items, entry->key,
			              step_name(step, entry->text));
	}
	step->out_of_memory |= step->message.arena.failed;
	return items;
}

const char *step_name(struct step *step, struct vrx_span text)
{
	struct vrx_buf printable = { 0 };
	const char *name = NULL;

	vrx_text_printable(&printable, vrx_span_trim(text));
	if (printable.len > 0)
		name = vrx_arena_string(&step->message.arena, vrx_buf_span(&printable));
	step->out_of_memory |= printable.failed || step->message.arena.failed;
	vrx_buf_free(&printable);
	return name;
}

const char *step_date(struct step *step, vrx_date date)
{
	return step_name(step, vrx_str(vrx_date_format(date).text));
}
