/* The body of a request to open a case. */
#ifndef EXCHANGE_NEW_CASE_H
#define EXCHANGE_NEW_CASE_H

#include "exchange/gateway.h"
#include "rules/actions.h"

struct new_case {
	const char *state; /* the other one */
	enum channel channel;
	const struct action *record; /* of what that state has written, if we are the former one */
};

/* Also fills in the request's parts. */
VRX_MUST_USE bool new_case_read(struct gateway *gateway, struct request_to_act *request,
                                struct new_case *wanted, struct problem *problem);

#endif
