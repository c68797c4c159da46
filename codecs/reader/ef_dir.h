/* EF.DIR, in which a card lists its applications (ISO/IEC 7816-4). */
#ifndef READER_EF_DIR_H
#define READER_EF_DIR_H

#include "reader/apdu.h"

/* Leaves the application, and appends an object 4F for each one that the card lists. */
VRX_MUST_USE bool ef_dir_read(struct dialogue *d, struct vrx_buf *names);

#endif
