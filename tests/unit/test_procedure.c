/*
 * Every pair of state and action, and of state and incoming message, in both roles. The expected
 * moves are written out from the tables in docs/procedure.md and docs/cases-by-letter.md.
 */
#include <vrx/text.h>

#include "exchange/sender.h"
#include "rules/actions.h"
#include "rules/deadlines.h"
#include "rules/messages.h"
#include "unit.h"

#define NOW INT64_C(1785585600000) /* 2026-08-01T12:00:00Z */

struct move {
	const char *role, *from, *by, *to;
	const char *sends;
};

static const struct calendar no_holidays;

/* A case in which nothing but its role and state forbids any action. */
static void set_up(struct step *step, enum side role, enum state state)
{
	struct case_file *c = &step->c;

	*step = (struct step){ .at = { NOW, 20260801, role == NEW_STATE ? "DE" : "NL", &no_holidays,
		                       true, 7 } };
	assert_true(case_begin(c, NULL));
	c->version = 1;
	c->id = "id";
	c->peer = role == NEW_STATE ? "NL" : "DE";
	c->vin = "V";
	c->role = role;
	c->state = state;
	c->checked_at = NOW;
	if (state == STATE_OPEN || state == STATE_REJECTED)
		return;
	c->withdrawn_on = 20260105;
	c->notified_on = state == STATE_WITHDRAWN ? 0 : 20260105;
	c->request_return_by = c->keep_until = 20260706;
	c->return_requested_on = state == STATE_RETURN_REQUESTED ? 20260720 : 0;
}

static const struct move *find(const struct move *moves, const struct case_file *c, const char *by)
{
	for (; moves->role != NULL; moves++) {
		if (strcmp(moves->role, side_names[c->role]) == 0 && strcmp(moves->by, by) == 0 &&
		    (moves->from == NULL ? c->withdrawn_on != 0 && c->state != STATE_WITHDRAWN
		                         : strcmp(moves->from, "any") == 0 ||
		                                   strcmp(moves->from, state_names[c->state]) == 0))
			return moves;
	}
	return NULL;
}

static bool try_action(struct step *step, const struct action *action, struct problem *problem)
{
	struct request_to_act request = {
		json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:[]}", "reason", "r",
		          "reasons", "r", "tracking", "t", "vehicle", "v", "reference", "r",
		          "result", "found", "decision", "granted", "date", "2026-07-01",
		          "signals"),
		{ { .medium = "paper" }, { .medium = "paper", .fields.part = 2 } },
		NULL,
	};
	struct vehicle_row vehicle = { "v", .fields = json_pack("{s:s}", "E", "V") };
	struct vrx_error err;

	assert_true(vrx_fields_add(&request.parts[1].fields, "E", vrx_str("V"), &err));
	step->vehicles = (struct vehicle_row_list){ 1, &vehicle };
	assert_int_equal(json_array_append_new(step->c.parts, json_object()), 0);

	bool done = case_act(step, action, &request, problem);

	json_decref(vehicle.fields);
	json_decref(request.body);
	part_free(&request.parts[1]);
	return done;
}

TEST(every_event_and_hold_has_its_row)
{
	for (enum event_type type = 0; type < EVENT_TYPE_COUNT; type++)
		assert_true(event_kinds[type].name != NULL && event_kinds[type].meaning != NULL);
	for (enum hold hold = 0; hold < HOLD_COUNT; hold++)
		assert_true(hold_kinds[hold].name != NULL && hold_kinds[hold].explanation != NULL);
}

static const struct move action_moves[] = {
	{ "new", "open", "check-status", NULL, NULL },
	{ "new", "open", "present-part2", NULL, NULL },
	{ "new", "open", "request-confirmation", NULL, "confirmation-request" },
	{ "new", "open", "override", NULL, NULL },
	{ "new", "open", "reject", "rejected", "rejection-notice" },
	{ "new", "open", "withdraw", "withdrawn", "withdrawal-notice" },
	{ "new", "return-requested", "return", "returned", "return-notice" },
	{ "new", "return-requested", "refuse-return", "notified", "return-refusal" },
	{ "new", "notified", "close", "closed", NULL },
	{ "former", "open", "confirm", NULL, "confirmation" },
	{ "former", "open", "refuse", NULL, "confirmation" },
	{ "former", "notified", "request-return", "return-requested", "return-request" },
	{ "former", "closed", "request-return", "return-requested", "return-request" },
	{ "former", "returned", "acknowledge-return", "closed", "return-acknowledgement" },
	{ "former", NULL, "match", NULL, NULL },
	{ "former", NULL, "review", NULL, NULL },
	{ 0 },
};

