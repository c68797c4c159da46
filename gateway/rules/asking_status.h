/* The status check of Article 9, as the new state sees it. */
#ifndef RULES_ASKING_STATUS_H
#define RULES_ASKING_STATUS_H

#include "rules/step.h"

/*
 * Fills in the body of the request about Part `number`, which borrows from the step. Part II has a
 * request of its own, as any peer can answer that, and only if it names somebody; else false.
 */
bool case_ask_status(struct step *step, int number, struct vrx_message *request);

/* What came of a request. Without a response or a failure, none was needed. */
struct status_answer {
	const struct vrx_message *response; /* beside a failure: what could be read of it */
	const char *failure;
	bool unusable; /* something came, but no answer that can be relied on */
};

/* For the requests about both parts, made at `asked_at`. Gives a failure, or NULL. */
const char *case_take_status(struct step *step, const struct status_answer answers[2],
                             int64_t asked_at);

#endif
