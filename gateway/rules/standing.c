#include "rules/standing.h"

#include <vrx/text.h>

#define A_DAY (INT64_C(24) * 3600 * 1000)

enum {
	WARNING_DAYS = 14
};

/* Article 5(2). What the register says outranks what we know of its state in general. */
static bool part2_is_settled(const struct case_file *c, const struct circumstances *at)
{
	return c->part2 == PART2_PRESENTED || c->confirmation == CONFIRMATION_GRANTED ||
	       c->part2_issued == KNOWN_NO || (c->part2_issued == UNKNOWN && at->one_part_peer);
}

unsigned holds_found(const struct case_file *c, const struct circumstances *at)
{
	unsigned holds = c->holds;

	if (c->role == FORMER_STATE)
		return c->state == STATE_REJECTED ? 0 : holds;
	if (c->state != STATE_OPEN)
		return 0;
	if (c->checked_at == 0)
		holds |= BIT(HOLD_STATUS_UNKNOWN);
	else if (at->now - c->checked_at > A_DAY)
		holds |= BIT(HOLD_STATUS_STALE);
	if (part2_is_settled(c, at))
		return holds;

	/* Until then a refusal is what `part2-missing` says, and no more to be overridden. */
	return (holds & ~BIT(HOLD_CONFIRMATION_REFUSED)) | BIT(HOLD_PART2_MISSING);
}

unsigned holds_standing(const struct case_file *c, const struct circumstances *at)
{
	return holds_found(c, at) & ~c->overridden;
}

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
	step_record(step, passed ? "deadline-passed" : "deadline-near",
	            json_pack("{s:s, s:o}", "deadline", d.name, "date", json_of_date(d.date)));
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
		step_record(step, "case-closed", NULL);
		step->actor = actor;
	}
	if (c->state != STATE_OPEN)
		c->check_at = 0;
	if (c->state != STATE_CLOSED && c->state != STATE_REJECTED)
		c->finished_at = 0;
	else if (c->finished_at == 0)
		c->finished_at = step->at.now;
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
	return running_deadline(c).date;
}

/* Whether the next move is a clerk's here. */
static bool needs_attention(const struct case_file *c, const struct circumstances *at)
{
	if (c->role == NEW_STATE)
		return c->state == STATE_OPEN || c->state == STATE_RETURN_REQUESTED ||
		       (c->warnings & running_deadline(c).passed);
	if (c->state == STATE_OPEN)
		return c->confirmation == CONFIRMATION_PENDING;
	return c->state == STATE_RETURNED || holds_standing(c, at) != 0;
}

static json_t *key_of(const char *text)
{
	struct vrx_buf key = { 0 };

	vrx_text_fold(&key, vrx_str(text));

	json_t *value = key.failed ? NULL : json_of_text(text ? vrx_buf_text(&key) : NULL);

	vrx_buf_free(&key);
	return value;
}

json_t *row_to_store(const struct case_file *c, const struct circumstances *at)
{
	json_t *row = case_to_row(c);

	row = json_with(row, "vin_key", key_of(c->vin));
	row = json_with(row, "plate_key", key_of(c->plate));
	row = json_with(row, "wake_on", json_of_date(wake_on(c)));
	row = json_with(row, "due", json_of_date(case_due(c)));
	return json_with(row, "attention", json_boolean(needs_attention(c, at)));
}