/* In a case by letter, these come first. */
static const struct move letter_moves[] = {
	{ "new", "open", "check-status", NULL, "status-request" },
	{ "new", "open", "record-status", NULL, NULL },
	{ "new", "open", "record-confirmation", NULL, NULL },
	{ "new", "withdrawn", "record-dispatch", "notified", NULL },
	{ "new", "withdrawn", "record-return-request", "return-requested", NULL },
	{ "new", "notified", "record-return-request", "return-requested", NULL },
	{ "new", "closed", "record-return-request", "return-requested", NULL },
	{ "new", "returned", "record-acknowledgement", "closed", NULL },
	{ "former", "open", "record-confirmation-request", NULL, NULL },
	{ "former", "open", "record-notice", "notified", NULL },
	{ "former", "open", "record-rejection", "rejected", NULL },
	{ "former", "return-requested", "record-return", "returned", NULL },
	{ "former", "return-requested", "record-return-refusal", "notified", NULL },
	{ 0 },
};

static void check_action(const struct action *action, enum side role, enum state before,
                         enum channel channel)
{
	struct problem problem;
	struct step step;

	set_up(&step, role, before);
	step.c.channel = channel;
	if (step.c.role == FORMER_STATE && !action_is_record(action))
		step.c.confirmation = CONFIRMATION_PENDING;
	if (step.c.role == NEW_STATE && before == STATE_WITHDRAWN)
		step.c.letters = json_plus(
			step.c.letters,
			json_pack("{s:s, s:s}", "type", "withdrawal-notice", "status", "unsent"));
	holds_add_if(&step.c.holds, HOLD_STOLEN, strcmp(action->name, "withdraw") != 0);

	const struct move *record =
		step.c.channel == BY_LETTER ? find(letter_moves, &step.c, action->name) : NULL;
	const struct move *move = record ? record : find(action_moves, &step.c, action->name);

	if (try_action(&step, action, &problem) != (move != NULL))
		fail_msg("%s in a %s case that is %s: %s", action->name, side_names[step.c.role],
		         state_names[before],
		         move ? problem.detail : "it is allowed, but not among the moves");
	assert_string_equal(state_names[step.c.state],
	                    move && move->to ? move->to : state_names[before]);
	assert_string_equal(step.sends ? vrx_message_type_name(step.message.type) : "",
	                    move && move->sends ? move->sends : "");
	assert_true(move != NULL || (problem.status == 409 && !step.changed));
	step_free(&step);
}

TEST(every_state_and_action)
{
	const struct action *action;

	for (size_t i = 0; (action = action_at(i)) != NULL; i++) {
		for (enum side role = 0; role < SIDE_COUNT; role++) {
			for (enum state before = 0; before < STATE_COUNT; before++) {
				check_action(action, role, before, BY_NETWORK);
				check_action(action, role, before, BY_LETTER);
			}
		}
	}
}

static struct vrx_message message_of(enum vrx_message_type type, const char *from)
{
	return (struct vrx_message){ type,
		                     "m",
		                     "id",
		                     from,
		                     .decision = "granted",
		                     .part2 = "missing",
		                     .date = "2026-07-01",
		                     .notify_by = "2026-09-01",
		                     .request_return_by = "2027-01-04",
		                     .keep_until = "2027-01-04",
		                     .tracking = "t" };
}

TEST(every_state_and_incoming_message)
{
	static const struct move moves[] = {
		{ "former", "open", "confirmation-request", NULL, NULL },
		{ "former", "open", "withdrawal-notice", "notified", NULL },
		{ "former", "open", "rejection-notice", "rejected", NULL },
		{ "former", "return-requested", "return-notice", "returned", NULL },
		{ "former", "return-requested", "return-refusal", "notified", NULL },
		{ "new", "any", "confirmation", NULL, NULL },
		{ "new", "withdrawn", "return-request", "return-requested", NULL },
		{ "new", "notified", "return-request", "return-requested", NULL },
		{ "new", "closed", "return-request", "return-requested", NULL },
		{ "new", "returned", "return-acknowledgement", "closed", NULL },
		{ 0 },
	};
	static const char *const for_new[] = { "confirmation", "return-request",
		                               "return-acknowledgement" };
	const struct part parts[2] = { 0 };

	for (int n = 0; n < SIDE_COUNT * STATE_COUNT; n++) {
		for (enum vrx_message_type type = VRX_CONFIRMATION_REQUEST; type < VRX_RECEIPT;
		     type++) {
			const char *name = vrx_message_type_name(type);
			enum state before = (enum state)(n % STATE_COUNT);
			struct vrx_message stranger = message_of(type, "FR");
			struct problem problem;
			struct step step;

			set_up(&step, (enum side)(n / STATE_COUNT), before);
			step.c.confirmation =
				step.c.role == NEW_STATE ? CONFIRMATION_PENDING : CONFIRMATION_NONE;

			struct vrx_message message = message_of(type, step.c.peer);
			const struct move *move = find(moves, &step.c, name);
			bool proper =
				(VRX_NAME_INDEX(for_new, name) >= 0) == (step.c.role == NEW_STATE);

			assert_false(case_receive(&step, &stranger, parts, &problem) ||
			             step.changed);
			assert_int_equal(case_receive(&step, &message, parts, &problem), proper);
			assert_int_equal(step.changed, proper);
			assert_int_equal(step.events != NULL, move != NULL);
			assert_string_equal(state_names[step.c.state],
			                    move && move->to ? move->to : state_names[before]);
			step_free(&step);
		}
	}
}

