/* Numbers and states as cards spell them. */
#include <vrx/field.h>
#include <vrx/state.h>

#include "unit.h"

TEST(numbers_are_read_in_the_directives_units)
{
	static const struct {
		const char *key, *text;
		enum vrx_number_status status;
		int64_t thousandths;
	} cases[] = {
		{ "G", "1320 kg", VRX_NUMBER_READ, 1320000 },
		{ "G", " 1320KG", VRX_NUMBER_READ, 1320000 },
		{ "G", "12 500 kg", VRX_NUMBER_READ, 12500000 },
		{ "G", "1.320,5", VRX_NUMBER_READ, 1320500 },
		{ "G", "3,500 t", VRX_NUMBER_READ, 3500000 },
		{ "G", "1,320 kg", VRX_NUMBER_AMBIGUOUS, 0 },
		{ "G", "2900 lb", VRX_NUMBER_UNREADABLE, 0 },
		{ "G", "-5", VRX_NUMBER_UNREADABLE, 0 },
		{ "G", "99999999999999999999", VRX_NUMBER_UNREADABLE, 0 },
		{ "G", "n.v.t.", VRX_NUMBER_NONE, 0 },
		{ "P.1", "1498 cm³", VRX_NUMBER_READ, 1498000 },
		{ "P.2", "85,00 kW", VRX_NUMBER_READ, 85000 },
		{ "P.2", "85/4000", VRX_NUMBER_UNREADABLE, 0 },
		{ "P.2", "115 PS", VRX_NUMBER_UNREADABLE, 0 },
		{ "P.4", "4000 min-1", VRX_NUMBER_READ, 4000000 },
		{ "M", "2.727 m", VRX_NUMBER_READ, 2727000 },
		{ "V.1", ".2250 g.km-1", VRX_NUMBER_READ, 225 },
		{ "V.3", "36 mg/km", VRX_NUMBER_READ, 36 },
		{ "V.3", "0.4 g/kWh", VRX_NUMBER_READ, 400 },
		{ "V.6", "0,51 m-1", VRX_NUMBER_READ, 510 },
		{ "V.8", "13.9 l.100 km-1", VRX_NUMBER_READ, 13900 },
		{ "E", "123", VRX_NUMBER_NONE, 0 },
	};

	for (size_t i = 0; i < VRX_COUNT(cases); i++) {
		int64_t millionths = 0;
		enum vrx_number_status status = vrx_field_number(
			vrx_field_by_key(1, cases[i].key), vrx_str(cases[i].text), &millionths);

		if (status != cases[i].status || millionths != cases[i].thousandths * 1000)
			fail_msg("%s gives %d and %lld", cases[i].text, status,
			         (long long)millionths);
	}
}

TEST(each_state_is_known_by_code_mark_and_name)
{
	static const char *const states[][3] = {
		{ "AT", "A", "REPUBLIK OSTERREICH" },
		{ "BE", "B", "België / Belgique / Belgien" },
		{ "BG", "BG", "РЕПУБЛИКА БЪЛГАРИЯ" },
		{ "CY", "CY", "ΚΥΠΡΟΣ" },
		{ "CZ", "CZ", "Ceska republika" },
		{ "DE", "D", "Bundesrepublik Deutschland" },
		{ "DK", "DK", "Danmark" },
		{ "EE", "EST", "Eesti" },
		{ "ES", "E", "ESPANA" },
		{ "FI", "FIN", "Suomi-Finland" },
		{ "FR", "F", "République Française" },
		{ "GR", "GR", "ΕΛΛΗΝΙΚΗ ΔΗΜΟΚΡΑΤΙΑ" },
		{ "HR", "HR", "Hrvatska" },
		{ "HU", "H", "Magyarország" },
		{ "IE", "IRL", "Éire/Ireland" },
		{ "IT", "I", "Italia" },
		{ "LT", "LT", "Lietuva" },
		{ "LU", "L", "Luxembourg" },
		{ "LV", "LV", "Latvija" },
		{ "MT", "M", "Malta" },
		{ "NL", "NL", "Nederland" },
		{ "PL", "PL", "Polska" },
		{ "PT", "P", "Portugal" },
		{ "RO", "RO", "România" },
		{ "SE", "S", "Sverige" },
		{ "SI", "SLO", "Slovenija" },
		{ "SK", "SK", "Slovenská republika" },
		{ "IS", "IS", "Ísland" },
		{ "LI", "FL", "Liechtenstein" },
		{ "NO", "N", "Norge" },
		{ "CH", "CH", "Suisse" },
		{ "RS", "SRB", "Србија" },
		{ "GB", "UK", "United Kingdom" },
	};

	for (size_t i = 0; i < VRX_COUNT(states); i++) {
		const struct vrx_state *known = vrx_state_by_code(states[i][0]);

		assert_non_null(known);
		assert_string_equal(known->mark, states[i][1]);
		for (int by = 0; by < 3; by++)
			assert_ptr_equal(vrx_state_by_name(vrx_str(states[i][by])), known);
	}
	assert_null(vrx_state_at(VRX_COUNT(states)));
	assert_null(vrx_state_by_name(vrx_str("Utopia")));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers_are_read_in_the_directives_units),
		cmocka_unit_test(each_state_is_known_by_code_mark_and_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
