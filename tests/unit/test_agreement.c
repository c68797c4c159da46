/* What counts as the same value, and how dates without a day are kept. */
#include <vrx/field.h>

#include "unit.h"

struct pair {
	const char *key, *a, *b;
};

static void check(const struct pair *pairs, size_t count, bool expected)
{
	for (const struct pair *p = pairs; p < pairs + count; p++) {
		const struct vrx_field *field = vrx_field_by_key(1, p->key);

		if (vrx_field_agrees(field, vrx_str(p->a), vrx_str(p->b)) != expected ||
		    vrx_field_agrees(field, vrx_str(p->b), vrx_str(p->a)) != expected)
			fail_msg("%s: \"%s\" and \"%s\"", p->key, p->a, p->b);
	}
}

TEST(a_placeholder_contradicts_nothing)
{
	static const struct pair pairs[] = {
		{ "D.2", "---", "AB1" },
		{ "D.2", "N/A", "AB1" },
		{ "D.2", "\\N", "AB1" },
		{ "D.3", "k.A.", "Tourer" },
		{ "K", "NULL", "e1*1" },
		{ "K", "n.v.t.", "e1*1" },
		{ "R", "Unbekannt", "red" },
		{ "V.7", "*******", "120" },
		{ "Q", "nvt", "0.1" },
		{ "B", "00000000", "2019-05-13" },
		{ "B", "0001-01-01", "2019-05-13" },
		{ "C.1.1", "---", "Other" },
		{ "C.1.2", "NULL", "Erika" },
		{ "C.4", "-", "a" },
		{ "A", "NULL", "XX-1" },
		{ "document-number", "NULL", "77" },
	};

	check(pairs, VRX_COUNT(pairs), true);
}

TEST(names_and_codes_that_look_like_placeholders_are_values)
{
	static const struct pair pairs[] = {
		{ "C.1.1", "Null", "Other" },
		{ "C.1.1", "NULL", "Other" },
		{ "C.2.1", "Brak", "Other" },
		{ "C.1.2", "N.A.", "Erika" },
		{ "C.1.2", "Nil", "Erika" },
		{ "C.1.2", "", "Erika" },
		{ "D.3", "Ka", "Focus" },
		{ "D.2", "NA", "NB" },
		{ "D.1", "NVT", "BSA" },
		{ "A", "NONE", "XX-1" },
		{ "S.2", "0", "12" },
		{ "H", "0", "2027-01-01" },
		{ "E", "-", "XXXEXAMPLE0000001" },
		{ "E", "NULL", "XXXEXAMPLE0000001" },
	};

	check(pairs, VRX_COUNT(pairs), false);
}

TEST(numbers_agree_in_any_spelling)
{
	static const struct pair pairs[] = {
		{ "P.1", "1,598", "1598 cm3" },
		{ "P.1", "1.968 ccm", "1,968 l" },
		{ "G", "1.395", "1395 kg" },
		{ "G", "1,395 kg", "1.395 t" },
		{ "G", "1’395", "1395" },
		{ "G", "1395 кг", "1395 kg" },
		{ "G", "1.395-1.450", "1395 - 1450 kg" },
		{ "O.2", "750.000", "750 kg" },
		{ "F.3", "120.000", "120 t" },
		{ "S.1", "5.000", "5" },
		{ "M", "2,727 mm", "2.727 m" },
		{ "W", "1.200", "1200 l" },
		{ "P.2", "1.500", "1,5 kW" },
		{ "P.2", "96 / 5500", "96 kW" },
		{ "P.2", "96,0 kW/5.500 min-1", "96 @ 5500 1/min" },
		{ "U.1", "80/3750", "80 dB(A)" },
		{ "V.8", "5,6 l/100 km", "5.60" },
		{ "P.2", "115 PS", "115ps" },
		{ "G", "1.395E+03", "1395.0" },
		{ "V.3", "3,6e-2", "36 mg/km" },
	};

	check(pairs, VRX_COUNT(pairs), true);
}

TEST(other_numbers_differ)
{
	static const struct pair pairs[] = {
		{ "P.2", "9.6 / 5500", "96 / 5500" },
		{ "P.2", "96 / 5500", "96 / 6000" },
		{ "P.2", "96 / 5500", "965500" },
		{ "P.2", "96 / 5500", "97 kW" },
		{ "P.2", "96 / 110", "96" },
		{ "P.2", "9.6 PS", "96 PS" },
		{ "P.2", "96.000", "96000" },
		{ "P.1", "1,598", "1599" },
		{ "P.1", "1,598", "15.98" },
		{ "G", "2.000", "2" },
		{ "G", "-5", "5" },
		{ "F.1", "1850/1900", "1850" },
		{ "V.1", "1.234", "1234" },
		{ "S.1", "5.000", "5000" },
		{ "S.1", "five", "7" },
	};

	check(pairs, VRX_COUNT(pairs), false);
}

TEST(dates_agree_as_far_as_both_are_known)
{
	static const struct pair same[] = {
		{ "B", "1971", "1971-12-31" }, { "B", "1974-06", "1974-06-30" },
		{ "B", "19710000", "1971-03" }, { "I", "19740600", "1974-06-01" },
		{ "B", "13.05.2019", "2019-05-13" }, { "X", "05/2027", "2027-05-31" },
	}, other[] = {
		{ "B", "1971", "1972-01-01" }, { "B", "1974-06", "1974-07-01" },
		{ "B", "1974-06", "1975-06" }, { "B", "2019-05-13", "2019-05-14" },
		{ "H", "1.11.2027", "11.1.2027" },
	};

	check(same, VRX_COUNT(same), true);
	check(other, VRX_COUNT(other), false);
}

TEST(no_day_is_invented)
{
	static const char *const cases[][2] = {
		{ "19710000", "1971" },
		{ "1971", "1971" },
		{ "1971-00-00", "1971" },
		{ "00.00.1971", "1971" },
		{ "00001971", "1971" },
		{ "19740600", "1974-06" },
		{ "1974-06", "1974-06" },
		{ "06/1974", "1974-06" },
		{ "00061974", "1974-06" },
		{ "00.06.1974", "1974-06" },
		{ "06/00/1974", "1974-06" },
		{ "Juni 1974", "1974-06" },
		{ "1974-06-00 00:00:00", "1974-06" },
		{ "13052019", "2019-05-13" },
		{ "0", "" },
		{ "20190230", NULL },
		{ "19740005", NULL },
		{ "1974-13", NULL },
		{ "4711", NULL },
		{ "197406", NULL },
		{ "02012020", NULL },
		{ "before 1974", NULL },
	};

	for (size_t i = 0; i < VRX_COUNT(cases); i++) {
		struct vrx_span text = vrx_str(cases[i][0]);
		struct vrx_date_text room;
		struct vrx_error err;
		bool ok = vrx_field_tidy(vrx_field_by_key(1, "B"), &text, &room, &err);

		if (ok != (cases[i][1] != NULL) ||
		    (ok && !vrx_span_equal(text, vrx_str(cases[i][1]))))
			fail_msg("%s gives %.*s", cases[i][0], VRX_SPAN_ARGS(text));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_placeholder_contradicts_nothing),
		cmocka_unit_test(names_and_codes_that_look_like_placeholders_are_values),
		cmocka_unit_test(numbers_agree_in_any_spelling),
		cmocka_unit_test(other_numbers_differ),
		cmocka_unit_test(dates_agree_as_far_as_both_are_known),
		cmocka_unit_test(no_day_is_invented),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
