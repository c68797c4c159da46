#include "rules/moves.h"

#include "rules/standing.h"

enum {
	NOTICE_MONTHS = 2,
	RETURN_MONTHS = 6,
	KEEPING_MONTHS = 6,
};

void periods_start(struct case_file *c, const struct circumstances *at, vrx_date withdrawn_on)
{
	const char *new_state = c->role == NEW_STATE ? at->own_state : c->peer;
	const char *former_state = c->role == NEW_STATE ? c->peer : at->own_state;

	c->withdrawn_on = withdrawn_on;
	c->notify_by = period_end(at->calendar, new_state, withdrawn_on, NOTICE_MONTHS);
	c->keep_until = period_end(at->calendar, new_state, withdrawn_on, KEEPING_MONTHS);
	c->request_return_by = 0;
	periods_extend(c, period_end(at->calendar, former_state, withdrawn_on, RETURN_MONTHS));
}

/* No run of holidays lasts beyond a month, so a peer can neither cut a period short nor make it
 * endless. */
static vrx_date within_reason(const struct case_file *c, int months, vrx_date theirs, vrx_date ours)
{
	vrx_date end = vrx_date_add_months(c->withdrawn_on, months);

	return theirs >= end && theirs <= vrx_date_add_days(end, 31) ? theirs : ours;
}

void periods_extend(struct case_file *c, vrx_date request_return_by)
{
	if (request_return_by > c->request_return_by)
		c->request_return_by =
			within_reason(c, RETURN_MONTHS, request_return_by, c->request_return_by);
	if (c->keep_until < c->request_return_by)
		c->keep_until = c->request_return_by;
}

void periods_adopt(struct case_file *c, const struct circumstances *at,
                   const struct vrx_message *notice)
{
	periods_start(c, at, vrx_date_parse(vrx_str(notice->date)));
	c->notify_by = within_reason(c, NOTICE_MONTHS, vrx_date_parse(vrx_str(notice->notify_by)),
	                             c->notify_by);
	c->keep_until = within_reason(c, KEEPING_MONTHS,
	                              vrx_date_parse(vrx_str(notice->keep_until)), c->keep_until);
	periods_extend(c, vrx_date_parse(vrx_str(notice->request_return_by)));
}

void enter_decided(struct step *step, bool granted, json_t *detail)
{
	step->c.confirmation = granted ? CONFIRMATION_GRANTED : CONFIRMATION_REFUSED;
	step->c.overridden &= ~BIT(HOLD_CONFIRMATION_REFUSED);
	step_record(step, granted ? "confirmation-granted" : "confirmation-refused", detail);
}

void enter_return_requested(struct step *step, vrx_date on, const char *reason)
{
	struct case_file *c = &step->c;

	c->closed_when_asked = c->state == STATE_CLOSED;
	c->return_requested_on = on;
	c->state = STATE_RETURN_REQUESTED;
	step_record(step, "return-requested",
	            json_pack("{s:s*, s:b}", "reason", reason, "late", return_was_late(c)));
}

/* Back to the state before, or to where the notice's receipt has brought that since. */
void leave_return_requested(struct step *step, const char *reason)
{
	struct case_file *c = &step->c;

	c->state = c->closed_when_asked  ? STATE_CLOSED
	           : c->notified_on != 0 ? STATE_NOTIFIED
	                                 : STATE_WITHDRAWN;
	step_record(step, "return-refused", json_pack("{s:s*}", "reason", reason));
}

void enter_returned(struct step *step)
{
	step->c.state = STATE_RETURNED;
	step->c.returned_on = step->at.today;
	step_record(step, "certificate-returned", NULL);
}

void enter_acknowledged(struct step *step)
{
	step->c.state = STATE_CLOSED;
	step_record(step, "return-acknowledged", NULL);
}

json_t *json_of_items(const struct vrx_items *list)
{
	json_t *array = json_array();

	for (size_t i = 0; i < list->count; i++)
		array = json_plus(array, json_string(list->items[i].text));
	return array;
}

json_t *holds_detail(const struct case_file *c, unsigned holds)
{
	json_t *detail = json_pack("{s:o}", "holds", json_of_bits(holds, hold_names, HOLD_COUNT));
	json_t *notes = json_object();

	for (int hold = 0; hold < HOLD_COUNT; hold++) {
		json_t *note = json_member(c->hold_notes, hold_names[hold]);

		if ((holds & BIT(hold)) && note != NULL)
			notes = json_with(notes, hold_names[hold], json_incref(note));
	}
	if (notes == NULL || json_object_size(notes) > 0)
		return json_with(detail, "notes", notes);
	json_decref(notes);
	return detail;
}
