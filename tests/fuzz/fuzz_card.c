/* Card files: TLV, text, Letter C, signatures, certificates and the security object. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct vrx_span in = { data, size }, id;
	struct examined x = { 0 };
	struct vrx_error err;

	while (in.len > 0) {
		struct vrx_span file = next_piece(&in);

		if (vrx_span_take(&file, 2, &id) &&
		    !vrx_card_put(&x.card, (uint16_t)(id.ptr[0] << 8 | id.ptr[1]), file, &err))
			break;
	}
	exercise(&x);
	return 0;
}
