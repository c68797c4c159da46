/* What the gateway does unasked: status checks, deadlines, heartbeats, sealing and tidying up. */
#ifndef EXCHANGE_SCHEDULER_H
#define EXCHANGE_SCHEDULER_H

#include "evidence/eraser.h"
#include "evidence/sealer.h"
#include "exchange/gateway.h"
#include "exchange/matcher.h"
#include "exchange/notifier.h"

/* Several processes may do the same work: each is safe to repeat. */
struct scheduler {
	struct gateway *gateway;
	struct sealer sealer;
	struct eraser eraser;
	struct matcher matcher;
	struct notifier notifier;
	int64_t seconds;
	int case_work; /* under way */
	bool finding_cases, finding_peers;
	bool pinging[MAX_STATES];
};

void scheduler_begin(struct scheduler *scheduler, struct gateway *gateway);

/* Call it once a second. */
void scheduler_tick(struct scheduler *scheduler);

#endif
