/* What a live register answers to a look-up, as vehicles. */
#ifndef REGISTER_LIVE_ANSWER_H
#define REGISTER_LIVE_ANSWER_H

#include <vrx/identifier.h>

#include "register/vehicle.h"

/* Start it as { 0 }. */
struct live_answer {
	struct vehicle_row_list vehicles;
	json_t *fields; /* an object that owns each vehicle's, by its id */
	struct vrx_arena arena;
};

/* An error is safe to log. Call live_answer_free afterwards, also on failure. */
VRX_MUST_USE bool live_answer_read(struct live_answer *answer, struct vrx_span body,
                                   struct vrx_error *err);

/* Drops the vehicles that were not asked for. It fails rather than leave none, or be in doubt. */
VRX_MUST_USE bool live_answer_narrow(struct live_answer *answer, enum vrx_identifier kind,
                                     const char *sought, struct vrx_error *err);

/* Drops all but the vehicle with this id, and tells whether it is there. */
bool live_answer_pick(struct live_answer *answer, const char *id);

/*
 * At most `most` of the vehicles: first those that fit the certificate, and then those with a
 * signal. If memory runs out, the arena says so.
 */
struct vehicle_row_list live_answer_foremost(struct live_answer *answer, const char *plate,
                                             const char *document, size_t most);

void live_answer_free(struct live_answer *answer);

#endif
