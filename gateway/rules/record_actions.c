/*
 * What a clerk records in a case by letter. Where a peer would have sent a message, the record is
 * taken by that message's own handler. The rows are at the end.
 */
#include "register/identity.h"
#include "rules/actions.h"
#include "rules/case_holds.h"
#include "rules/found_holds.h"
#include "rules/letters.h"
#include "rules/messages.h"
#include "rules/rivals.h"
#include "rules/transitions.h"

static bool record_status(struct step *step, const struct arguments *given,
                          const struct request_to_act *request, struct problem *problem)
{
	struct case_file *c = &step->c;
	struct found_holds found = { .holds = holds_of_signals(given->signals) };
	bool is_found = strcmp(given->result, "found") == 0;

	if (json_member(request->body, member_kinds[MEMBER_SIGNALS].name) == NULL &&
	    holds_any(holds_within(c->holds, holds_from(FROM_SIGNAL))))
		return refuse_input(
			problem,
			"\"signals\" is needed, as the case has some. Give them again or, if they are gone, an empty list (--signal none)");
	if (!is_found && given->part2_issued != UNKNOWN)
		return refuse_input(
			problem,
			"a register that has not found the vehicle cannot say \"part2_issued\"");
	holds_add_if(&found.holds, HOLD_VEHICLE_NOT_FOUND, !is_found);
	case_take_holds(step, holds_with(holds_from(FROM_SIGNAL), holds_from(FROM_REGISTER)),
	                &found);
	holds_remove(&c->overridden, HOLD_STATUS_UNKNOWN);
	holds_remove(&c->overridden, HOLD_STATUS_STALE);
	c->part2_issued = given->part2_issued;
	c->checked_at = step->at.now;
	letter_close(step, VRX_STATUS_REQUEST, LETTER_SETTLED);
	step_record(step, EVENT_STATUS_RECORDED,
	            json_pack("{s:s, s:o, s:o}", "result", given->result, "signals",
	                      json_of_signals(given->signals), "part2_issued",
	                      json_of_knowledge(given->part2_issued)));
	return true;
}

/* The applicant may bring it unasked, and a later record replaces an earlier one. */
static bool record_confirmation(struct step *step, const struct arguments *given,
                                const struct request_to_act *request, struct problem *problem)
{
	(void)request, (void)problem;
	letter_close(step, VRX_CONFIRMATION_REQUEST, LETTER_SETTLED);
	enter_decided(step, strcmp(given->decision, confirmation_names[CONFIRMATION_GRANTED]) == 0,
	              with_reason(given->reason));
	case_reassess(step);
	return true;
}

static bool has_letters_waiting(const struct case_file *c, const struct circumstances *at,
                                struct problem *problem)
{
	(void)at;
	return letters_wait(c) || forbid(problem, "no-letters", "no letter waits to be sent");
}

static bool is_after_withdrawal(const struct step *step, vrx_date date, struct problem *problem)
{
	return date >= step->c.withdrawn_on ||
	       refuse_input(problem, "\"date\" is before the withdrawal, on %s",
	                    vrx_date_format(step->c.withdrawn_on).text);
}

/* Posting a letter does what its receipt would have done, on the day of the posting. */
static bool post_letters(struct step *step, const struct arguments *given, bool notice_alone,
                         struct problem *problem)
{
	vrx_date today = step->at.today;

	if (!is_after_withdrawal(step, given->date, problem))
		return false;
	step_record(step, EVENT_LETTERS_POSTED,
	            json_pack("{s:o}", "date", json_of_date(given->date)));
	step->at.today = given->date;
	for (enum vrx_message_type type = 0; type < VRX_MESSAGE_TYPE_COUNT; type++) {
		if (notice_alone && type != VRX_WITHDRAWAL_NOTICE)
			continue;
		if (letter_waits(&step->c, type) && message_kinds[type].take_receipt != NULL)
			message_kinds[type].take_receipt(
				step, &(struct vrx_message){ VRX_RECEIPT, .id = NULL });
		letter_close(step, type, LETTER_POSTED);
	}
	step->at.today = today;
	return true;
}

static bool record_dispatch(struct step *step, const struct arguments *given,
                            const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	return post_letters(step, given, false, problem);
}

static bool record_listing(struct step *step, const struct arguments *given,
                           const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	if (!letter_waits(&step->c, VRX_WITHDRAWAL_NOTICE))
		return forbid(problem, "no-letters", "no notice waits to be sent");
	return post_letters(step, given, true, problem);
}

static bool take_as(struct step *step, enum vrx_message_type type, const struct arguments *given,
                    struct problem *problem)
{
	static const struct part none[2];
	struct vrx_message m = {
		type,
		.applicant = step->c.applicant,
		.new_plate = given->new_plate,
		.part2 = given->part2 ? given->part2 : part2_names[PART2_UNTOLD],
		.date = given->date ? step_date(step, given->date) : NULL,
		.tracking = given->tracking,
	};

	vrx_items_add(&step->message.arena, &m.reasons, NULL, given->reason);
	return message_kinds[type].take(step, &m, none) ||
	       forbid(problem, "wrong-state", "the case has already got further");
}

static bool record_return_request(struct step *step, const struct arguments *given,
                                  const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	return is_after_withdrawal(step, given->date, problem) &&
	       take_as(step, VRX_RETURN_REQUEST, given, problem);
}

/* An answer shows that the letter which it answers has arrived, or is no longer needed. */
static bool record_acknowledgement(struct step *step, const struct arguments *given,
                                   const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	letter_close(step, VRX_RETURN_NOTICE, LETTER_SETTLED);
	return take_as(step, VRX_RETURN_ACKNOWLEDGEMENT, given, problem);
}

