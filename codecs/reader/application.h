/* Finding the application that holds the certificate. */
#ifndef READER_APPLICATION_H
#define READER_APPLICATION_H

#include "reader/chip_file.h"

/* Leaves the chip in it, and gives what came of its file A. Without one it is VRX_MALFORMED. */
VRX_MUST_USE bool application_find(struct dialogue *d, struct chip_file *file_a);

#endif
