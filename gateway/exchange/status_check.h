/* The status requests of one case, under way together. */
#ifndef EXCHANGE_STATUS_CHECK_H
#define EXCHANGE_STATUS_CHECK_H

#include "exchange/ask.h"

/* Start it as { 0 } with `done` and `context`, and call status_check_free at the end. */
struct status_check {
	void (*done)(void *context, const struct problem *problem); /* ours, or NULL */
	void *context;

	int asked, waiting;
	int64_t asked_at;
	struct question questions[2];
	struct vrx_buf part2; /* as it was when it was asked about */
};

/* The step is not needed after this call. `done` is called exactly once, perhaps at once. */
void status_check_begin(struct status_check *check, struct gateway *gateway, struct step *step,
                        enum patience patience);

/* Lets the case take what came. Gives NULL, or why there is no whole answer. */
const char *status_check_apply(const struct status_check *check, struct step *step);

void status_check_free(struct status_check *check);

#endif
