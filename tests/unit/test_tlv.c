/* Expected bytes are worked out by hand from ISO/IEC 7816-4, 5.2.2. */
#include <vrx/tlv.h>

#include "unit.h"

TEST(reads_tags_of_one_to_three_bytes)
{
	struct vrx_span in = BYTES("\x9E\x01x\x9F\x33\x02NL\xBF\x87\x00\x00");
	struct vrx_tlv item;

	assert_int_equal(vrx_tlv_next(&in, &item), VRX_TLV_OK);
	assert_int_equal(item.tag, 0x9E);
	assert_int_equal(vrx_tlv_next(&in, &item), VRX_TLV_OK);
	assert_int_equal(item.tag, 0x9F33);
	assert_false(item.constructed);
	assert_memory_equal(item.value.ptr, "NL", 2);
	assert_int_equal(vrx_tlv_next(&in, &item), VRX_TLV_OK);
	assert_int_equal(item.tag, 0xBF8700);
	assert_true(item.constructed);
	assert_int_equal(in.len, 0);
}

TEST(notes_a_length_that_is_longer_than_needed)
{
	struct vrx_span in = BYTES("\x81\x82\x00\x01x");
	struct vrx_tlv item;

	assert_int_equal(vrx_tlv_next(&in, &item), VRX_TLV_OK);
	assert_int_equal(item.length_bytes, 2);
	assert_int_equal(item.value.len, 1);
}

TEST(refuses_bad_input_and_leaves_the_cursor)
{
	const struct {
		struct vrx_span bytes;
		enum vrx_tlv_status status;
	} cases[] = {
		{ BYTES(""), VRX_TLV_TRUNCATED },
		{ BYTES("\x9F"), VRX_TLV_TRUNCATED },
		{ BYTES("\x81"), VRX_TLV_TRUNCATED },
		{ BYTES("\x81\x82\x01"), VRX_TLV_TRUNCATED },
		{ BYTES("\x81\x02x"), VRX_TLV_OVERRUN },
		{ BYTES("\x81\x84\xFF\xFF\xFF\xFFx"), VRX_TLV_OVERRUN },
		{ BYTES("\xA1\x80\x00\x00"), VRX_TLV_BAD_LENGTH },
		{ BYTES("\x81\x85\x00\x00\x00\x00\x00"), VRX_TLV_BAD_LENGTH },
		{ BYTES("\x9F\x81\x81\x81\x01\x00"), VRX_TLV_BAD_TAG },
		{ BYTES("\x00\x00"), VRX_TLV_BAD_TAG },
	};

	for (size_t i = 0; i < VRX_COUNT(cases); i++) {
		struct vrx_span in = cases[i].bytes;
		struct vrx_tlv item;

		assert_int_equal(vrx_tlv_next(&in, &item), cases[i].status);
		assert_int_equal(in.len, cases[i].bytes.len);
	}
}

TEST(writes_the_shortest_length_unless_told_otherwise)
{
	const struct {
		size_t length;
		unsigned length_bytes;
		struct vrx_span header;
	} cases[] = {
		{ 0, 0, BYTES("\x9F\x33\x00") },         { 127, 0, BYTES("\x9F\x33\x7F") },
		{ 128, 0, BYTES("\x9F\x33\x81\x80") },   { 256, 0, BYTES("\x9F\x33\x82\x01\x00") },
		{ 5, 2, BYTES("\x9F\x33\x82\x00\x05") }, { 256, 1, BYTES("\x9F\x33\x82\x01\x00") },
	};

	for (size_t i = 0; i < VRX_COUNT(cases); i++) {
		struct vrx_buf out = { 0 };

		vrx_buf_printf(&out, "%*s", (int)cases[i].length, "");
		vrx_tlv_wrap(&out, 0, 0x9F33, cases[i].length_bytes);
		assert_int_equal(out.len, cases[i].header.len + cases[i].length);
		assert_memory_equal(out.ptr, cases[i].header.ptr, cases[i].header.len);
		vrx_buf_free(&out);
	}
}

TEST(padding_is_not_taken_from_a_value)
{
	assert_int_equal(vrx_tlv_unpadded(BYTES("\x86\x01\x00\x00\xFF\x00")).len, 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_tags_of_one_to_three_bytes),
		cmocka_unit_test(notes_a_length_that_is_longer_than_needed),
		cmocka_unit_test(refuses_bad_input_and_leaves_the_cursor),
		cmocka_unit_test(writes_the_shortest_length_unless_told_otherwise),
		cmocka_unit_test(padding_is_not_taken_from_a_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
