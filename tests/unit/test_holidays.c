/* The file of holidays as people write it. */
#include "rules/calendar.h"
#include "unit.h"

/* Good Friday 2027 is 26 March, so two months from 26 January run to the Monday. */
TEST(a_day_is_read_in_any_clear_spelling)
{
	static const char *const files[] = {
		"DE 26.03.2027 Karfreitag",
		"DE 26.3.2027",
		"DE 26. 3. 2027",
		"DE 26/03/2027",
		"DE 3/26/2027",
		"DE 2027/03/26",
		"DE 20270326",
		"DE 26 March 2027 Good Friday",
		"DE,\"Mar 26, 2027\",Good Friday",
		"DE;2027-03-26 00:00:00;Karfreitag",
		"DE 26.03.",
		"DE 03-26 1990",
		"DE|2027-03-26",
		"DE\u00A02027-03-26",
		"DE 2027-03-26 M\xE4rz",
		"sep=;\r\nLand;Datum;Name\r\nDE;26.03.2027;Karfreitag\r\n",
	};

	for (size_t i = 0; i < VRX_COUNT(files); i++) {
		struct calendar calendar = { 0 };
		struct vrx_error err;

		if (!calendar_read(&calendar, vrx_str(files[i]), &err))
			fail_msg("%s: %s", files[i], err.message);
		assert_int_equal(period_end(&calendar, "DE", 20270126, 2), 20270329);
		calendar_free(&calendar);
	}
}

TEST(a_day_with_its_year_counts_for_that_year_alone)
{
	struct calendar calendar = { 0 };
	struct vrx_error err;

	assert_true(calendar_read(&calendar, vrx_str("DE 26.03. 2027\nDE 26.03.2027"), &err));
	assert_int_equal(period_end(&calendar, "DE", 20260126, 2), 20260326);
	calendar_free(&calendar);
}

TEST(what_is_in_doubt_is_named)
{
	static const char *const cases[][2] = {
		{ "DE 03/10/2027", "told apart" },
		{ "DE 30.02.2027", "30.02.2027" },
		{ "DE 26.03.27", "26.03.27" },
		{ "DE 0027-03-26", "0027" },
		{ "HU 10.03.", "10.03." },
		{ "DE 24.12.2027 - 26.12.2027", "second day" },
		{ "DE 12-25, 12-26", "second day" },
		{ "DE;46472", "day number" },
		{ "Karfreitag,2027-03-26,DE", "in this order" },
		{ "DE Karfreitag", "Karfreitag" },
		{ "Germany 2027-03-26", "Germany" },
	};

	for (size_t i = 0; i < VRX_COUNT(cases); i++) {
		struct calendar calendar = { 0 };
		struct vrx_error err;

		if (calendar_read(&calendar, vrx_str(cases[i][0]), &err))
			fail_msg("%s is read", cases[i][0]);
		assert_contains(err.message, "line 1");
		assert_contains(err.message, cases[i][1]);
		calendar_free(&calendar);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_day_is_read_in_any_clear_spelling),
		cmocka_unit_test(a_day_with_its_year_counts_for_that_year_alone),
		cmocka_unit_test(what_is_in_doubt_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
