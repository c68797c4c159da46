#include "rules/deadlines.h"

#include "register/lookup_key.h"
#include "rules/case_holds.h"
#include "rules/letters.h"

enum {
	WARNING_DAYS = 14
};

bool return_was_late(const struct case_file *c)
{
	return c->return_requested_on > c->request_return_by;
}

struct deadline {
	const char *name; /* NULL if none is running */
	vrx_date date;
	int near, passed; /* its bits among the case's warnings */
};

static struct deadline running_deadline(const struct case_file *c)
{
	if (c->withdrawn_on != 0 && c->notified_on == 0)
		return (struct deadline){ "notify_by", c->notify_by, 1, 2 };
	if (c->state != STATE_NOTIFIED)
		return (struct deadline){ 0 };
	if (c->role == FORMER_STATE)
		return (struct deadline){ "request_return_by", c->request_return_by, 4, 8 };
	return (struct deadline){ "keep_until", c->keep_until, 16, 32 };
}

static void warn_of_deadline(struct step *step)
{
	struct case_file *c = &step->c;
	struct deadline d = running_deadline(c);

	if (d.name == NULL || step->at.today < vrx_date_add_days(d.date, -WARNING_DAYS))
		return;

	bool passed = step->at.today > d.date;

	if (c->warnings & (passed ? d.passed : d.near))
		return;
	c->warnings |= passed ? d.near | d.passed : d.near;
	step_record(step, passed ? EVENT_DEADLINE_PASSED : EVENT_DEADLINE_NEAR,
	            json_pack("{s:s, s:o}", "deadline", d.name, "date", json_of_date(d.date)));
}

/* The next day on which step_settle has something to do. */
static vrx_date wake_on(const struct case_file *c)
{
	struct deadline d = running_deadline(c);

	if (d.name != NULL && !(c->warnings & d.near))
		return vrx_date_add_days(d.date, -WARNING_DAYS);
	if (d.name != NULL && !(c->warnings & d.passed))
		return vrx_date_add_days(d.date, 1);
	if (c->role == FORMER_STATE && c->state == STATE_NOTIFIED)
		return vrx_date_add_days(c->keep_until, 1);
	return 0;
}

/* The directive sets no period for a return, so it is due from the day on which it is asked for. */
vrx_date case_due(const struct case_file *c)
{
	if (c->role == NEW_STATE && c->state == STATE_RETURN_REQUESTED)
		return c->return_requested_on;
	return letters_due(c) != 0 ? letters_due(c) : running_deadline(c).date;
}

/* Whether the next move is a clerk's here. */
static bool needs_attention(const struct case_file *c, const struct circumstances *at)
{
	if (letters_wait(c))
		return true;
	if (c->role == NEW_STATE)
		return c->state == STATE_OPEN || c->state == STATE_RETURN_REQUESTED ||
		       (c->warnings & running_deadline(c).passed);
	if (c->state == STATE_OPEN)
		return c->confirmation == CONFIRMATION_PENDING;
	return c->state == STATE_RETURNED || holds_any(holds_standing(c, at));
}

void step_settle(struct step *step)
{
	struct case_file *c = &step->c;

	warn_of_deadline(step);
	if (c->role == FORMER_STATE && c->state == STATE_NOTIFIED &&
	    step->at.today > c->keep_until) {
		const char *actor = step->actor;

		c->state = STATE_CLOSED;
		step->actor = NULL;
		step_record(step, EVENT_CASE_CLOSED, NULL);
		step->actor = actor;
	}
	if (c->state != STATE_OPEN)
		letters_settle_preliminaries(step);
	if (c->state != STATE_OPEN || c->channel == BY_LETTER)
		c->check_at = 0;
	if (c->state != STATE_CLOSED && c->state != STATE_REJECTED)
		c->finished_at = 0;
	else if (c->finished_at == 0)
		c->finished_at = step->at.now;
	c->vin_key = lookup_key(&step->message.arena, c->vin);
	c->plate_key = lookup_key(&step->message.arena, c->plate);
	c->wake_on = wake_on(c);
	c->due = case_due(c);
	c->attention = needs_attention(c, &step->at);
	step->out_of_memory |= step->message.arena.failed;
}
