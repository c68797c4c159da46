/* What each action does. */
#include "rules/actions.h"

#include <vrx/text.h>

#include "rules/arguments.h"
#include "rules/moves.h"
#include "rules/standing.h"

enum {
	MAX_REASONS = 20,
	FIRST_DATE = 19990429, /* of the directive */
};

typedef bool act(struct step *step, const struct request_to_act *request, struct problem *problem);

static json_t *with_reason(const char *reason)
{
	return json_pack("{s:s*}", "reason", reason);
}

static struct vrx_message *send_with_reason(struct step *step, enum vrx_message_type type,
                                            const char *reason)
{
	struct vrx_message *m = step_send(step, type);

	vrx_items_add(&m->arena, &m->reasons, NULL, reason);
	return m;
}

static void identify(struct vrx_message *m, const struct case_file *c)
{
	m->vin = c->vin;
	m->plate = c->plate;
	m->document = c->document;
}

static void attach_parts(struct step *step, size_t most)
{
	for (size_t i = 0; i < most && i < json_array_size(step->stored_parts); i++) {
		const json_t *part = json_array_get(step->stored_parts, i);

		vrx_items_add(&step->message.arena, &step->message.certificates,
		              json_text(part, "medium"), json_text(part, "xml"));
	}
}

static bool parts_agree(const struct case_file *c, const struct part parts[2])
{
	struct vrx_report report = { 0 };
	size_t differences = vrx_compare_parts(&parts[0].fields, &parts[1].fields, &report);

	vrx_report_free(&report);
	return differences == 0 &&
	       (parts[1].state[0] == '\0' || strcmp(parts[1].state, c->peer) == 0);
}

static bool take_part2(struct step *step, const struct part parts[2], struct problem *problem)
{
	struct case_file *c = &step->c;

	if (parts[1].medium == NULL)
		return refuse_input(problem,
		                    "Part II is needed, as \"part2_card\" or \"part2_fields\"");
	if (!is_identifier(vrx_fields_text(&parts[1].fields, "E")))
		return refuse_input(problem, "Part II needs its VIN, the field E");
	c->part2 = PART2_PRESENTED;
	c->overridden &= ~PART2_HOLDS;
	c->holds &= ~PART2_HOLDS;
	c->holds |= part_is_doubtful(&parts[1]) ? BIT(HOLD_PART2_NOT_AUTHENTIC) : 0;
	c->holds |= parts_agree(c, parts) ? 0 : BIT(HOLD_PART2_MISMATCH);
	step_take_part(step, 2, &parts[1]);
	return true;
}

static const char *identifier(struct step *step, const struct part *part, const char *key)
{
	struct vrx_span text = vrx_fields_text(&part->fields, key);

	return is_identifier(text) ? step_name(step, text) : NULL;
}

static bool read_part2_claim(const struct request_to_act *request, enum part2 *claim,
                             struct problem *problem)
{
	const json_t *given = json_member(request->body, "part2");
	bool at_hand = request->parts[1].medium != NULL;
	int index = VRX_NAME_INDEX(part2_names, json_string_value(given));

	if (given == NULL)
		index = at_hand ? PART2_PRESENTED : PART2_MISSING;
	if (index < 0)
		return refuse_input(problem, "\"part2\" must be presented, missing or not-issued");
	*claim = (enum part2)index;
	return !at_hand || *claim == PART2_PRESENTED ||
	       refuse_input(problem, "\"part2\" is %s, yet Part II is given", part2_names[index]);
}

bool case_open(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	const json_t *applicant = json_member(request->body, "applicant");
	const struct part *part1 = &request->parts[0];
	struct case_file *c = &step->c;

	c->role = NEW_STATE;
	c->created_at = c->check_at = step->at.now;
	c->vin = identifier(step, part1, "E");
	c->plate = identifier(step, part1, "A");
	c->document = identifier(step, part1, "document-number");
	c->holds = part_is_doubtful(part1) ? BIT(HOLD_CARD_NOT_AUTHENTIC) : 0;
	if (c->vin == NULL)
		return refuse_input(problem, "Part I needs its VIN, the field E");
	if (applicant != NULL && !json_is_object(applicant))
		return refuse_input(problem, "\"applicant\" must be an object with a \"name\"");
	step_take_part(step, 1, part1);
	if (!argument(applicant, "name", MAX_NAME, OPTIONAL, &c->applicant, problem) ||
	    !read_part2_claim(request, &c->part2, problem) ||
	    (c->part2 == PART2_PRESENTED && !take_part2(step, request->parts, problem)))
		return false;
	step_record(step, "case-opened", NULL);
	return true;
}

