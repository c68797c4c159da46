/* A saved card: certificate XML, JSON, or one data file in any armour. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct vrx_encode_options options = { .transliterate = size % 2, .today = 20260101 };
	struct vrx_buf utf8 = { 0 };
	struct examined x = { 0 };
	struct vrx_error err;

	if (vrx_read_card(&x.card, (struct vrx_span){ data, size }, NULL, &options, &err))
		exercise(&x);
	else
		require(x.card.count == 0 && vrx_is_utf8(vrx_str(err.message)));
	if (vrx_xml_to_utf8(&utf8, (struct vrx_span){ data, size }, NULL, &err))
		require(vrx_is_utf8(vrx_buf_span(&utf8)));
	vrx_buf_free(&utf8);
	return 0;
}
