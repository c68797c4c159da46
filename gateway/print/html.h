/* Texts and dates in a page of HTML. */
#ifndef PRINT_HTML_H
#define PRINT_HTML_H

#include "print/texts.h"

/* Appends anybody's text, so that it is no markup and turns nothing round it. Lines are kept. */
void html_text(struct vrx_buf *out, struct vrx_span text);

/* Appends a date with its month in words. */
void html_date(struct vrx_buf *out, vrx_date date, enum vrx_language language);

#endif
