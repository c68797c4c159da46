/* What the new state's clerk can do. The rows are at the end. */
#include "rules/case_holds.h"
#include "rules/deadlines.h"
#include "rules/letters.h"
#include "rules/opening.h"
#include "rules/periods.h"
#include "rules/transitions.h"

static void identify(struct vrx_message *m, const struct case_file *c)
{
	m->vin = c->vin;
	m->plate = c->plate;
	m->document = c->document;
}

static void attach_parts(struct step *step, int count)
{
	for (int number = 1; number <= count; number++) {
		const struct part *part = step_part(step, number);

		if (part->medium != NULL)
			vrx_items_add(&step->message.arena, &step->message.certificates,
			              part->medium, vrx_buf_text(&part->xml));
	}
}

static bool may_check_status(const struct case_file *c, const struct circumstances *at,
                             struct problem *problem)
{
	(void)at;
	return !letter_waits(c, VRX_STATUS_REQUEST) ||
	       forbid(problem, "letter-waits",
	              "a letter that asks for the status waits to be sent");
}

static bool check_status(struct step *step, const struct arguments *given,
                         const struct request_to_act *request, struct problem *problem)
{
	(void)given, (void)request, (void)problem;
	case_want_status(step);
	return true;
}

static bool may_present_part2(const struct case_file *c, const struct circumstances *at,
                              struct problem *problem)
{
	(void)at;
	return c->part2 != PART2_PRESENTED ||
	       holds_any(holds_within(c->holds, holds_from(FROM_PART2))) ||
	       holds_has(c->holds, HOLD_DATA_DIFFER) ||
	       forbid(problem, "part2-presented", "a sound Part II was already handed in");
}

static bool present_part2(struct step *step, const struct arguments *given,
                          const struct request_to_act *request, struct problem *problem)
{
	struct case_file *c = &step->c;

	(void)given;
	if (!case_take_part2(step, &request->parts[1], problem))
		return false;

	/* No answer so far has compared the people whom it names. */
	if (c->channel == BY_NETWORK && step_presented(step, 2).count > 0) {
		c->checked_at = 0;
		holds_remove(&c->overridden, HOLD_DATA_DIFFER);
	}
	step->wants_status = c->channel == BY_NETWORK &&
	                     (c->checked_at == 0 || holds_has(c->holds, HOLD_DATA_DIFFER));
	step_record(step, EVENT_PART2_PRESENTED, NULL);
	return true;
}

static bool may_request_confirmation(const struct case_file *c, const struct circumstances *at,
                                     struct problem *problem)
{
	if (c->part2 == PART2_PRESENTED)
		return forbid(
			problem, "part2-presented",
			"Article 5(2): a confirmation stands in for a missing Part II, and this one was handed in");
	return is_undecided(c, at, problem);
}

static bool request_confirmation(struct step *step, const struct arguments *given,
                                 const struct request_to_act *request, struct problem *problem)
{
	struct vrx_message *m = send_with_reason(step, VRX_CONFIRMATION_REQUEST, given->reason);

	(void)request, (void)problem;
	identify(m, &step->c);
	m->applicant = step->c.applicant;
	attach_parts(step, 1);
	step->c.confirmation = CONFIRMATION_PENDING;
	step_record(step, EVENT_CONFIRMATION_REQUESTED, with_reason(given->reason));
	return true;
}

static bool may_withdraw(const struct case_file *c, const struct circumstances *at,
                         struct problem *problem)
{
	struct holds holds = holds_standing(c, at);
	struct vrx_buf names = { 0 };

	if (holds_has(holds, HOLD_PART2_MISSING))
		return forbid(
			problem, "part2-missing",
			"Article 5(2): withdrawal needs Part II, the former state's confirmation, or its word that no Part II was issued");
	EACH_HOLD (hold, holds)
		vrx_buf_printf(&names, "%s%s", names.len > 0 ? ", " : "", hold_kinds[hold].name);
	if (holds_any(holds))
		problem_set(
			problem, 409, "holds",
			"holds stand in the way, until a clerk overrides them with a reason: %s",
			vrx_buf_text(&names));
	vrx_buf_free(&names);
	return !holds_any(holds);
}

static bool withdraw(struct step *step, const struct arguments *given,
                     const struct request_to_act *request, struct problem *problem)
{
	struct case_file *c = &step->c;
	vrx_date date = given->date, earliest = earliest_withdrawal(step_part(step, 1));

	if (date < earliest)
		return refuse_input(
			problem,
			"\"date\" is before %s, the first day on which this certificate can have been withdrawn",
			vrx_date_format(earliest).text);
	if (request->unanswered != NULL)
		step_record(step, EVENT_STATUS_UNANSWERED,
		            json_pack("{s:s, s:o}", "failure", request->unanswered, "checked_at",
		                      json_of_instant(c->checked_at)));
	step->claims = true;
	c->new_plate = given->new_plate;
	c->state = STATE_WITHDRAWN;
	periods_start(c, &step->at, date);

	struct vrx_message *m = step_send(step, VRX_WITHDRAWAL_NOTICE);

	identify(m, c);
	m->new_plate = c->new_plate;
	m->part2 = part2_names[c->part2];
	m->date = step_date(step, date);
	m->notify_by = step_date(step, c->notify_by);
	m->request_return_by = step_date(step, c->request_return_by);
	m->keep_until = step_date(step, c->keep_until);
	attach_parts(step, c->part2 == PART2_PRESENTED ? 2 : 1);
	step_record(step, EVENT_CERTIFICATE_WITHDRAWN, NULL);
	return true;
}

