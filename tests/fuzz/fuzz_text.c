/* What operators save and type: profiles, holidays, anchors, keys, names, numbers and dates. */
#include <vrx/state.h>

#include "fuzz.h"
#include "rules/calendar.h"

static void read_files(struct vrx_span file)
{
	struct vrx_profiles *profiles = vrx_profiles_new();
	struct vrx_trust *trust = vrx_trust_new();
	struct calendar calendar = { 0 };
	struct vrx_trust_item item;
	struct vrx_error err;

	if (!vrx_profiles_add(profiles, file, &err))
		require(strstr(err.message, "line ") != NULL);
	if (calendar_read(&calendar, file, &err))
		require(period_end(&calendar, "DE", 20260101, 2) >= 20260302);
	require(vrx_trust_add(trust, file, &err) == vrx_trust_item(trust, 0, &item));
	vrx_key_free(vrx_key_load(file, file, &err));
	calendar_free(&calendar);
	vrx_trust_free(trust);
	vrx_profiles_free(profiles);
}

static void read_words(struct vrx_span text)
{
	static const char *const keys[] = { "G", "P.1", "P.2", "S.1", "V.7" };
	vrx_date date = vrx_date_parse(text);
	struct vrx_buf word = { 0 };
	int64_t number = 0;
	uint16_t id;

	for (size_t i = 0; i < VRX_COUNT(keys); i++)
		require(vrx_field_number(vrx_field_by_key(1, keys[i]), text, &number) !=
		                VRX_NUMBER_READ ||
		        number >= 0);
	require(date == 0 || vrx_span_equal(vrx_str(vrx_date_format(date).text), text));
	require(!vrx_instant_parse(text, &number) || text.len >= 20);
	vrx_state_by_name(text);
	vrx_buf_add(&word, text);
	require(!vrx_file_id_parse(vrx_buf_text(&word), &id) || text.len >= 3);
	vrx_buf_free(&word);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_files((struct vrx_span){ data, size });
	read_words((struct vrx_span){ data, size });
	return 0;
}
