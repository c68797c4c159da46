/* Decoding, checking, encoding, and XML, JSON and text in and out, while memory runs out. */
#include <vrx/text.h>

#include "failing.h"

#define VIN_OBJECT "8A115858584558414D504C4530303030303031" /* XXXEXAMPLE0000001 */

static const struct vrx_encode_options options = { .transliterate = true, .today = 20240101 };

static bool read_saved(const void *saved, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_card card = { 0 };

	start_failing();

	bool ok = vrx_read_card(&card, *(const struct vrx_span *)saved, NULL, &options, err);

	stop_failing();
	assert_true(ok || card.count == 0);
	describe_card(result, &card);
	vrx_card_free(&card);
	return ok;
}

static void check_reading(struct vrx_span saved, const char *expected)
{
	fail_each_allocation(read_saved, &saved, expected);
}

TEST(reading_files)
{
	check_reading(sample("file-a", ""), VIN_OBJECT);
	check_reading(sample("file-a", ".hex"), VIN_OBJECT);
}

TEST(reading_json)
{
	check_reading(sample("authentic", ".json"), VIN_OBJECT);
	check_reading(source_file("schema/examples/part2.json"), VIN_OBJECT);
	check_reading(vrx_str("{\"card\": {\"d001.bin\": \"cQOKAVg=\"}}"), "D001=71038A0158");
	check_reading(vrx_str("{\"fields\": {\"B\": \"2 May 2019\", \"S.1\": 5, \"C.4\": \"B\","
	                      " \"C.1.1\": \"Łoś\", \"I\": \"unknown\", \"X\": \"2026-01-01\"},"
	                      " \"updates\": [{\"fields\": {\"X\": \"1.1.2026\"}}]}"),
	              "82083230313930353032");
	check_reading(vrx_str("{\"fields\": {\"X\": \"none\"},"
	                      " \"updates\": [{\"fields\": {\"X\": \"2026-01-01\"}}]}"),
	              "is not what \"updates\" say");
}

TEST(reading_xml)
{
	check_reading(source_file("schema/examples/part1.xml"), VIN_OBJECT);
	check_reading(vrx_str("<?xml version='1.0' encoding='ISO-8859-1'?><!-- \xE4 --><?a b?>"
	                      "<certificate xmlns='urn:vrx:certificate:1'><file id='D001'>"
	                      "<part1-mandatory><vin>\xE4</vin><packed tag='C9'><unpacked>&lt;a/>"
	                      "</unpacked></packed></part1-mandatory></file></certificate>"),
	              "8A01E4");
}

enum format {
	XML,
	JSON,
	TEXT,
};

struct writing {
	struct vrx_card card;
	enum format format;
};

static bool write_as(enum format format, const struct vrx_certificate *certificate,
                     const struct vrx_report *report, struct vrx_buf *out, struct vrx_error *err)
{
	if (format == TEXT)
		return vrx_write_text(out, certificate, report, VRX_GERMAN, err);
	return (format == XML ? vrx_write_xml : vrx_write_json)(out, certificate, report, err);
}

static bool decode_check_and_write(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	const struct writing *writing = input;
	struct vrx_report report = { .verdict = VRX_UNTRUSTED, .updates_apply = true };

	start_failing();

	struct vrx_profiles *profiles = vrx_profiles_new();
	bool ok = profiles ? vrx_profiles_add(profiles, vrx_str("[NL]\n9F8701 = edition"), err)
	                   : vrx_no_memory(err);
	struct vrx_certificate *certificate = ok ? vrx_decode(&writing->card, profiles, err) : NULL;

	ok = certificate != NULL && vrx_check_rules(certificate, VRX_RULES_2025, &report, err) &&
	     write_as(writing->format, certificate, &report, result, err);
	stop_failing();
	vrx_report_free(&report);
	vrx_certificate_free(certificate);
	vrx_profiles_free(profiles);
	return ok;
}

TEST(decoding_checking_and_writing)
{
	struct writing writing = { 0 };

	read_sample_card(&writing.card, "rich");
	for (writing.format = XML; writing.format <= TEXT; writing.format++)
		fail_each_allocation(decode_check_and_write, &writing, "edition");
	vrx_card_free(&writing.card);
}

TEST(reading_what_was_written)
{
	struct vrx_card card = { 0 };
	struct vrx_buf xml = { 0 }, files = { 0 };
	struct vrx_error err;

	read_sample_card(&card, "rich");

	struct vrx_certificate *certificate = vrx_decode(&card, NULL, &err);

	assert_true(certificate != NULL && vrx_write_xml(&xml, certificate, NULL, &err));
	describe_card(&files, &card);
	check_reading(vrx_buf_span(&xml), vrx_buf_text(&files));
	vrx_certificate_free(certificate);
	vrx_card_free(&card);
	vrx_buf_free(&xml);
	vrx_buf_free(&files);
}

static bool pack_national_xml(const void *saved, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_card card = { 0 };

	assert_true(vrx_card_put(&card, VRX_FILE_A, BYTES("\x71\x03\x8A\x01X"), err));
	start_failing();

	bool ok = vrx_xml_to_utf8(result, vrx_str(saved), NULL, err) &&
	          vrx_encode_national_xml(&card, vrx_buf_span(result), err);

	stop_failing();
	assert_int_equal(card.count, ok ? 2 : 1);
	describe_card(result, &card);
	vrx_card_free(&card);
	return ok;
}

TEST(packing_national_xml)
{
	fail_each_allocation(pack_national_xml,
	                     "<?xml version='1.0' encoding='latin1'?><a>\xE9</a>",
	                     "encoding='UTF-8'?><a>é</a>");
}

static bool compare_parts(const void *texts, struct vrx_buf *result, struct vrx_error *err)
{
	static const char *const keys[] = { "state-name", "A", "B", "D.1", "D.2", "E" };
	struct vrx_fields parts[] = { { .part = 1 }, { .part = 2 } };
	const char *const *text = texts;
	struct vrx_report report = { 0 };
	bool ok = true;

	start_failing();
	for (size_t i = 0; ok && i < 2 * VRX_COUNT(keys); i++)
		ok = vrx_fields_append(&parts[i % 2], keys[i / 2], vrx_str(text[i]), err);

	size_t count = ok ? vrx_compare_parts(&parts[0], &parts[1], &report) : 0;

	stop_failing();
	vrx_buf_printf(result, "%zu differ", count);
	vrx_report_free(&report);
	vrx_fields_free(&parts[0]);
	vrx_fields_free(&parts[1]);
	return ok;
}

TEST(comparing_parts)
{
	/* clang-format off */
	static const char *const texts[] = {
		"OSTERREICH", "Republic of Austria",
		"W-123 AB", "w123ab",
		"2 May 2019", "2019-05-02",
		"Škoda", "SKODA",
		"unknown", "E1",
		"XXXEXAMPLE0000001", "XXXEXAMPLE0000002",
	};
	/* clang-format on */

	fail_each_allocation(compare_parts, texts, "1 differ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reading_files),
		cmocka_unit_test(reading_json),
		cmocka_unit_test(reading_xml),
		cmocka_unit_test(decoding_checking_and_writing),
		cmocka_unit_test(reading_what_was_written),
		cmocka_unit_test(packing_national_xml),
		cmocka_unit_test(comparing_parts),
	};

	hook_allocators(0);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
