#include "rules/step.h"

#include <vrx/text.h>

void part_free(struct part *part)
{
	vrx_buf_free(&part->xml);
	vrx_fields_free(&part->fields);
	part->medium = NULL;
}

static bool is_card(const struct part *part)
{
	return part->medium != NULL && strcmp(part->medium, "card") == 0;
}

bool part_is_doubtful(const struct part *part)
{
	return is_card(part) && part->verdict != VRX_AUTHENTIC;
}

void step_free(struct step *step)
{
	case_free(&step->c);
	vrx_message_free(&step->message);
	json_decref(step->events);
	*step = (struct step){ 0 };
}

static void append(struct step *step, json_t *array, json_t *value)
{
	step->out_of_memory |= json_array_append_new(array, value) != 0;
}

static void add_history(struct step *step, const char *what, json_t *detail)
{
	step->changed = true;
	append(step, step->c.history,
	       json_pack("{s:o, s:s?, s:s, s:s, s:o*}", "at", json_of_instant(step->at.now), "by",
	                 step->actor, "what", what, "state", state_names[step->c.state], "detail",
	                 detail));
}

/* An event is never erased, so of the detail it takes only a deadline's name and lateness. */
void step_record(struct step *step, const char *what, json_t *detail)
{
	const struct case_file *c = &step->c;

	if (step->events == NULL)
		step->events = json_array();
	append(step, step->events,
	       json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:s*, s:s*, s:O*}", "type", what, "case",
	                 c->id, "role", side_names[c->role], "peer", c->peer, "state",
	                 state_names[c->state], "vin", c->vin, "vehicle", c->vehicle, "deadline",
	                 json_text(detail, "deadline"), "late", json_member(detail, "late")));
	add_history(step, what, detail);
}

void step_record_crossed(struct step *step, enum vrx_message_type type)
{
	add_history(step, "message-crossed",
	            json_pack("{s:s}", "type", vrx_message_type_name(type)));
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
		json_array_insert_new(
			parts, (size_t)number - 1,
			json_pack("{s:i, s:s, s:s?}", "part", number, "medium", part->medium,
	                          "verdict",
	                          is_card(part) ? vrx_verdict_name(part->verdict) : NULL)) != 0;
	step->new_parts[number - 1] = part;
	step->changed = true;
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