static bool record_confirmation_request(struct step *step, const struct arguments *given,
                                        const struct request_to_act *request,
                                        struct problem *problem)
{
	(void)request;
	return take_as(step, VRX_CONFIRMATION_REQUEST, given, problem);
}

static bool record_notice(struct step *step, const struct arguments *given,
                          const struct request_to_act *request, struct problem *problem)
{
	const struct rival *earlier = same_notice(step, given->date);

	(void)request;
	if (earlier != NULL &&
	    identifiers_compare(VRX_PLATE, earlier->new_plate, given->new_plate) == VRX_OTHER)
		return forbid(problem, "recorded-otherwise",
		              "case %s has this notice, but with the new plate %s", earlier->id,
		              earlier->new_plate);
	if (earlier != NULL)
		return forbid(problem, "already-recorded", "case %s has this notice", earlier->id);
	step->claims = true;
	return take_as(step, VRX_WITHDRAWAL_NOTICE, given, problem);
}

static bool record_rejection(struct step *step, const struct arguments *given,
                             const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	return take_as(step, VRX_REJECTION_NOTICE, given, problem);
}

static bool record_return(struct step *step, const struct arguments *given,
                          const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	letter_close(step, VRX_RETURN_REQUEST, LETTER_SETTLED);
	return take_as(step, VRX_RETURN_NOTICE, given, problem);
}

static bool record_return_refusal(struct step *step, const struct arguments *given,
                                  const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	letter_close(step, VRX_RETURN_REQUEST, LETTER_SETTLED);
	return take_as(step, VRX_RETURN_REFUSAL, given, problem);
}

/* clang-format off */
#define EVERY_STATE \
	[STATE_OPEN] = true, [STATE_REJECTED] = true, [STATE_WITHDRAWN] = true, \
	[STATE_NOTIFIED] = true, [STATE_RETURN_REQUESTED] = true, [STATE_RETURNED] = true, \
	[STATE_CLOSED] = true

const struct action notice_dispatch_action = {
	"record-dispatch", NEW_STATE, { EVERY_STATE },
	.takes = { { MEMBER_DATE, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
	.act = record_listing,
};

const struct action record_actions[] = {
	{
		"record-status", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_RESULT, REQUIRED }, { MEMBER_SIGNALS, OPTIONAL },
		           { MEMBER_PART2_ISSUED, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.act = record_status,
		.title = "Record the status",
		.explanation = "What the former register said by other means. It replaces any earlier record.",
	},
	{
		"record-confirmation", NEW_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_DECISION, REQUIRED }, { MEMBER_REASON, OPTIONAL },
		           { MEMBER_REFERENCE, REQUIRED } },
		.act = record_confirmation,
		.title = "Record a confirmation",
		.explanation = "The former state's written decision on the missing Part II.",
	},
	{
		"record-dispatch", EITHER_SIDE, { EVERY_STATE },
		.takes = { { MEMBER_DATE, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.guard = has_letters_waiting, .act = record_dispatch,
		.title = "Record the posting", .is_main = true,
		.explanation = "All the waiting letters of this case have been sent.",
	},
	{
		"record-return-request", NEW_STATE,
		{ [STATE_WITHDRAWN] = true, [STATE_NOTIFIED] = true, [STATE_CLOSED] = true },
		.takes = { { MEMBER_DATE, REQUIRED }, { MEMBER_REASON, OPTIONAL },
		           { MEMBER_REFERENCE, REQUIRED } },
		.guard = is_unreturned, .act = record_return_request,
		.title = "Record a return request",
		.explanation = "The date on its letter decides whether it is in time.",
	},
	{
		"record-acknowledgement", NEW_STATE, { [STATE_RETURNED] = true },
		.takes = { { MEMBER_REFERENCE, REQUIRED } },
		.act = record_acknowledgement,
		.title = "Record the acknowledgement",
		.explanation = "The former state has the certificate. This closes the case.",
	},
	{
		"record-confirmation-request", FORMER_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_REASON, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.guard = is_undecided, .act = record_confirmation_request, .opens_case = true,
		.title = "Record a request for confirmation",
		.explanation = "Part II is missing, and the new state asks for your word.",
	},
	{
		"record-notice", FORMER_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_DATE, REQUIRED }, { MEMBER_NEW_PLATE, OPTIONAL },
		           { MEMBER_PART2, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.act = record_notice, .opens_case = true,
		.title = "Record a withdrawal notice",
		.explanation = "The date is that of the withdrawal. The vehicle is marked as exported.",
	},
	{
		"record-rejection", FORMER_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_REASON, REQUIRED }, { MEMBER_REFERENCE, REQUIRED } },
		.act = record_rejection,
		.title = "Record a rejection",
		.explanation = "The new state will not register the vehicle. This ends the case.",
	},
	{
		"record-return", FORMER_STATE, { [STATE_RETURN_REQUESTED] = true },
		.takes = { { MEMBER_TRACKING, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.act = record_return,
		.title = "Record the return",
		.explanation = "The new state has sent the certificate.",
	},
	{
		"record-return-refusal", FORMER_STATE, { [STATE_RETURN_REQUESTED] = true },
		.takes = { { MEMBER_REASON, OPTIONAL }, { MEMBER_REFERENCE, REQUIRED } },
		.act = record_return_refusal,
		.title = "Record a refusal to return",
		.explanation = "The new state will not send the certificate.",
	},
	{ 0 },
};
/* clang-format on */
