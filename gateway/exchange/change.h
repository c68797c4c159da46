/*
 * The one way to change a case: load it, let the rules decide, and commit in one transaction its
 * new version, the message in or out, and the events. A conflict starts again from the load.
 *
 * A live register is asked once, and the case is then loaded again, as that may have taken a while.
 */
#ifndef EXCHANGE_CHANGE_H
#define EXCHANGE_CHANGE_H

#include "exchange/gateway.h"
#include "exchange/lookup.h"
#include "store/cases.h"

enum decision {
	DECIDED,
	DECLINED,  /* with a problem */
	POSTPONED, /* the caller will call change_run again, or has ended the change */
};

/* Put it first in a struct of your own. `decide` and `record` may each be called several times. */
struct change {
	struct gateway *gateway;
	struct wanted wanted;
	const char *actor;
	enum decision (*decide)(struct change *change, struct problem *problem);

	/* Adds the caller's own statements to the transaction. May be NULL. */
	bool (*record)(struct change *change, struct txn *txn, struct problem *problem);

	/* Called once, with NULL after the commit. It calls change_free. */
	void (*done)(struct change *change, const struct problem *problem);

	struct step step; /* its case has version 0 if none was found */
	struct loaded_case loaded;
	struct storage storage;
	struct lookup lookup; /* in a live register */
	int conflicts;
};

void change_run(struct change *change);
void change_free(struct change *change);

/* Fills in a step from what was loaded, which must outlive it. Call step_free afterwards.
 */
VRX_MUST_USE bool step_load(struct gateway *gateway, struct step *step,
                            const struct loaded_case *loaded);

#endif
