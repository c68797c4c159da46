/* Matches the notices that came while the live register could not be asked. */
#ifndef EXCHANGE_MATCHER_H
#define EXCHANGE_MATCHER_H

#include "exchange/gateway.h"
#include "runtime/system.h"

/* Start it with the gateway alone. */
struct matcher {
	struct gateway *gateway;
	struct id last; /* it goes round, so that no notice stands in the way of the others */
	int under_way, matched;
	int pause, rest; /* in seconds: after the last failure, and what is left of that */
};

/* Call it once a second. */
void matcher_tick(struct matcher *matcher);

#endif
