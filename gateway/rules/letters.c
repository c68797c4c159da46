#include "rules/letters.h"

#include "rules/asking_status.h"

void letter_add(struct step *step)
{
	const struct vrx_message *m = &step->message;
	json_t *letter = json_pack("{s:s, s:s, s:s}", "exchange", m->id, "type",
	                           vrx_message_type_name(m->type), "status", LETTER_UNSENT);

	letter_close(step, m->type, LETTER_SETTLED);
	step->out_of_memory |= json_array_append_new(step->c.letters, letter) != 0;
}

static bool is_unsent(const json_t *letter, enum vrx_message_type type)
{
	return strcmp(json_text(letter, "status"), LETTER_UNSENT) == 0 &&
	       strcmp(json_text(letter, "type"), vrx_message_type_name(type)) == 0;
}

bool letter_waits(const struct case_file *c, enum vrx_message_type type)
{
	for (size_t i = 0; i < json_array_size(c->letters); i++) {
		if (is_unsent(json_array_get(c->letters, i), type))
			return true;
	}
	return false;
}

bool letters_wait(const struct case_file *c)
{
	for (enum vrx_message_type type = 0; type < VRX_MESSAGE_TYPE_COUNT; type++) {
		if (letter_waits(c, type))
			return true;
	}
	return false;
}

void letter_close(struct step *step, enum vrx_message_type type, const char *status)
{
	json_t *letter;
	size_t i;

	json_array_foreach (step->c.letters, i, letter) {
		if (!is_unsent(letter, type))
			continue;
		if (step->closed_letters == NULL)
			step->closed_letters = json_array();
		step->changed = true;
		step->out_of_memory |=
			json_object_set_new(letter, "status", json_string(status)) != 0 ||
			json_array_append(step->closed_letters, letter) != 0;
	}
}

void letters_settle_preliminaries(struct step *step)
{
	letter_close(step, VRX_STATUS_REQUEST, LETTER_SETTLED);
	letter_close(step, VRX_CONFIRMATION_REQUEST, LETTER_SETTLED);
	letter_close(step, VRX_CONFIRMATION, LETTER_SETTLED);
}

/* Article 5(2) sets a period for the notice and for the request to return. A return is due at once.
 */
static vrx_date due_of(const struct case_file *c, const json_t *letter)
{
	if (is_unsent(letter, VRX_WITHDRAWAL_NOTICE))
		return c->notify_by;
	if (is_unsent(letter, VRX_RETURN_REQUEST))
		return c->request_return_by;
	return is_unsent(letter, VRX_RETURN_NOTICE) ? c->return_requested_on : 0;
}

vrx_date letters_due(const struct case_file *c)
{
	vrx_date earliest = 0;

	for (size_t i = 0; i < json_array_size(c->letters); i++) {
		vrx_date due = due_of(c, json_array_get(c->letters, i));

		earliest = due != 0 && (earliest == 0 || due < earliest) ? due : earliest;
	}
	return earliest;
}

json_t *letters_view(const struct case_file *c)
{
	json_t *view = json_array(), *letter;
	size_t i;

	json_array_foreach (c->letters, i, letter)
		view = json_plus(
			view, json_with(json_copy(letter), "due", json_of_date(due_of(c, letter))));
	return view;
}

void case_want_status(struct step *step)
{
	if (step->c.channel == BY_NETWORK) {
		step->wants_status = true;
		return;
	}
	step->changed = true;
	case_ask_status(step, 1, step_send(step, VRX_STATUS_REQUEST));
}
