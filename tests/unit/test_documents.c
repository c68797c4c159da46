/* What the readers of documents take and refuse. */
#include <vrx/formats.h>
#include <vrx/tlv.h>

#define ZLIB_CONST
#include <zlib.h>

#include "unit.h"

#define CERTIFICATE(files) "<certificate xmlns='urn:vrx:certificate:1'>" files "</certificate>"
#define FILE_A(objects)                                                                            \
	CERTIFICATE("<file id='D001'><part1-mandatory>" objects "</part1-mandatory></file>")

struct refusal {
	const char *document, *blamed;
};

static void assert_refused(const struct refusal *refusals, size_t count)
{
	for (const struct refusal *r = refusals; r < refusals + count; r++) {
		struct vrx_card card = { 0 };
		struct vrx_error err;

		if (vrx_read_card(&card, vrx_str(r->document), NULL,
		                  &(struct vrx_encode_options){ 0 }, &err))
			fail_msg("taken: %s", r->document);
		assert_contains(err.message, r->blamed);
		assert_int_equal(err.fault, VRX_MALFORMED);
		assert_int_equal(card.count, 0);
	}
}

/* By schema/certificate.xsd, and by X.690 for the tags. */
TEST(xml_that_says_more_than_a_card_can)
{
	static const struct refusal refusals[] = {
		{ FILE_A("<vin><b/></vin>"), "<vin>" },
		{ FILE_A("<vin form='runes'>X</vin>"), "runes" },
		{ FILE_A("<vin tag='8B'>X</vin>"), "<vin>" },
		{ FILE_A("<object>00</object>"), "\"tag\"" },
		{ FILE_A("<object tag='9F'>00</object>"), "\"9F\"" },
		{ FILE_A("<group tag='C9'/>"), "C9 is primitive" },
		{ FILE_A("<packed tag='C9'/>"), "<packed>" },
		{ FILE_A("<packed tag='C9'><gzip>!</gzip></packed>"), "<gzip>" },
		{ FILE_A("<packed tag='C9'><gzip>AAAA</gzip><unpacked/></packed>"), "gzip stream" },
		{ FILE_A("<packed tag='C9'><unpacked>&lt;a></unpacked></packed>"), "<unpacked>" },
		{ CERTIFICATE("<file id='D1'/>"), "<file>" },
		{ CERTIFICATE("<signature id='E001' by='x'/>"), "\"by\"" },
		{ CERTIFICATE("<signature id='E001'>!</signature>"), "<signature>" },
		{ CERTIFICATE("<binary-file id='D001'>cQA=</binary-file>"), "D001" },
		{ CERTIFICATE("<remark/>"), "<remark>" },
		{ "<certificate/>", "urn:vrx:certificate:1" },
		{ "<certificate xmlns='urn:vrx:certificate:1' part='3'/>", "part" },
		{ "<?xml version='1.0' encoding='runes'?><a/>", "runes" },
	};

	assert_refused(refusals, VRX_COUNT(refusals));
}

TEST(json_of_the_wrong_shape)
{
	static const struct refusal refusals[] = {
		{ "{\"card\": []}", "a card is an object" },
		{ "{\"card\": {\"file\": \"cQA=\"}}", "\"file\"" },
		{ "{\"card\": {\"D001\": 7}}", "D001" },
		{ "{\"part\": 3, \"fields\": {}}", "\"part\"" },
		{ "{\"fields\": []}", "\"fields\"" },
		{ "{\"fields\": {\"A\": true}}", "A: " },
		{ "{\"fields\": {\"A\": \"1\", \"a\": \"2\"}}", "A is given twice" },
		{ "{\"fields\": {}, \"remark\": 1}", "\"remark\"" },
		{ "{\"fields\": {}, \"updates\": {}}", "\"updates\"" },
		{ "{\"fields\": {\"A\": \"1\"}, \"updates\": [{\"date\": \"2021-02-29\"}]}",
		  "update 1" },
	};

	assert_refused(refusals, VRX_COUNT(refusals));
}

static void assert_unpacks_to(struct vrx_span packed, const char *expected)
{
	char plain[64] = "";
	z_stream z = { .next_in = packed.ptr,
		       .avail_in = (uInt)packed.len,
		       .next_out = (uint8_t *)plain,
		       .avail_out = sizeof(plain) - 1 };

	assert_int_equal(inflateInit2(&z, 16 + MAX_WBITS), Z_OK);
	assert_int_equal(inflate(&z, Z_FINISH), Z_STREAM_END);
	inflateEnd(&z);
	assert_string_equal(plain, expected);
}

TEST(unpacked_xml_is_packed_as_gzip)
{
	const char *xml = FILE_A("<packed tag='C9'><unpacked> &lt;a/> </unpacked></packed>");
	struct vrx_card card = { 0 };
	struct vrx_span value;
	struct vrx_error err;

	assert_true(vrx_read_xml(&card, vrx_str(xml), &(struct vrx_encode_options){ 0 }, &err));
	assert_true(vrx_card_get(&card, VRX_FILE_A, &value) && vrx_tlv_find(value, 0x71, &value) &&
	            vrx_tlv_find(value, 0xC9, &value));
	assert_unpacks_to(value, "<a/>");
	vrx_card_free(&card);
}

/* ISO 639-1. */
TEST(languages_go_by_their_codes)
{
	enum vrx_language language;

	assert_true(vrx_language_parse("da", &language));
	assert_int_equal(language, VRX_DANISH);
	assert_false(vrx_language_parse("dk", &language));
}

/* X.690, 8.1.2: after a first byte that ends in 1F, each but the last has its high bit set. */
TEST(a_tag_in_hexadecimal_is_one_whole_tag)
{
	static const char *const bad[] = {
		"", "8", "9F3", "9F", "8A8A", "9F87", "8G", "9F87878701"
	};
	uint32_t tag;

	assert_true(vrx_tlv_parse_tag("bf 87 87 01", &tag));
	assert_int_equal(tag, 0xBF878701);
	for (size_t i = 0; i < VRX_COUNT(bad); i++)
		assert_false(vrx_tlv_parse_tag(bad[i], &tag));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(xml_that_says_more_than_a_card_can),
		cmocka_unit_test(json_of_the_wrong_shape),
		cmocka_unit_test(unpacked_xml_is_packed_as_gzip),
		cmocka_unit_test(languages_go_by_their_codes),
		cmocka_unit_test(a_tag_in_hexadecimal_is_one_whole_tag),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
