/* What the gateway does unasked: status checks, deadlines, heartbeats, sealing and tidying up. */
#ifndef EXCHANGE_CHORES_H
#define EXCHANGE_CHORES_H

#include "evidence/keeper.h"
#include "exchange/gateway.h"

/* Several processes may do the same chores: each is safe to repeat. */
struct chores {
	struct gateway *gateway;
	struct keeper keeper;
	int64_t seconds;
	int case_work; /* under way */
	bool finding_cases, finding_peers;
	bool pinging[MAX_STATES];
};

void chores_begin(struct chores *chores, struct gateway *gateway);

/* Call it once a second. */
void chores_tick(struct chores *chores);

#endif
