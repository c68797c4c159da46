/* Two spellings that certificate XML has for bytes which XML cannot hold. */
#ifndef FORMATS_XML_STAND_INS_H
#define FORMATS_XML_STAND_INS_H

#include <vrx/bytes.h>

/* Padding as runs of a byte: "00x120 FFx3". */
void padding_write(struct vrx_buf *out, struct vrx_span padding);
VRX_MUST_USE bool padding_read(struct vrx_buf *out, const char *text);

/*
 * Control characters as Unicode's Control Pictures, U+2400 to U+2421. Line ends count, so that a
 * real one in a document is known to be layout. So does a text of blanks alone, which an editor
 * might drop.
 */
bool pictures_needed(struct vrx_span text);

/* False if the text has such a picture of its own, which would not come back as it was. */
VRX_MUST_USE bool pictures_write(struct vrx_buf *out, struct vrx_span text);
void pictures_read(struct vrx_buf *out, struct vrx_span text);

#endif
