/* Article 3 of Regulation 1182/71. */
#include "rules/calendar.h"
#include "unit.h"

TEST(a_period_ends_on_the_same_date_or_the_next_working_day)
{
	static const struct {
		vrx_date event;
		int months;
		vrx_date end;
	} cases[] = {
		{ 20260115, 2, 20260316 }, /* the 15th is a Sunday */
		{ 20260116, 2, 20260316 },
		{ 20251231, 2, 20260302 }, /* no 31 February; the 28th is a Saturday */
		{ 20231231, 2, 20240229 },
		{ 20250831, 6, 20260302 },
		{ 20260228, 2, 20260428 }, /* not the month's last day, though the event was */
	};
	const struct calendar none = { 0 };

	for (size_t i = 0; i < VRX_COUNT(cases); i++)
		assert_int_equal(period_end(&none, "DE", cases[i].event, cases[i].months),
		                 cases[i].end);
}

TEST(holidays_count_for_their_own_state)
{
	struct calendar calendar = { 0 };
	struct vrx_error err;

	assert_true(calendar_read(&calendar,
	                          vrx_str("# Easter\r\nDE 2026-04-03 Karfreitag\r\n\r\n"
	                                  "de;2026-04-06;\"Ostermontag\"\nNL,04-27,Koningsdag"),
	                          &err));
	assert_int_equal(period_end(&calendar, "DE", 20260203, 2), 20260407);
	assert_int_equal(period_end(&calendar, "NL", 20260203, 2), 20260403);
	assert_int_equal(period_end(&calendar, "NL", 20261027, 6), 20270428);
	calendar_free(&calendar);
}

TEST(a_bad_line_is_named)
{
	struct calendar calendar = { 0 };
	struct vrx_error err;

	assert_false(calendar_read(&calendar, vrx_str("DE 10-03\nDE 03/10/2026\n"), &err));
	assert_contains(err.message, "line 2");
	assert_contains(err.message, "03/10/2026");
	calendar_free(&calendar);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_period_ends_on_the_same_date_or_the_next_working_day),
		cmocka_unit_test(holidays_count_for_their_own_state),
		cmocka_unit_test(a_bad_line_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
