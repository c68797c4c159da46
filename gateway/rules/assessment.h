/*
 * What the vehicles with a case's VIN mean for the case. The new state has them from a status
 * response and the former state from its own register, and both judge them here.
 */
#ifndef RULES_ASSESSMENT_H
#define RULES_ASSESSMENT_H

#include "register/identity.h"
#include "rules/found_holds.h"

/* Start it as { 0 }, perhaps with `excused`. Call found_holds_free on `found` afterwards. */
struct assessment {
	struct holds excused; /* signals that are no hold on the certificate's own vehicle */

	size_t best, equals; /* the first of those that fit best, and how many fit as well */
	bool contradicted;   /* even the best is, by its plate or number, another vehicle */
	enum knowledge part2_issued;
	struct vrx_items differs; /* in the step's arena */
	struct found_holds found; /* without what follows from `differs` */
};

struct identity identity_of_case(const struct step *step);

void assess(struct step *step, const struct vrx_vehicle_status *vehicles, size_t count,
            struct assessment *result);

/* Adds a key to `differs`, once. */
void assessment_add_difference(struct step *step, struct assessment *a, const char *key);

/* The hold that follows from one key; and those from all of `differs`, added to `found`. */
enum hold difference_hold(const char *key);
void assessment_hold_differences(struct assessment *a);

#endif
