/* Reading a chip by Chapter III.12, through any transport. */
#ifndef VRX_READER_H
#define VRX_READER_H

#include <vrx/card.h>

#define VRX_CHALLENGE_SIZE 8

struct vrx_chip {
	/* Sends one command APDU, and appends the answer with its two status bytes. */
	bool (*transmit)(void *self, struct vrx_span command, struct vrx_buf *answer,
	                 struct vrx_error *err);
	void *self;

	uint8_t challenge[VRX_CHALLENGE_SIZE]; /* fresh random bytes for each reading */
	const uint16_t *more_files;            /* to look for beside the known ones */
	size_t more_file_count;

	/*
	 * Told of a national file that cannot be read whole and is left out, and of any file that
	 * is kept but may be cut. If it is NULL, a cut file or a refused security object is an
	 * error.
	 */
	void (*notice)(void *self, const char *message);
};

/* Whether the chip holds the private key of file 000D, and so is no copy. */
enum vrx_proof {
	VRX_PROOF_NOT_OFFERED,
	VRX_PROOF_PASSED, /* which means something only if the security object protects that file */
	VRX_PROOF_FAILED,
};

/* Fills an empty card, and leaves it empty on failure. Another kind of card is VRX_MALFORMED. */
VRX_MUST_USE bool vrx_read_chip(struct vrx_card *card, const struct vrx_chip *chip,
                                enum vrx_proof *proof, struct vrx_error *err);

#endif
