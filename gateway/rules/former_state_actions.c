/* What the former state's clerk can do. The rows are at the end. */
#include "register/identity.h"
#include "rules/actions.h"
#include "rules/case_holds.h"
#include "rules/scrutiny.h"
#include "rules/transitions.h"

static bool is_pending(const struct case_file *c, const struct circumstances *at,
                       struct problem *problem)
{
	(void)at;
	return c->confirmation == CONFIRMATION_PENDING ||
	       forbid(problem, "not-requested", "no request for confirmation is pending");
}

static bool knows_register(const struct case_file *c, struct problem *problem)
{
	const struct hold_kind *hold = &hold_kinds[HOLD_REGISTER_UNAVAILABLE];

	return !holds_has(c->holds, HOLD_REGISTER_UNAVAILABLE) ||
	       forbid(problem, hold->name, "%s", hold->explanation);
}

static bool may_confirm(const struct case_file *c, const struct circumstances *at,
                        struct problem *problem)
{
	const char *which = hold_note(c, HOLD_CONFIRMED_ELSEWHERE);

	return is_pending(c, at, problem) && knows_register(c, problem) &&
	       (!holds_has(c->holds, HOLD_CONFIRMED_ELSEWHERE) ||
	        forbid(problem, "confirmed-elsewhere", "%s %s",
	               hold_kinds[HOLD_CONFIRMED_ELSEWHERE].explanation, which ? which : ""));
}

/* The history keeps the holds that stood when the clerk decided. */
static void decide(struct step *step, bool granted, const char *reason)
{
	struct case_file *c = &step->c;
	json_t *detail = holds_any(c->holds) ? holds_detail(c, c->holds) : json_object();

	enter_decided(step, granted,
	              reason ? json_with(detail, "reason", json_string(reason)) : detail);
	send_with_reason(step, VRX_CONFIRMATION, reason)->decision =
		confirmation_names[c->confirmation];
}

static bool confirm(struct step *step, const struct arguments *given,
                    const struct request_to_act *request, struct problem *problem)
{
	(void)request;
	if (holds_any(holds_without(step->c.holds, given->holds)))
		return forbid(
			problem, "holds",
			"a hold has come that \"holds\" does not name; look at the case again");
	step->claims = true;
	decide(step, true, given->reason);
	return true;
}

static bool refuse_confirmation(struct step *step, const struct arguments *given,
                                const struct request_to_act *request, struct problem *problem)
{
	(void)request, (void)problem;
	decide(step, false, given->reason);
	return true;
}

static bool request_return(struct step *step, const struct arguments *given,
                           const struct request_to_act *request, struct problem *problem)
{
	struct vrx_message *m = send_with_reason(step, VRX_RETURN_REQUEST, given->reason);

	(void)request, (void)problem;
	m->date = step_date(step, step->at.today);
	m->request_return_by = step_date(step, step->c.request_return_by);
	enter_return_requested(step, step->at.today, given->reason);
	return true;
}

static bool acknowledge_return(struct step *step, const struct arguments *given,
                               const struct request_to_act *request, struct problem *problem)
{
	(void)given, (void)request, (void)problem;
	step_send(step, VRX_RETURN_ACKNOWLEDGEMENT);
	enter_acknowledged(step);
	return true;
}

static bool is_unmatched(const struct case_file *c, const struct circumstances *at,
                         struct problem *problem)
{
	(void)at;
	if (!knows_register(c, problem))
		return false;
	return c->vehicle == NULL ||
	       forbid(problem, "already-matched", "the notice has marked its vehicle");
}

static bool resembles(const struct case_file *c, const json_t *fields)
{
	return identifiers_compare(VRX_VIN, c->vin, json_text(fields, "E")) == VRX_SAME ||
	       identifiers_compare(VRX_PLATE, c->plate, json_text(fields, "A")) == VRX_SAME ||
	       identifiers_compare(VRX_DOCUMENT_NUMBER, c->document,
	                           json_text(fields, "document-number")) == VRX_SAME;
}

static bool match(struct step *step, const struct arguments *given,
                  const struct request_to_act *request, struct problem *problem)
{
	const struct vehicle_row *vehicle = step->vehicles.items;
	struct holds before = holds_standing(&step->c, &step->at);

	(void)request;
	if (given->force && given->reason == NULL)
		return refuse_input(problem, "\"reason\" is needed");
	if (!register_has_answered(step, problem))
		return false;
	if (vehicle == NULL)
		return refuse_input(problem, "the register has no vehicle with this id");
	if (vehicle->exported != NULL)
		return forbid(problem, "already-exported",
		              "another notice has marked this vehicle; clear that first");
	if (!given->force && !resembles(&step->c, vehicle->fields))
		return forbid(
			problem, "vehicle-differs",
			"neither VIN, plate nor document number of this vehicle agrees with the notice; if it is the right one, pass \"force\" with a \"reason\"");
	scrutinise_match(step);
	step_record(step, EVENT_VEHICLE_EXPORTED,
	            given->reason ? json_pack("{s:s, s:b}", "reason", given->reason, "forced",
	                                      given->force)
	                          : NULL);

	struct holds after = holds_standing(&step->c, &step->at);

	if (holds_any(holds_without(after, before)))
		step_record(step, EVENT_REVIEW_NEEDED, holds_detail(&step->c, after));
	return true;
}

/* clang-format off */
#define AFTER_NOTICE \
	[STATE_NOTIFIED] = true, [STATE_RETURN_REQUESTED] = true, [STATE_RETURNED] = true, \
	[STATE_CLOSED] = true

const struct action former_state_actions[] = {
	{
		"confirm", FORMER_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_HOLDS, OPTIONAL }, { MEMBER_REASON, OPTIONAL } },
		.guard = may_confirm, .act = confirm,
		.title = "Confirm", .is_main = true,
		.explanation = "You confirm that the applicant may re-register the vehicle without Part II.",
	},
	{
		"refuse", FORMER_STATE, { [STATE_OPEN] = true },
		.takes = { { MEMBER_REASON, REQUIRED } },
		.guard = is_pending, .act = refuse_confirmation,
		.title = "Refuse",
		.explanation = "The new state is told the reason, and may ask again.",
	},
	{
		"request-return", FORMER_STATE, { [STATE_NOTIFIED] = true, [STATE_CLOSED] = true },
		.takes = { { MEMBER_REASON, OPTIONAL } },
		.guard = is_unreturned, .act = request_return,
		.title = "Ask for the certificate",
		.explanation = "The new state must send it if you ask within six months of the withdrawal.",
	},
	{
		"acknowledge-return", FORMER_STATE, { [STATE_RETURNED] = true },
		.act = acknowledge_return,
		.title = "Acknowledge the return", .is_main = true,
		.explanation = "The certificate has arrived. This closes the case in both states.",
	},
	{
		"match", FORMER_STATE, { AFTER_NOTICE },
		.takes = { { MEMBER_VEHICLE, REQUIRED }, { MEMBER_FORCE, OPTIONAL }, { MEMBER_REASON, OPTIONAL } },
		.guard = is_unmatched, .act = match, .needs_parts = true,
		.title = "Match a vehicle",
		.explanation = "The vehicle that you name is marked as exported. One that is unlike the notice needs a reason.",
	},
	{
		"review", FORMER_STATE, { AFTER_NOTICE },
		.takes = { { MEMBER_HOLDS, OPTIONAL }, { MEMBER_REASON, REQUIRED } },
		.guard = has_holds_to_override, .act = override_holds,
		.title = "Record a review",
		.explanation = "Say what was decided on these.",
	},
	{ 0 },
};
/* clang-format on */
