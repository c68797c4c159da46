/* A ping or status request: answered at once or not at all, and logged before it goes. */
#ifndef EXCHANGE_ASK_H
#define EXCHANGE_ASK_H

#include "exchange/post.h"

/* How long an answer is waited for, in milliseconds. */
enum patience {
	FULL_PATIENCE = 10000,
	COUNTER_PATIENCE = 3000, /* before a withdrawal */
	NO_PATIENCE = 250,       /* for a peer that has just been silent, in case it is back */
};

struct question {
	struct posting posting; /* first; has the peer's answer or failure */
	void (*done)(struct question *question);
	void *context;

	char peer[3], id[37], digest[45];
	enum patience patience;
	int64_t asked_at, answered_at;
	struct problem problem; /* ours, such as the database being away; status 0 if none */
	struct vrx_buf xml;
};

/*
 * The caller sets `done` and `context`. The request is not needed after this call. `done` is called
 * exactly once, perhaps at once; call question_free from then on.
 */
void ask(struct question *question, struct gateway *gateway, const char *peer,
         struct vrx_message *request, enum patience patience);

/* NULL if none came. */
const struct vrx_message *question_answer(const struct question *question);

/* The milliseconds by which the peer's clock is ahead; 0 without an answer. */
int64_t question_skew(const struct question *question);
void question_free(struct question *question);

#endif