static bool reject(struct step *step, const struct arguments *given,
                   const struct request_to_act *request, struct problem *problem)
{
	struct vrx_message *m = step_send(step, VRX_REJECTION_NOTICE);

	(void)request, (void)problem;
	m->reasons = given->reasons;
	identify(m, &step->c);
	step->c.state = STATE_REJECTED;
	step_record(step, EVENT_CASE_REJECTED,
	            json_pack("{s:o}", "reasons", json_of_items(&m->reasons)));
	return true;
}

static bool return_certificate(struct step *step, const struct arguments *given,
                               const struct request_to_act *request, struct problem *problem)
{
	(void)request, (void)problem;
	step_send(step, VRX_RETURN_NOTICE)->tracking = step->c.tracking = given->tracking;
	enter_returned(step);
	return true;
}

static bool may_refuse_return(const struct case_file *c, const struct circumstances *at,
                              struct problem *problem)
{
	(void)at;
	return return_was_late(c) || c->closed_when_asked ||
	       forbid(problem, "return-due",
	              "Article 5(2): a certificate that is asked for within six months must be returned");
}

static bool refuse_return(struct step *step, const struct arguments *given,
                          const struct request_to_act *request, struct problem *problem)
{
	(void)request, (void)problem;
	send_with_reason(step, VRX_RETURN_REFUSAL, given->reason);
	leave_return_requested(step, given->reason);
	return true;
}

static bool may_close(const struct case_file *c, const struct circumstances *at,
                      struct problem *problem)
{
	return at->today > c->keep_until ||
	       forbid(problem, "keep-until",
	              "Article 5(2): the certificate must be kept up to and including %s",
	              vrx_date_format(c->keep_until).text);
}

static bool close_case(struct step *step, const struct arguments *given,
                       const struct request_to_act *request, struct problem *problem)
{
	(void)given, (void)request, (void)problem;
	step->c.state = STATE_CLOSED;
	step_record(step, EVENT_CASE_CLOSED, NULL);
	return true;
}

/* clang-format off */
const struct action new_state_actions[] = {
	{
		"check-status", NEW_STATE, { [STATE_OPEN] = true },
		.guard = may_check_status, .act = check_status, .needs_parts = true,
		.title = "Check the status",
		.explanation = "The former register is asked again.",
	},
	{
		"present-part2", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_PART2_CARD, OPTIONAL }, { MEMBER_PART2_FIELDS, OPTIONAL } },
		.guard = may_present_part2, .act = present_part2, .needs_parts = true,
		.title = "Hand in Part II",
		.explanation = "It is compared with Part I and with the former register.",
	},
	{
		"request-confirmation", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_REASON, REQUIRED } },
		.guard = may_request_confirmation, .act = request_confirmation, .needs_parts = true,
		.title = "Ask for a confirmation",
		.explanation = "Tell the former state why Part II is missing.",
	},
	{
		"override", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_HOLDS, OPTIONAL }, { MEMBER_REASON, REQUIRED } },
		.guard = has_holds_to_override, .act = override_holds,
		.title = "Override holds",
		.explanation = "Your name and reason are kept with the case.",
	},
	{
		"withdraw", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_NEW_PLATE, OPTIONAL }, { MEMBER_DATE, OPTIONAL } },
		.guard = may_withdraw, .act = withdraw, .needs_parts = true, .asks_first = true,
		.title = "Withdraw the certificate", .is_main = true,
		.explanation = "The notice for the former state is made. This cannot be undone.",
	},
	{
		"reject", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_REASONS, REQUIRED } },
		.act = reject,
		.title = "Reject",
		.explanation = "The case ends, and the former state is told why. This cannot be undone.",
	},
	{
		"return", NEW_STATE, { [STATE_RETURN_REQUESTED] = true },
		.takes = { { MEMBER_TRACKING, REQUIRED } },
		.act = return_certificate,
		.title = "Record the return", .is_main = true,
		.explanation = "The former state is told that the certificate is on its way.",
	},
	{
		"refuse-return", NEW_STATE, { [STATE_RETURN_REQUESTED] = true },
		.takes = { { MEMBER_REASON, OPTIONAL } },
		.guard = may_refuse_return, .act = refuse_return,
		.title = "Refuse the return",
		.explanation = "The request came late, or after the case was closed.",
	},
	{
		"close", NEW_STATE, { [STATE_NOTIFIED] = true },
		.guard = may_close, .act = close_case,
		.title = "Close the case", .is_main = true,
		.explanation = "The certificate need no longer be kept.",
	},
	{ 0 },
};
/* clang-format on */

const struct action *const status_check_action = &new_state_actions[0];
