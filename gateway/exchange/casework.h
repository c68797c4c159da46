/* What is done to a case from our own side: opening it, a clerk's action, a status check. */
#ifndef EXCHANGE_CASEWORK_H
#define EXCHANGE_CASEWORK_H

#include "exchange/ask.h"
#include "exchange/change.h"
#include "rules/actions.h"
#include "runtime/system.h"
#include "store/journal.h"

/* All of it is borrowed until `done`. */
struct case_order {
	const char *case_id; /* NULL to open a case */
	const struct action *action;
	json_t *body;
	const char *user;             /* NULL for the gateway itself */
	const struct remembered *key; /* or NULL */

	/* With a problem, or with the case as JSON. Called exactly once, perhaps at once. */
	void (*done)(void *context, const struct problem *problem, const char *id,
	             struct vrx_span view);
	void *context;
	bool is_trial; /* nothing is saved. Only for a record, which asks nobody */
};

void casework(struct gateway *gateway, const struct case_order *order);

#endif
