/*
 * What the rows of a list would do to each other. A trial saves nothing, so it judges each row as
 * if it were the only one; a dry run therefore remembers the rows before.
 */
#ifndef CLI_NOTICES_FORECAST_H
#define CLI_NOTICES_FORECAST_H

#include "runtime/json.h"

/* Start it as { 0 }. */
struct forecast {
	void *by_vin; /* a tree of search.h */
	struct vrx_arena arena;
};

enum precedent {
	NO_PRECEDENT,
	SAME_NOTICE,
	SAME_CLAIM, /* another notice for the same vehicle or certificate */
};

/* Holds the case that a trial gave against the earlier ones with this shape of VIN, and notes it.
 */
VRX_MUST_USE bool forecast_add(struct forecast *forecast, struct vrx_span vin_shape,
                               const json_t *view, enum precedent *found, struct vrx_error *err);
void forecast_free(struct forecast *forecast);

#endif
