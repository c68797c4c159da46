#include "rules/opening.h"

#include <vrx/text.h>

#include "rules/case_holds.h"
#include "rules/found_holds.h"
#include "rules/letters.h"
#include "rules/rivals.h"

static void compare_parts(const struct step *step, const struct part *part2,
                          struct found_holds *found)
{
	struct vrx_report report = { 0 };

	if (vrx_compare_parts(&step_part(step, 1)->fields, &part2->fields, &report) > 0)
		holds_add(&found->holds, HOLD_PART2_MISMATCH);
	for (size_t i = 0; i < report.finding_count; i++)
		found_holds_note(found, HOLD_PART2_MISMATCH, "It has another %s.",
		                 report.findings[i].where);
	if (part2->state[0] != '\0' && strcmp(part2->state, step->c.peer) != 0)
		found_holds_note(found, HOLD_PART2_MISMATCH, "It is of %s.", part2->state);
	vrx_report_free(&report);
}

bool case_take_part2(struct step *step, const struct part *part2, struct problem *problem)
{
	struct case_file *c = &step->c;
	struct found_holds found = { 0 };

	if (part2->medium == NULL)
		return refuse_input(problem,
		                    "Part II is needed, as \"part2_card\" or \"part2_fields\"");
	if (!is_identifier(vrx_fields_text(&part2->fields, "E")))
		return refuse_input(problem, "Part II needs its VIN, the field E");
	c->part2 = part_has_vin(part2, c->vin) ? PART2_PRESENTED : PART2_MISSING;
	c->overridden = holds_without(c->overridden, holds_from(FROM_PART2));
	holds_add_if(&found.holds, HOLD_PART2_NOT_AUTHENTIC, part_is_doubtful(part2));
	compare_parts(step, part2, &found);
	case_take_holds(step, holds_from(FROM_PART2), &found);
	found_holds_free(&found);
	step_take_part(step, 2, part2);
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
	if (index < 0 || index == PART2_UNTOLD)
		return refuse_input(problem, "\"part2\" must be presented, missing or not-issued");
	*claim = (enum part2)index;
	return !at_hand || *claim == PART2_PRESENTED ||
	       refuse_input(problem, "\"part2\" is %s, yet Part II is given", part2_names[index]);
}

bool case_identify(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	json_t *applicant = json_member(request->body, "applicant");
	const struct part *part1 = &request->parts[0];
	struct case_file *c = &step->c;

	c->created_at = step->at.now;
	c->vin = identifier(step, part1, "E");
	c->plate = identifier(step, part1, "A");
	c->document = identifier(step, part1, "document-number");
	if (c->vin == NULL)
		return refuse_input(problem, "Part I needs its VIN, the field E");
	if (applicant != NULL && !json_is_object(applicant))
		return refuse_input(problem, "\"applicant\" must be an object with a \"name\"");
	if (json_member(applicant, "name") == NULL &&
	    !check_members(applicant, "the applicant", (const char *const[]){ "name", NULL },
	                   problem))
		return false;
	step_take_part(step, 1, part1);
	return argument(applicant, "name", MAX_NAME, OPTIONAL, &c->applicant, problem);
}

/* No register is asked, so a stolen vehicle must not get a clean case by applying again. */
static void take_earlier_signals(struct step *step)
{
	struct found_holds found = { 0 };

	find_earlier_signals(step, &found);
	case_take_holds(step, holds_from(FROM_SIGNAL), &found);
	found_holds_free(&found);
}

bool case_open(struct step *step, const struct request_to_act *request, struct problem *problem)
{
	struct case_file *c = &step->c;

	c->role = NEW_STATE;
	c->check_at = step->at.now;
	holds_add_if(&c->holds, HOLD_CARD_NOT_AUTHENTIC, part_is_doubtful(&request->parts[0]));
	if (!case_identify(step, request, problem) ||
	    !read_part2_claim(request, &c->part2, problem) ||
	    (c->part2 == PART2_PRESENTED && !case_take_part2(step, &request->parts[1], problem)))
		return false;
	if (c->channel == BY_LETTER)
		take_earlier_signals(step);
	case_reassess(step);
	step_record(step, EVENT_CASE_OPENED, NULL);
	case_want_status(step);
	return true;
}
