#include <vrx/date.h>
#include <vrx/text.h>

#include "unit.h"

/* RFC 4648, section 10. */
TEST(base64_has_the_vectors_of_its_rfc)
{
	static const char *const coded[] = { "",         "Zg==",     "Zm8=",    "Zm9v",
		                             "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy" };

	for (size_t n = 0; n < VRX_COUNT(coded); n++) {
		struct vrx_span plain = { (const uint8_t *)"foobar", n };
		struct vrx_buf text = { 0 }, bytes = { 0 };

		vrx_base64_write(&text, plain);
		assert_string_equal(vrx_buf_text(&text), coded[n]);
		assert_true(vrx_base64_read(&bytes, vrx_str(coded[n])));
		assert_true(vrx_span_equal(vrx_buf_span(&bytes), plain));
		vrx_buf_free(&text);
		vrx_buf_free(&bytes);
	}
}

TEST(base64_refuses_what_it_would_have_to_drop)
{
	static const char *const bad[] = { "Zg==Zg==", "Zh==", "Z", "Zm9v!", "Zm=9v" };
	struct vrx_buf bytes = { 0 };

	for (size_t i = 0; i < VRX_COUNT(bad); i++)
		assert_false(vrx_base64_read(&bytes, vrx_str(bad[i])));
	assert_int_equal(bytes.len, 0);
	vrx_buf_free(&bytes);
}

TEST(dates_follow_the_gregorian_calendar)
{
	assert_int_equal(vrx_date_parse(vrx_str("2024-02-29")), 20240229);
	assert_int_equal(vrx_date_parse(vrx_str("2100-02-29")), 0);
	assert_int_equal(vrx_date_parse(vrx_str("2024-2-29")), 0);
	assert_int_equal(vrx_date_parse_compact(vrx_str("00000000")), 0);
	assert_int_equal(vrx_date_add_days(20251231, 60), 20260301);
	assert_int_equal(vrx_date_add_months(20230831, 6), 20240229);
	assert_int_equal(vrx_date_weekday(20000101), 6);
}

/* date -u -d @1000000000 */
TEST(instants_are_rfc_3339_in_utc)
{
	int64_t instant;

	assert_string_equal(vrx_instant_format(1000000000007).text, "2001-09-09T01:46:40.007Z");
	assert_true(vrx_instant_parse(vrx_str("2001-09-09T01:46:40.5Z"), &instant));
	assert_int_equal(instant, 1000000000500);
	assert_false(vrx_instant_parse(vrx_str("2001-09-09T01:46:40"), &instant));
}

TEST(folding_is_blind_to_case_accents_and_punctuation)
{
	assert_true(vrx_text_alike(vrx_str("xx-12 3/x"), vrx_str("XX123X")));
	assert_true(vrx_text_alike(vrx_str("Łukasz Dvořák"), vrx_str("LUKASZ DVORAK")));
	assert_true(vrx_text_alike(vrx_str("Ελλάδα"), vrx_str("ΕΛΛΑΔΑ")));
	assert_false(vrx_text_alike(vrx_str("Иванов"), vrx_str("Петров")));
}

TEST(an_error_is_one_line_of_valid_utf8)
{
	struct vrx_error err;

	vrx_error_set(&err, VRX_MALFORMED, "%s", "a\n\033[2Jé\xC3");
	vrx_error_prefix(&err, "file");
	assert_string_equal(err.message, "file: a??[2Jé?");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(base64_has_the_vectors_of_its_rfc),
		cmocka_unit_test(base64_refuses_what_it_would_have_to_drop),
		cmocka_unit_test(dates_follow_the_gregorian_calendar),
		cmocka_unit_test(instants_are_rfc_3339_in_utc),
		cmocka_unit_test(folding_is_blind_to_case_accents_and_punctuation),
		cmocka_unit_test(an_error_is_one_line_of_valid_utf8),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
