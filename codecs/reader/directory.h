/* EF.DIR, in which a card lists its applications (ISO/IEC 7816-4). */
#ifndef READER_DIRECTORY_H
#define READER_DIRECTORY_H

#include "reader/apdu.h"

/* Leaves the application, and appends an object 4F for each one that the card lists. */
VRX_MUST_USE bool directory_read(struct dialogue *d, struct vrx_buf *names);

#endif
