#include "rules/incoming.h"

#include <vrx/text.h>

#include "rules/identity.h"
#include "rules/moves.h"
#include "rules/scrutiny.h"
#include "rules/standing.h"

static const char *first_reason(const struct vrx_message *m)
{
	return m->reasons.count > 0 ? m->reasons.items[0].text : NULL;
}

static vrx_date date_in(const char *text)
{
	return vrx_date_parse(vrx_str(text));
}

static void take_parts(struct step *step, const struct part parts[2])
{
	for (int i = 0; i < 2 && parts[i].medium != NULL; i++)
		step_take_part(step, i + 1, &parts[i]);
}

static bool take_confirmation_request(struct step *step, const struct vrx_message *m,
                                      const struct part parts[2])
{
	struct case_file *c = &step->c;

	if (c->state != STATE_OPEN || c->confirmation == CONFIRMATION_PENDING ||
	    c->confirmation == CONFIRMATION_GRANTED)
		return false;
	c->confirmation = CONFIRMATION_PENDING;
	c->applicant = m->applicant;
	take_parts(step, parts);
	scrutinise_request(step);
	step_record(step, "confirmation-requested", json_pack("{s:s*}", "reason", first_reason(m)));
	return true;
}

static json_t *lateness(const struct case_file *c)
{
	return json_pack("{s:b}", "late", c->notified_on > c->notify_by);
}

static bool take_withdrawal_notice(struct step *step, const struct vrx_message *m,
                                   const struct part parts[2])
{
	struct case_file *c = &step->c;

	if (c->state != STATE_OPEN)
		return false;
	c->state = STATE_NOTIFIED;
	c->notified_on = step->at.today;
	c->new_plate = m->new_plate;
	c->part2 = (enum part2)VRX_NAME_INDEX(part2_names, m->part2);
	periods_adopt(c, &step->at, m);
	take_parts(step, parts);
	scrutinise_notice(step);
	step_record(step, "certificate-withdrawn", lateness(c));
	if (c->holds != 0)
		step_record(step, "review-needed", holds_detail(c, c->holds));
	return true;
}

static bool take_rejection(struct step *step, const struct vrx_message *m)
{
	if (step->c.state != STATE_OPEN)
		return false;
	step->c.state = STATE_REJECTED;
	step_record(step, "case-rejected",
	            json_pack("{s:o}", "reasons", json_of_items(&m->reasons)));
	return true;
}

/* The request may overtake the receipt of our notice, so it brings the extended last day itself. */
static bool take_return_request(struct step *step, const struct vrx_message *m)
{
	struct case_file *c = &step->c;

	if (c->state != STATE_WITHDRAWN && c->state != STATE_NOTIFIED &&
	    (c->state != STATE_CLOSED || c->returned_on != 0))
		return false;
	periods_extend(c, date_in(m->request_return_by));
	enter_return_requested(step, date_in(m->date), first_reason(m));
	return true;
}

/* Whether the message still moves the case. */
static bool apply(struct step *step, const struct vrx_message *m, const struct part parts[2])
{
	struct case_file *c = &step->c;

	if (m->type == VRX_CONFIRMATION_REQUEST)
		return take_confirmation_request(step, m, parts);
	if (m->type == VRX_WITHDRAWAL_NOTICE)
		return take_withdrawal_notice(step, m, parts);
	if (m->type == VRX_REJECTION_NOTICE)
		return take_rejection(step, m);
	if (m->type == VRX_RETURN_REQUEST)
		return take_return_request(step, m);

	/* A decision counts in any state: the former state has made it, and both must show it. */
	if (m->type == VRX_CONFIRMATION && c->confirmation == CONFIRMATION_PENDING) {
		enter_decided(step, strcmp(m->decision, "granted") == 0,
		              json_pack("{s:s*}", "reason", first_reason(m)));
	} else if (m->type == VRX_RETURN_NOTICE && c->state == STATE_RETURN_REQUESTED) {
		c->tracking = m->tracking;
		enter_returned(step);
	} else if (m->type == VRX_RETURN_REFUSAL && c->state == STATE_RETURN_REQUESTED) {
		leave_return_requested(step, first_reason(m));
	} else if (m->type == VRX_RETURN_ACKNOWLEDGEMENT && c->state == STATE_RETURNED) {
		enter_acknowledged(step);
	} else {
		return false;
	}
	return true;
}

static enum side receiver_of(enum vrx_message_type type)
{
	return type == VRX_CONFIRMATION || type == VRX_RETURN_REQUEST ||
	                       type == VRX_RETURN_ACKNOWLEDGEMENT
	               ? NEW_STATE
	               : FORMER_STATE;
}

bool case_receive(struct step *step, const struct vrx_message *m, const struct part parts[2],
                  struct problem *problem)
{
	struct case_file *c = &step->c;

	if (c->version == 0 && m->vin == NULL)
		return refuse(problem, 409, "case-unknown", "there is no case %s here", m->case_id);
	if (c->version == 0) {
		c->id = m->case_id;
		c->peer = m->from;
		c->role = FORMER_STATE;
		c->vin = m->vin;
		c->plate = m->plate;
		c->document = m->document;
		c->created_at = step->at.now;
	}
	if (strcmp(c->peer, m->from) != 0)
		return refuse(problem, 403, "not-your-case", "case %s is with another state",
		              m->case_id);
	if (c->role != receiver_of(m->type))
		return refuse(problem, 409, "wrong-role", "in this case a %s is not yours to send",
		              vrx_message_type_name(m->type));
	if (m->vin != NULL && identifiers_compare(VRX_VIN, m->vin, c->vin) != VRX_SAME)
		return refuse(problem, 409, "other-vehicle", "case %s is about another VIN",
		              m->case_id);
	if (!apply(step, m, parts))
		step_remark(step, "message-crossed",
		            json_pack("{s:s}", "type", vrx_message_type_name(m->type)));
	return true;
}

void case_take_receipt(struct step *step, const struct vrx_message *receipt)
{
	struct case_file *c = &step->c;

	if (c->withdrawn_on == 0 || c->notified_on != 0)
		return;
	c->notified_on = step->at.today;
	periods_extend(c, date_in(receipt->request_return_by));
	if (c->state == STATE_WITHDRAWN)
		c->state = STATE_NOTIFIED;
	step_record(step, "notice-acknowledged", lateness(c));
}
