#include "rules/asking_status.h"

#include "rules/assessment.h"
#include "rules/case_holds.h"

/* In milliseconds. A status is asked again an hour before it would turn stale. */
enum {
	RENEW_AFTER = 23 * 3600 * 1000,
	FIRST_RETRY = 2000,
	LAST_RETRY = 120000,
};

bool case_ask_status(struct step *step, int number, struct vrx_message *request)
{
	const struct case_file *c = &step->c;

	request->type = VRX_STATUS_REQUEST;
	request->case_id = c->id;
	request->purpose = "re-registration";
	request->user = step->actor ? step->actor : "vrx";
	request->vin = c->vin;
	request->plate = c->plate;
	request->document = c->document;
	request->fields = step_presented(step, number);

	/* Of a card the register expects every group that was updated, and Part II has not all. */
	request->medium = number == 1 ? step_part(step, 1)->medium : "paper";
	return number == 1 || request->fields.count > 0;
}

static struct holds register_holds(void)
{
	return holds_with(holds_from(FROM_SIGNAL), holds_from(FROM_REGISTER));
}

static void plan_retry(struct step *step)
{
	struct case_file *c = &step->c;
	int64_t wait = (int64_t)FIRST_RETRY << (c->failed_checks < 10 ? c->failed_checks : 10);

	c->failed_checks++;
	c->check_at = step->at.now + (wait < LAST_RETRY ? wait : LAST_RETRY);
}

static void add_if_personal(struct step *step, struct assessment *a, const char *key)
{
	if (strncmp(key, "C.", 2) == 0)
		assessment_add_difference(step, a, step_name(step, vrx_str(key)));
}

/* Without an answer about Part II, what was found against it before still stands. */
static void add_part2_differences(struct step *step, const struct status_answer *answer,
                                  struct assessment *a)
{
	struct assessment second = { 0 };

	if (answer->response != NULL)
		assess(step, answer->response->vehicles, answer->response->vehicle_count, &second);
	for (size_t i = 0; i < second.differs.count; i++)
		add_if_personal(step, a, second.differs.items[i].text);
	for (size_t i = 0; answer->failure != NULL && i < json_array_size(step->c.differs); i++)
		add_if_personal(step, a, json_string_value(json_array_get(step->c.differs, i)));
	found_holds_free(&second.found);
}

/* So the clerk sees the register's side, and an override ends if that changes. Names never come. */
static void note_values(const struct vrx_message *response, struct assessment *a)
{
	for (size_t i = 0; i < a->differs.count && a->equals > 0; i++) {
		const char *key = a->differs.items[i].text;
		const char *theirs = item_text(&response->vehicles[a->best].fields, key);

		if (theirs != NULL && strncmp(key, "C.", 2) != 0)
			found_holds_note(&a->found, difference_hold(key),
			                 "The register has %s \"%.*s\".", key, CLIPPED(theirs));
	}
}

/* Each of these three tells whether it has brought news. */
static bool take_response(struct step *step, const struct status_answer answers[2])
{
	struct case_file *c = &step->c;
	struct assessment a = { 0 };

	assess(step, answers[0].response->vehicles, answers[0].response->vehicle_count, &a);
	add_part2_differences(step, &answers[1], &a);
	assessment_hold_differences(&a);
	note_values(answers[0].response, &a);

	json_t *differs = json_of_items(&a.differs);
	bool other_differences = !json_equal(differs, c->differs);
	bool news = case_take_holds(step, register_holds(), &a.found) || other_differences ||
	            a.part2_issued != c->part2_issued;

	if (other_differences)
		holds_remove(&c->overridden, HOLD_DATA_DIFFER);
	c->part2_issued = a.part2_issued;
	json_decref(c->differs);
	c->differs = differs;
	found_holds_free(&a.found);
	return news;
}

/* A flawed response clears nothing, but a signal in it counts. */
static bool take_signals(struct step *step, const struct vrx_message *response)
{
	struct assessment a = { 0 };

	assess(step, response->vehicles, response->vehicle_count, &a);

	bool news = case_take_holds(step, holds_within(a.found.holds, holds_from(FROM_SIGNAL)),
	                            &a.found);

	found_holds_free(&a.found);
	return news;
}

/* Silence does not lift the hold of an unusable answer. */
static bool take_failure(struct step *step, const struct status_answer *answer)
{
	struct case_file *c = &step->c;
	bool news = answer->unusable && !holds_has(c->holds, HOLD_STATUS_UNUSABLE);

	holds_add_if(&c->holds, HOLD_STATUS_UNUSABLE, answer->unusable);
	case_explain(step, answer->unusable ? HOLD_STATUS_UNUSABLE : HOLD_STATUS_UNKNOWN,
	             answer->failure);
	plan_retry(step);
	return news;
}

static bool note_answered(struct step *step, int64_t asked_at)
{
	struct case_file *c = &step->c;
	bool news = case_take_holds(step, only(HOLD_STATUS_UNUSABLE), &(struct found_holds){ 0 }) ||
	            c->checked_at == 0;

	case_explain(step, HOLD_STATUS_UNKNOWN, NULL);
	holds_remove(&c->overridden, HOLD_STATUS_UNKNOWN);
	holds_remove(&c->overridden, HOLD_STATUS_STALE);
	c->checked_at = asked_at;
	c->check_at = asked_at + RENEW_AFTER;
	c->failed_checks = 0;
	return news;
}

const char *case_take_status(struct step *step, const struct status_answer answers[2],
                             int64_t asked_at)
{
	const struct status_answer *worst = &answers[answers[1].unusable || !answers[0].failure];
	struct case_file *c = &step->c;
	bool news = false;

	/* A later request has been answered meanwhile; unless that time is yet to come. */
	if (c->state != STATE_OPEN || (asked_at < c->checked_at && c->checked_at <= step->at.now))
		return NULL;
	step->changed = true;
	if (answers[0].failure == NULL)
		news = take_response(step, answers);
	for (int i = 0; i < 2 && worst->failure != NULL; i++)
		news |= answers[i].response != NULL && take_signals(step, answers[i].response);
	news |= worst->failure ? take_failure(step, worst) : note_answered(step, asked_at);
	if (news) {
		struct holds told = holds_with(register_holds(), only(HOLD_STATUS_UNUSABLE));

		step_record(step, EVENT_STATUS_CHECKED,
		            holds_detail(c, holds_within(c->holds, told)));
	}
	return worst->failure;
}
