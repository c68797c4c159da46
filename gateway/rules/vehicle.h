/* A vehicle of the national register, read from its row. */
#ifndef RULES_VEHICLE_H
#define RULES_VEHICLE_H

#include <vrx/certificate.h>

#include "runtime/json.h"

struct vehicle {
	struct vrx_contents contents; /* any C.5-C.8 among its fields count as a first update */
	struct vrx_fields current;
	unsigned signals; /* bits of enum hold, with `exported` if a notice has marked it */
};

/* Call vehicle_free afterwards, also on failure. */
VRX_MUST_USE bool vehicle_read(struct vehicle *vehicle, const json_t *row, struct vrx_error *err);
void vehicle_free(struct vehicle *vehicle);

unsigned vehicle_signals(const json_t *row);

/* The fields as issued and the updates' last word, in one object. */
json_t *vehicle_flat(const struct vehicle *vehicle);

/* The vehicle as the API shows it. */
json_t *vehicle_view(const json_t *row);

#endif
