/* A chip whose answers are the input. */
#include <vrx/reader.h>

#include "fuzz.h"

static bool transmit(void *answers, struct vrx_span command, struct vrx_buf *answer,
                     struct vrx_error *err)
{
	require(command.len >= 5);
	if (((struct vrx_span *)answers)->len == 0)
		return vrx_fail(err, VRX_DEVICE, "gone");
	vrx_buf_add(answer, next_piece(answers));
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct vrx_span answers = { data, size };
	struct vrx_chip chip = { .transmit = transmit, .self = &answers };
	struct vrx_card card = { 0 };
	struct vrx_error err;
	enum vrx_proof proof;

	require(vrx_read_chip(&card, &chip, &proof, &err) == vrx_card_get(&card, VRX_FILE_A, NULL));
	vrx_card_free(&card);
	return 0;
}
