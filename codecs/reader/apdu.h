/* The commands of ISO/IEC 7816-4 that reading needs. */
#ifndef READER_APDU_H
#define READER_APDU_H

#include <vrx/reader.h>

enum status_word {
	SW_OK = 0x9000,
	SW_END_OF_FILE = 0x6282,
	SW_WRONG_LENGTH = 0x6700,
	SW_NOT_FOUND = 0x6A82,
	SW_BEYOND_END = 0x6B00,
};

/* Start it as { chip, err }. Each command is false only if the transport has failed. */
struct dialogue {
	const struct vrx_chip *chip;
	struct vrx_error *err;
	struct vrx_buf data; /* of the last answer */
	unsigned status;
};

/* With `answer`, P2 is 00 and there is an Le; otherwise P2 is 0C. */
VRX_MUST_USE bool apdu_select_application(struct dialogue *d, const char *hex, bool answer);
VRX_MUST_USE bool apdu_select_file(struct dialogue *d, uint16_t id);

/* `length` is 1 to 256. */
VRX_MUST_USE bool apdu_read_binary(struct dialogue *d, size_t offset, size_t length);
VRX_MUST_USE bool apdu_internal_authenticate(struct dialogue *d);

#endif
