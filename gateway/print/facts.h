/* The table in a letter: the vehicle, its certificate, the dates and the reasons. */
#ifndef PRINT_FACTS_H
#define PRINT_FACTS_H

#include "print/letter.h"
#include "print/texts.h"

void facts_write(struct vrx_buf *out, const struct letter *letter, const struct wording *wording);

#endif