static bool present_part2(struct step *step, const struct request_to_act *request,
                          struct problem *problem)
{
	if (!take_part2(step, request->parts, problem))
		return false;
	step_record(step, "part2-presented", NULL);
	return true;
}

static bool request_confirmation(struct step *step, const struct request_to_act *request,
                                 struct problem *problem)
{
	const char *reason;

	if (!argument(request->body, "reason", MAX_TEXT, REQUIRED, &reason, problem))
		return false;

	struct vrx_message *m = send_with_reason(step, VRX_CONFIRMATION_REQUEST, reason);

	identify(m, &step->c);
	m->applicant = step->c.applicant;
	attach_parts(step, 1);
	step->c.confirmation = CONFIRMATION_PENDING;
	step_record(step, "confirmation-requested", with_reason(reason));
	return true;
}

/* A caller that names the holds which it showed cannot cover one that has come since. */
static bool override(struct step *step, const struct request_to_act *request,
                     struct problem *problem)
{
	const json_t *shown = json_member(request->body, "holds");
	unsigned holds = holds_standing(&step->c, &step->at) & ~BIT(HOLD_PART2_MISSING);
	const char *reason;

	if (!argument(request->body, "reason", MAX_TEXT, REQUIRED, &reason, problem))
		return false;
	if (shown != NULL)
		holds &= json_to_bits(shown, hold_names, HOLD_COUNT);
	if (holds == 0)
		return refuse(problem, 409, "no-holds",
		              "none of the holds named can be overridden now");
	step->c.overridden |= holds;
	step_record(step, step->c.role == NEW_STATE ? "holds-overridden" : "notice-reviewed",
	            json_with(with_reason(reason), "holds",
	                      json_of_bits(holds, hold_names, HOLD_COUNT)));
	return true;
}

static bool withdraw(struct step *step, const struct request_to_act *request,
                     struct problem *problem)
{
	struct case_file *c = &step->c;
	vrx_date date = json_member(request->body, "date") ? json_date(request->body, "date")
	                                                   : step->at.today;

	if (date < FIRST_DATE || date > step->at.today)
		return refuse_input(problem,
		                    "\"date\" must be a day as YYYY-MM-DD, and not in the future");
	if (!argument(request->body, "new_plate", MAX_NAME, OPTIONAL, &c->new_plate, problem))
		return false;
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
	attach_parts(step, 2);
	step_record(step, "certificate-withdrawn", NULL);
	return true;
}

/* "reasons" is a list, or one string. */
static bool reject(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	json_t *given = json_member(request->body, "reasons");
	size_t count = json_is_array(given) ? json_array_size(given) : 1;
	struct vrx_message *m = step_send(step, VRX_REJECTION_NOTICE);

	if (count < 1 || count > MAX_REASONS)
		return refuse_input(problem, "\"reasons\" takes 1 to %d texts", MAX_REASONS);
	for (size_t i = 0; i < count; i++) {
		const char *reason;

		if (!argument_text(json_is_array(given) ? json_array_get(given, i) : given,
		                   "reasons", MAX_TEXT, REQUIRED, &reason, problem))
			return false;
		vrx_items_add(&m->arena, &m->reasons, NULL, reason);
	}
	identify(m, &step->c);
	step->c.state = STATE_REJECTED;
	step_record(step, "case-rejected",
	            json_pack("{s:o}", "reasons", json_of_items(&m->reasons)));
	return true;
}

static bool dispatch(struct step *step, const struct request_to_act *request,
                     struct problem *problem)
{
	struct case_file *c = &step->c;

	if (!argument(request->body, "tracking", MAX_NAME, REQUIRED, &c->tracking, problem))
		return false;
	step_send(step, VRX_RETURN_NOTICE)->tracking = c->tracking;
	enter_returned(step);
	return true;
}

