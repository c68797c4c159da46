/* Posts the events to the state's own register, in order and at least once. */
#ifndef EXCHANGE_NOTIFIER_H
#define EXCHANGE_NOTIFIER_H

#include "exchange/gateway.h"
#include "runtime/system.h"

/* Start it with the gateway alone. */
struct notifier {
	struct gateway *gateway;
	bool busy;
	struct id attempt;
	int64_t last; /* the number of the last event in the page under way */
};

/* Call it once a second. It does nothing without a notify_url. */
void notifier_tick(struct notifier *notifier);

/* Signs a page of events and sends it. Unless this fails, `done` is called once, and later. */
VRX_MUST_USE bool notifier_post(struct gateway *gateway, struct vrx_span page,
                                response_handler *done, void *context);

/* Whether the register has taken the page. An error is safe to log. */
VRX_MUST_USE bool notifier_was_heard(const struct response *response, struct vrx_error *err);

#endif
