#include "rules/waiting_notice.h"

#include "rules/case_holds.h"
#include "rules/scrutiny.h"

bool notice_is_waiting(const struct case_file *c)
{
	return c->withdrawn_on != 0 && holds_has(c->holds, HOLD_REGISTER_UNAVAILABLE);
}

bool notice_has_its_turn(const struct step *step, struct problem *problem)
{
	EACH (rival, rival, step->rivals) {
		if (rival->withdrawn_on != 0 && holds_has(rival->holds, HOLD_REGISTER_UNAVAILABLE))
			return refuse(problem, 409, "not-its-turn",
			              "an earlier notice for this VIN still waits");
	}
	return true;
}

static int64_t arrived_at(const struct case_file *c)
{
	for (size_t i = 0; i < json_array_size(c->history); i++) {
		const json_t *entry = json_array_get(c->history, i);

		if (strcmp(json_text(entry, "what"),
		           event_kinds[EVENT_CERTIFICATE_WITHDRAWN].name) == 0)
			return json_instant(entry, "at");
	}
	return c->created_at;
}

/* It is judged as of its arrival: a date that lay in the future then is no better for waiting. */
void match_waiting_notice(struct step *step)
{
	struct case_file *c = &step->c;
	struct circumstances present = step->at;

	step->at.now = arrived_at(c);
	step->at.today = c->notified_on;
	scrutinise_notice(step);
	step->at = present;
	step->changed = true;
	if (step->exported != NULL)
		step_record(step, EVENT_VEHICLE_EXPORTED, NULL);
	if (holds_any(c->holds))
		step_record(step, EVENT_REVIEW_NEEDED, holds_detail(c, c->holds));
}