TEST(a_receipt_never_moves_a_case_backwards)
{
	for (enum state before = STATE_OPEN; before < STATE_COUNT; before++) {
		struct step step;

		set_up(&step, NEW_STATE, before);
		step.c.notified_on = 0;
		message_kinds[VRX_WITHDRAWAL_NOTICE].take_receipt(
			&step, &(struct vrx_message){ .request_return_by = "2026-07-08" });
		assert_int_equal(step.c.state, before == STATE_WITHDRAWN ? STATE_NOTIFIED : before);
		assert_int_equal(step.c.keep_until, step.c.withdrawn_on ? 20260708 : 0);
		step_free(&step);
	}
}

TEST(a_receipt_neither_shortens_a_period_nor_makes_it_endless)
{
	static const char *const dates[] = { "2026-07-01", "2099-01-01" };

	for (size_t i = 0; i < VRX_COUNT(dates); i++) {
		struct step step;

		set_up(&step, NEW_STATE, STATE_WITHDRAWN);
		message_kinds[VRX_WITHDRAWAL_NOTICE].take_receipt(
			&step, &(struct vrx_message){ .request_return_by = dates[i] });
		assert_int_equal(step.c.request_return_by, 20260706);
		step_free(&step);
	}
}

TEST(the_last_day_itself_is_still_in_time)
{
	struct problem problem;
	struct step step;

	set_up(&step, NEW_STATE, STATE_NOTIFIED);
	step.at.today = 20260706;
	assert_false(action_allowed(action_by_name("close"), &step.c, &step.at, &problem));
	step.at.today++;
	assert_true(action_allowed(action_by_name("close"), &step.c, &step.at, &problem));

	step.c.state = STATE_RETURN_REQUESTED;
	step.c.return_requested_on = 20260706;
	assert_false(action_allowed(action_by_name("refuse-return"), &step.c, &step.at, &problem));
	step.c.closed_when_asked = true;
	assert_true(try_action(&step, action_by_name("refuse-return"), &problem));
	assert_int_equal(step.c.state, STATE_CLOSED);
	step_free(&step);
}

TEST(a_certificate_that_was_returned_is_not_asked_for_again)
{
	struct vrx_message request = message_of(VRX_RETURN_REQUEST, "NL");
	struct problem problem;
	struct step step;

	set_up(&step, NEW_STATE, STATE_CLOSED);
	step.c.returned_on = 20260301;
	assert_true(case_receive(&step, &request, NULL, &problem));
	assert_int_equal(step.c.state, STATE_CLOSED);
	step.c.role = FORMER_STATE;
	assert_false(action_allowed(action_by_name("request-return"), &step.c, &step.at, &problem));
	step_free(&step);
}

TEST(each_deadline_is_warned_of_once_before_and_once_after)
{
	struct vrx_buf seen = { 0 };
	struct step step;

	set_up(&step, FORMER_STATE, STATE_NOTIFIED);
	for (step.at.today = 20260106; step.at.today < 20270101;
	     step.at.today = vrx_date_add_days(step.at.today, 1)) {
		vrx_date wake_on = step.c.wake_on;
		json_t *event;
		size_t i;

		step_settle(&step);
		assert_int_equal(json_array_size(step.events) > 0, wake_on == step.at.today);
		json_array_foreach (step.events, i, event)
			vrx_buf_printf(&seen, "%d %s, ", step.at.today, json_text(event, "type"));
		json_array_clear(step.events);
	}
	assert_string_equal(
		vrx_buf_text(&seen),
		"20260622 deadline-near, 20260707 deadline-passed, 20260707 case-closed, ");
	vrx_buf_free(&seen);
	step_free(&step);
}

TEST(retries_start_at_a_second_and_back_off_with_jitter)
{
	assert_int_equal(retry_wait(1, 0), 1000);
	assert_int_equal(retry_wait(2, 0), 2000);
	assert_int_equal(retry_wait(5, 0), 16000);
	assert_in_range(retry_wait(1, UINT32_MAX), 1001, 1250);
	assert_in_range(retry_wait(INT64_MAX, UINT32_MAX), 20000, 25000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_event_and_hold_has_its_row),
		cmocka_unit_test(every_state_and_action),
		cmocka_unit_test(every_state_and_incoming_message),
		cmocka_unit_test(a_receipt_never_moves_a_case_backwards),
		cmocka_unit_test(a_receipt_neither_shortens_a_period_nor_makes_it_endless),
		cmocka_unit_test(the_last_day_itself_is_still_in_time),
		cmocka_unit_test(a_certificate_that_was_returned_is_not_asked_for_again),
		cmocka_unit_test(each_deadline_is_warned_of_once_before_and_once_after),
		cmocka_unit_test(retries_start_at_a_second_and_back_off_with_jitter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