static bool refuse_return(struct step *step, const struct request_to_act *request,
                          struct problem *problem)
{
	const char *reason;

	if (!argument(request->body, "reason", MAX_TEXT, OPTIONAL, &reason, problem))
		return false;
	send_with_reason(step, VRX_RETURN_REFUSAL, reason);
	leave_return_requested(step, reason);
	return true;
}

static bool close_case(struct step *step, const struct request_to_act *request,
                       struct problem *problem)
{
	(void)request, (void)problem;
	step->c.state = STATE_CLOSED;
	step_record(step, "case-closed", NULL);
	return true;
}

static bool decide(struct step *step, bool granted, json_t *body, struct problem *problem)
{
	const char *reason;

	if (!argument(body, "reason", MAX_TEXT, granted ? OPTIONAL : REQUIRED, &reason, problem))
		return false;
	enter_decided(step, granted, reason);
	send_with_reason(step, VRX_CONFIRMATION, reason)->decision =
		confirmation_names[step->c.confirmation];
	return true;
}

static bool confirm(struct step *step, const struct request_to_act *request,
                    struct problem *problem)
{
	return decide(step, true, request->body, problem);
}

static bool refuse_confirmation(struct step *step, const struct request_to_act *request,
                                struct problem *problem)
{
	return decide(step, false, request->body, problem);
}

static bool request_return(struct step *step, const struct request_to_act *request,
                           struct problem *problem)
{
	const char *reason;

	if (!argument(request->body, "reason", MAX_TEXT, OPTIONAL, &reason, problem))
		return false;

	struct vrx_message *m = send_with_reason(step, VRX_RETURN_REQUEST, reason);

	m->date = step_date(step, step->at.today);
	m->request_return_by = step_date(step, step->c.request_return_by);
	enter_return_requested(step, step->at.today, reason);
	return true;
}

static bool acknowledge_return(struct step *step, const struct request_to_act *request,
                               struct problem *problem)
{
	(void)request, (void)problem;
	step_send(step, VRX_RETURN_ACKNOWLEDGEMENT);
	enter_acknowledged(step);
	return true;
}

/* The clerk names the vehicle that a notice could not be matched to. */
static bool match(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	const json_t *vehicle = json_array_get(step->vehicles, 0);
	const char *id;

	if (!argument(request->body, "vehicle", MAX_NAME, REQUIRED, &id, problem))
		return false;
	if (vehicle == NULL)
		return refuse_input(problem, "the register has no vehicle with this id");
	if (json_member(vehicle, "exported") != NULL)
		return refuse(problem, 409, "already-exported",
		              "another notice has marked this vehicle; clear that first");
	step->c.vehicle = step->exported = id;
	step->c.holds &= ~(BIT(HOLD_VEHICLE_NOT_FOUND) | BIT(HOLD_VEHICLE_AMBIGUOUS) |
	                   BIT(HOLD_CLAIMED_TWICE));
	step_record(step, "vehicle-exported", NULL);
	return true;
}

bool case_act(struct step *step, enum action action, const struct request_to_act *request,
              struct problem *problem)
{
	static act *const acts[ACTION_COUNT] = {
		[ACTION_PRESENT_PART2] = present_part2,
		[ACTION_REQUEST_CONFIRMATION] = request_confirmation,
		[ACTION_OVERRIDE] = override,
		[ACTION_WITHDRAW] = withdraw,
		[ACTION_REJECT] = reject,
		[ACTION_RETURN] = dispatch,
		[ACTION_REFUSE_RETURN] = refuse_return,
		[ACTION_CLOSE] = close_case,
		[ACTION_CONFIRM] = confirm,
		[ACTION_REFUSE] = refuse_confirmation,
		[ACTION_REQUEST_RETURN] = request_return,
		[ACTION_ACKNOWLEDGE_RETURN] = acknowledge_return,
		[ACTION_MATCH] = match,
		[ACTION_REVIEW] = override,
	};

	return action_allowed(&step->c, &step->at, action, problem) &&
	       (acts[action] == NULL || acts[action](step, request, problem));
}
