/* What a file's own lengths say about whether all of it is there. */
#ifndef READER_COMPLETENESS_H
#define READER_COMPLETENESS_H

#include <vrx/bytes.h>

enum extent {
	EXTENT_UNKNOWN, /* a raw signature, or a state's own format */
	EXTENT_WHOLE,
	EXTENT_SUSPECT, /* it looks like cut objects, but need not be objects at all */
	EXTENT_CUT,
};

enum extent extent_of(uint16_t id, struct vrx_span file);

#endif
