/* What the gateway does unasked: status checks, deadlines, heartbeats and tidying up. */
#ifndef EXCHANGE_CHORES_H
#define EXCHANGE_CHORES_H

#include "exchange/gateway.h"

/* Start it as { gateway }. Several processes may do the same chores: each is safe to repeat. */
struct chores {
	struct gateway *gateway;
	int64_t seconds;
	int case_work; /* under way */
	bool finding_cases, finding_peers;
	bool pinging[MAX_STATES];
};

/* Call it once a second. */
void chores_tick(struct chores *chores);

#endif
