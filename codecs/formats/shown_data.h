/* What every output shows: the data as issued, the history, and what holds now. */
#ifndef FORMATS_SHOWN_DATA_H
#define FORMATS_SHOWN_DATA_H

#include <vrx/report.h>

#include "certificate/model.h"

struct view {
	struct vrx_contents contents;
	struct vrx_fields current; /* C.1 to C.4 alone, after the updates that count */
};

/* Call view_free afterwards, also on failure. */
VRX_MUST_USE bool view_read(struct view *view, const struct vrx_certificate *certificate,
                            const struct vrx_report *report, struct vrx_error *err);
void view_free(struct view *view);

typedef void national_visitor(void *context, uint16_t file, const struct node *node,
                              struct vrx_span text);

/* Calls `visit` with the text of each primitive object that is a state's own, or stray. */
void view_national(const struct vrx_certificate *certificate, national_visitor *visit,
                   void *context, struct vrx_buf *scratch);

#endif
