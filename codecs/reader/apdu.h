/* The commands of ISO/IEC 7816-4 that reading needs. */
#ifndef READER_APDU_H
#define READER_APDU_H

#include <vrx/reader.h>

enum status_word {
	SW_OK = 0x9000,
	SW_END_OF_FILE = 0x6282,
	SW_WRONG_LENGTH = 0x6700,
	SW_NOT_FOUND = 0x6A82,
	SW_NO_RECORD = 0x6A83,
	SW_WRONG_PARAMETERS = 0x6A86,
	SW_BEYOND_END = 0x6B00,
};

/* P1 and P2 of SELECT: how a file is named, and what the card is to say about it. */
enum selection {
	SELECT_EF = 0x0204, /* Chapter III.12 B */
	SELECT_EF_QUIETLY = 0x020C,
	SELECT_ANY = 0x0004,
	SELECT_ANY_FOR_FCI = 0x0000,
	SELECT_ANY_QUIETLY = 0x000C,
	SELECT_FROM_MF = 0x0804,
};

enum {
	MAX_NAME_SIZE = 16,
	MAX_STEPS = 3,
	TIMES_ASKED = 3, /* before a "no" is believed */
};

/* The way to an application. With no steps, it leads to the master file. */
struct application {
	char steps[MAX_STEPS][2 * MAX_NAME_SIZE + 1]; /* names in hexadecimal, selected in turn */
	bool answer; /* the last has P2 = 00 and an Le, as the others do; otherwise P2 = 0C */
};

/* Start it as { chip, err }. Each command is false only if the transport has failed. */
struct dialogue {
	const struct vrx_chip *chip;
	struct vrx_error *err;
	struct vrx_buf data; /* of the last answer */
	unsigned status;
	struct application application; /* in which files are looked for */

	/* What the files so far have shown of this chip. */
	bool exact_sizes;
	unsigned ending; /* its status for a read past the end, or 0 */
};

/* Selects d->application. */
VRX_MUST_USE bool apdu_enter(struct dialogue *d);
VRX_MUST_USE bool apdu_select_file(struct dialogue *d, enum selection how, uint16_t id);

/* `number` is 1 to 254. */
VRX_MUST_USE bool apdu_read_record(struct dialogue *d, uint8_t number);

/* `length` is 1 to 256. */
VRX_MUST_USE bool apdu_read_binary(struct dialogue *d, size_t offset, size_t length);
VRX_MUST_USE bool apdu_internal_authenticate(struct dialogue *d);

#endif
