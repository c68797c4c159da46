/* Reading one file to its end, from a chip that may stumble. */
#ifndef READER_CHIP_FILE_H
#define READER_CHIP_FILE_H

#include "reader/apdu.h"

enum file_outcome {
	FILE_WHOLE,
	FILE_ABSENT,
	FILE_UNSURE,  /* the chip has no more to give, but the file may be cut */
	FILE_CUT,     /* the chip does not give the rest */
	FILE_REFUSED, /* the chip gives none of it */
	FILE_LOST,    /* the chip has left its application, and does not go back */
};

/* Start it as { 0 }, and free `data` afterwards. */
struct chip_file {
	uint16_t id;
	enum file_outcome outcome;
	struct vrx_buf data;
	size_t size;     /* that the chip has announced */
	unsigned status; /* at which the reading stopped */
};

/* False only if the transport has failed. `file` may have been used before. */
VRX_MUST_USE bool chip_file_read(struct dialogue *d, enum selection how, uint16_t id,
                                 struct chip_file *file);

/* Names the file, and says what is wrong with one that is neither whole nor absent. */
void chip_file_explain(const struct chip_file *file, char *message, size_t room);

#endif
