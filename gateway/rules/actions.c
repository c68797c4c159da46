/* What each action does. */
#include "rules/actions.h"

#include <vrx/text.h>

#include "rules/arguments.h"
#include "rules/identity.h"
#include "rules/moves.h"
#include "rules/rivals.h"
#include "rules/scrutiny.h"
#include "rules/standing.h"

enum {
	MAX_REASONS = 20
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

static void attach_parts(struct step *step, int count)
{
	for (int number = 1; number <= count; number++) {
		const struct part *part = step_part(step, number);

		if (part->medium != NULL)
			vrx_items_add(&step->message.arena, &step->message.certificates,
			              part->medium, vrx_buf_text(&part->xml));
	}
}

static void compare_parts(const struct step *step, const struct part *part2, struct findings *found)
{
	struct vrx_report report = { 0 };

	if (vrx_compare_parts(&step_part(step, 1)->fields, &part2->fields, &report) > 0)
		found->holds |= BIT(HOLD_PART2_MISMATCH);
	for (size_t i = 0; i < report.finding_count; i++)
		findings_note(found, HOLD_PART2_MISMATCH, "It has another %s.",
		              report.findings[i].where);
	if (part2->state[0] != '\0' && strcmp(part2->state, step->c.peer) != 0)
		findings_note(found, HOLD_PART2_MISMATCH, "It is of %s.", part2->state);
	vrx_report_free(&report);
}

/* Another vehicle's Part II is kept for the clerk to see, but it is no Part II. */
static bool take_part2(struct step *step, const struct part *part2, struct problem *problem)
{
	struct case_file *c = &step->c;
	struct findings found = { 0 };

	if (part2->medium == NULL)
		return refuse_input(problem,
		                    "Part II is needed, as \"part2_card\" or \"part2_fields\"");
	if (!is_identifier(vrx_fields_text(&part2->fields, "E")))
		return refuse_input(problem, "Part II needs its VIN, the field E");
	c->part2 = part_has_vin(part2, c->vin) ? PART2_PRESENTED : PART2_MISSING;
	c->overridden &= ~PART2_HOLDS;
	found.holds = part_is_doubtful(part2) ? BIT(HOLD_PART2_NOT_AUTHENTIC) : 0;
	compare_parts(step, part2, &found);
	case_take_findings(step, PART2_HOLDS, &found);
	findings_free(&found);
	step_take_part(step, 2, part2);
	return true;
}

/* A signer may have been revoked since the card was handed in. */
static void examine_again(struct step *step, int number, enum hold hold)
{
	const struct part *part = step_part(step, number);

	if (part_is_doubtful(part) && !(step->c.holds & BIT(hold))) {
		step->c.holds |= BIT(hold);
		step_take_part(step, number, part);
	}
}

void case_reassess(struct step *step)
{
	struct case_file *c = &step->c;
	const struct part *part2 = step_part(step, 2);
	struct findings found = { 0 };

	if (c->state != STATE_OPEN)
		return;
	if (c->role == FORMER_STATE) {
		scrutinise_request(step);
		return;
	}
	if (c->part2 == PART2_PRESENTED && part2->medium != NULL && !part_has_vin(part2, c->vin))
		c->part2 = PART2_MISSING; /* as release 1.0 did not store it */
	examine_again(step, 1, HOLD_CARD_NOT_AUTHENTIC);
	examine_again(step, 2, HOLD_PART2_NOT_AUTHENTIC);
	find_duplicate_cases(step, &found);
	find_refusals(step, &found);
	case_take_findings(step, BIT(HOLD_DUPLICATE_CASE) | BIT(HOLD_CONFIRMATION_REFUSED), &found);
	findings_free(&found);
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
	json_t *applicant = json_member(request->body, "applicant");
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
	if (json_member(applicant, "name") == NULL &&
	    !check_members(applicant, "the applicant", (const char *const[]){ "name", NULL },
	                   problem))
		return false;
	step_take_part(step, 1, part1);
	if (!argument(applicant, "name", MAX_NAME, OPTIONAL, &c->applicant, problem) ||
	    !read_part2_claim(request, &c->part2, problem) ||
	    (c->part2 == PART2_PRESENTED && !take_part2(step, &request->parts[1], problem)))
		return false;
	case_reassess(step);
	step_record(step, "case-opened", NULL);
	return true;
}

static bool present_part2(struct step *step, const struct request_to_act *request,
                          struct problem *problem)
{
	struct case_file *c = &step->c;

	if (!take_part2(step, &request->parts[1], problem))
		return false;

	/* No answer so far has compared the people whom it names. */
	if (step_presented(step, 2).count > 0) {
		c->checked_at = 0;
		c->overridden &= ~BIT(HOLD_DATA_DIFFER);
	}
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

/* The holds that the caller names as those which it showed; all, if it names none. */
static bool read_shown_holds(const json_t *body, unsigned *shown, struct problem *problem)
{
	const json_t *names = json_member(body, "holds");

	*shown = names ? json_to_bits(names, hold_names, HOLD_COUNT) : ALL_HOLDS;
	return names == NULL || json_is_array(names) ||
	       refuse_input(problem, "\"holds\" must be a list of the holds' names");
}

/* A caller that names the holds which it showed cannot cover one that has come since. */
static bool override(struct step *step, const struct request_to_act *request,
                     struct problem *problem)
{
	const char *reason;
	unsigned holds;

