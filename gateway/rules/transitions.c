#include "rules/transitions.h"

#include "rules/deadlines.h"

void enter_decided(struct step *step, bool granted, json_t *detail)
{
	step->c.confirmation = granted ? CONFIRMATION_GRANTED : CONFIRMATION_REFUSED;
	holds_remove(&step->c.overridden, HOLD_CONFIRMATION_REFUSED);
	step_record(step, granted ? EVENT_CONFIRMATION_GRANTED : EVENT_CONFIRMATION_REFUSED,
	            detail);
}

void enter_return_requested(struct step *step, vrx_date on, const char *reason)
{
	struct case_file *c = &step->c;

	c->closed_when_asked = c->state == STATE_CLOSED;
	c->return_requested_on = on;
	c->state = STATE_RETURN_REQUESTED;
	step_record(step, EVENT_RETURN_REQUESTED,
	            json_pack("{s:s*, s:b}", "reason", reason, "late", return_was_late(c)));
}

/* Back to the state before, or to where the notice's receipt has brought that since. */
void leave_return_requested(struct step *step, const char *reason)
{
	struct case_file *c = &step->c;

	c->state = c->closed_when_asked  ? STATE_CLOSED
	           : c->notified_on != 0 ? STATE_NOTIFIED
	                                 : STATE_WITHDRAWN;
	step_record(step, EVENT_RETURN_REFUSED, json_pack("{s:s*}", "reason", reason));
}

void enter_returned(struct step *step)
{
	step->c.state = STATE_RETURNED;
	step->c.returned_on = step->at.today;
	step_record(step, EVENT_CERTIFICATE_RETURNED, NULL);
}

void enter_acknowledged(struct step *step)
{
	step->c.state = STATE_CLOSED;
	step_record(step, EVENT_RETURN_ACKNOWLEDGED, NULL);
}
