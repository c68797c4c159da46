#include "rules/messages.h"

#include <vrx/text.h>

#include "register/identity.h"
#include "rules/case_holds.h"
#include "rules/periods.h"
#include "rules/scrutiny.h"
#include "rules/transitions.h"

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
	step_record(step, EVENT_CONFIRMATION_REQUESTED,
	            json_pack("{s:s*}", "reason", first_reason(m)));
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
	step_record(step, EVENT_CERTIFICATE_WITHDRAWN, lateness(c));
	if (holds_any(holds_overridable(c->holds)))
		step_record(step, EVENT_REVIEW_NEEDED, holds_detail(c, c->holds));
	return true;
}

static bool take_rejection(struct step *step, const struct vrx_message *m,
                           const struct part parts[2])
{
	(void)parts;
	if (step->c.state != STATE_OPEN)
		return false;
	step->c.state = STATE_REJECTED;
	step_record(step, EVENT_CASE_REJECTED,
	            json_pack("{s:o}", "reasons", json_of_items(&m->reasons)));
	return true;
}

/* The request may overtake the receipt of our notice, so it brings the extended last day itself. */
static bool take_return_request(struct step *step, const struct vrx_message *m,
                                const struct part parts[2])
{
	struct case_file *c = &step->c;

	(void)parts;
	if (c->state != STATE_WITHDRAWN && c->state != STATE_NOTIFIED &&
	    (c->state != STATE_CLOSED || c->returned_on != 0))
		return false;
	periods_extend(c, date_in(m->request_return_by));
	enter_return_requested(step, date_in(m->date), first_reason(m));
	return true;
}

/* A decision counts in any state: the former state has made it, and both must show it. */
static bool take_confirmation(struct step *step, const struct vrx_message *m,
                              const struct part parts[2])
{
	(void)parts;
	if (step->c.confirmation != CONFIRMATION_PENDING)
		return false;
	enter_decided(step, strcmp(m->decision, confirmation_names[CONFIRMATION_GRANTED]) == 0,
	              json_pack("{s:s*}", "reason", first_reason(m)));
	return true;
}

static bool take_return_notice(struct step *step, const struct vrx_message *m,
                               const struct part parts[2])
{
	(void)parts;
	if (step->c.state != STATE_RETURN_REQUESTED)
		return false;
	step->c.tracking = m->tracking;
	enter_returned(step);
	return true;
}

static bool take_return_refusal(struct step *step, const struct vrx_message *m,
                                const struct part parts[2])
{
	(void)parts;
	if (step->c.state != STATE_RETURN_REQUESTED)
		return false;
	leave_return_requested(step, first_reason(m));
	return true;
}

static bool take_acknowledgement(struct step *step, const struct vrx_message *m,
                                 const struct part parts[2])
{
	(void)m, (void)parts;
	if (step->c.state != STATE_RETURNED)
		return false;
	enter_acknowledged(step);
	return true;
}

static void take_notice_receipt(struct step *step, const struct vrx_message *receipt)
{
	struct case_file *c = &step->c;

	if (c->withdrawn_on == 0 || c->notified_on != 0)
		return;
	c->notified_on = step->at.today;
	periods_extend(c, date_in(receipt->request_return_by));
	if (c->state == STATE_WITHDRAWN)
		c->state = STATE_NOTIFIED;
	step_record(step, EVENT_NOTICE_ACKNOWLEDGED, lateness(c));
}

const struct message_kind message_kinds[VRX_MESSAGE_TYPE_COUNT] = {
	[VRX_PING] = { .from = ANY_PEER },
	[VRX_STATUS_REQUEST] = { .from = ANY_PEER },
	[VRX_CONFIRMATION_REQUEST] = { THE_NEW_STATE, .opens_case = true,
	                               .take = take_confirmation_request },
	[VRX_WITHDRAWAL_NOTICE] = { THE_NEW_STATE, .opens_case = true,
	                            .take = take_withdrawal_notice,
	                            .take_receipt = take_notice_receipt },
	[VRX_REJECTION_NOTICE] = { THE_NEW_STATE, .opens_case = true, .take = take_rejection },
	[VRX_RETURN_NOTICE] = { THE_NEW_STATE, .take = take_return_notice },
	[VRX_RETURN_REFUSAL] = { THE_NEW_STATE, .take = take_return_refusal },
	[VRX_CONFIRMATION] = { THE_FORMER_STATE, .take = take_confirmation },
	[VRX_RETURN_REQUEST] = { THE_FORMER_STATE, .take = take_return_request },
	[VRX_RETURN_ACKNOWLEDGEMENT] = { THE_FORMER_STATE, .take = take_acknowledgement },
	[VRX_RECEIPT] = { .from = THE_RECEIVER },
	[VRX_STATUS_RESPONSE] = { .from = THE_RECEIVER },
};

bool case_receive(struct step *step, const struct vrx_message *m, const struct part parts[2],
                  struct problem *problem)
{
	const struct message_kind *kind = &message_kinds[m->type];
	struct case_file *c = &step->c;

	if (c->version == 0 && !kind->opens_case)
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
	if (kind->from != (c->role == NEW_STATE ? THE_FORMER_STATE : THE_NEW_STATE))
		return refuse(problem, 409, "wrong-role", "in this case a %s is not yours to send",
		              vrx_message_type_name(m->type));
	if (m->vin != NULL && identifiers_compare(VRX_VIN, m->vin, c->vin) != VRX_SAME)
		return refuse(problem, 409, "other-vehicle", "case %s is about another VIN",
		              m->case_id);
	if (!kind->take(step, m, parts))
		step_record(step, EVENT_MESSAGE_CROSSED,
		            json_pack("{s:s}", "type", vrx_message_type_name(m->type)));
	return true;
}