	if (!argument(request->body, "reason", MAX_TEXT, REQUIRED, &reason, problem) ||
	    !read_shown_holds(request->body, &holds, problem))
		return false;
	holds &= holds_standing(&step->c, &step->at) & ~BIT(HOLD_PART2_MISSING);
	if (holds == 0)
		return refuse(problem, 409, "no-holds",
		              "none of the holds named can be overridden now");
	step->c.overridden |= holds;
	step_record(step, step->c.role == NEW_STATE ? "holds-overridden" : "notice-reviewed",
	            json_with(holds_detail(&step->c, holds), "reason", json_string(reason)));
	return true;
}

static bool withdraw(struct step *step, const struct request_to_act *request,
                     struct problem *problem)
{
	struct case_file *c = &step->c;
	vrx_date date = json_member(request->body, "date") ? json_date(request->body, "date")
	                                                   : step->at.today;
	vrx_date earliest = earliest_withdrawal(step_part(step, 1));

	if (date == 0 || date > step->at.today)
		return refuse_input(problem,
		                    "\"date\" must be a day as YYYY-MM-DD, and not in the future");
	if (date < earliest)
		return refuse_input(
			problem,
			"\"date\" is before %s, the first day on which this certificate can have been withdrawn",
			vrx_date_format(earliest).text);
	if (!argument(request->body, "new_plate", MAX_NAME, OPTIONAL, &c->new_plate, problem))
		return false;
	if (request->unanswered != NULL)
		step_record(step, "status-unanswered",
		            json_pack("{s:s, s:o}", "failure", request->unanswered, "checked_at",
		                      json_of_instant(c->checked_at)));
	step->claims = true;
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

/* The history keeps what stood when the clerk decided. Takes `detail`. */
static json_t *with_holds_passed(const struct step *step, json_t *detail)
{
	if (step->c.holds != 0 &&
	    json_object_update_new(detail, holds_detail(&step->c, step->c.holds)) != 0) {
		json_decref(detail);
		return NULL;
	}
	return detail;
}

static bool decide(struct step *step, bool granted, json_t *body, struct problem *problem)
{
	const char *reason;

	if (!argument(body, "reason", MAX_TEXT, granted ? OPTIONAL : REQUIRED, &reason, problem))
		return false;
	enter_decided(step, granted, with_holds_passed(step, with_reason(reason)));
	send_with_reason(step, VRX_CONFIRMATION, reason)->decision =
		confirmation_names[step->c.confirmation];
	return true;
}

static bool confirm(struct step *step, const struct request_to_act *request,
                    struct problem *problem)
{
	unsigned shown;

	if (!read_shown_holds(request->body, &shown, problem))
		return false;
	if (step->c.holds & ~shown)
		return refuse(
			problem, 409, "holds",
			"a hold has come that \"holds\" does not name; look at the case again");
	step->claims = true;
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

static bool resembles(const struct case_file *c, const json_t *fields)
{
	return identifiers_compare(VRX_VIN, c->vin, json_text(fields, "E")) == VRX_SAME ||
	       identifiers_compare(VRX_PLATE, c->plate, json_text(fields, "A")) == VRX_SAME ||
	       identifiers_compare(VRX_DOCUMENT_NUMBER, c->document,
	                           json_text(fields, "document-number")) == VRX_SAME;
}

/* The clerk names the vehicle that a notice could not be matched to. */
static bool match(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	const json_t *vehicle = json_array_get(step->vehicles, 0);
	const json_t *force = json_member(request->body, "force");
	bool forced = json_is_true(force);
	const char *id, *reason;

	if (force != NULL && !json_is_boolean(force))
		return refuse_input(problem, "\"force\" must be true or false");
	if (!argument(request->body, "vehicle", MAX_NAME, REQUIRED, &id, problem) ||
	    !argument(request->body, "reason", MAX_TEXT, forced ? REQUIRED : OPTIONAL, &reason,
	              problem))
		return false;
	if (vehicle == NULL)
		return refuse_input(problem, "the register has no vehicle with this id");
	if (json_member(vehicle, "exported") != NULL)
		return refuse(problem, 409, "already-exported",
		              "another notice has marked this vehicle; clear that first");
	if (!forced && !resembles(&step->c, json_member(vehicle, "fields")))
		return refuse(
			problem, 409, "vehicle-differs",
			"neither VIN, plate nor document number of this vehicle agrees with the notice; if it is the right one, pass \"force\" with a \"reason\"");

	unsigned before = holds_standing(&step->c, &step->at);

	scrutinise_match(step);
	step_record(step, "vehicle-exported",
	            reason ? json_pack("{s:s, s:b}", "reason", reason, "forced", forced) : NULL);
	if (holds_standing(&step->c, &step->at) & ~before)
		step_record(step, "review-needed",
		            holds_detail(&step->c, holds_standing(&step->c, &step->at)));
	return true;
}

bool action_check_members(json_t *body, struct problem *problem)
{
	static const char *const members[] = { "reason",     "reasons",      "holds",   "new_plate",
		                               "date",       "tracking",     "vehicle", "force",
		                               "part2_card", "part2_fields", NULL };

	return check_members(body, "an action", members, problem);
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
