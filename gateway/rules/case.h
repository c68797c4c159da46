/* A case: one vehicle's move from the former state to the new one, as one of them sees it. */
#ifndef RULES_CASE_H
#define RULES_CASE_H

#include "register/vehicle.h"
#include "rules/holds.h"

enum side {
	NEW_STATE,
	FORMER_STATE,
	SIDE_COUNT,
};

enum state {
	STATE_OPEN,
	STATE_REJECTED,
	STATE_WITHDRAWN,
	STATE_NOTIFIED,
	STATE_RETURN_REQUESTED,
	STATE_RETURNED,
	STATE_CLOSED,
	STATE_COUNT,
};

enum confirmation {
	CONFIRMATION_NONE,
	CONFIRMATION_PENDING,
	CONFIRMATION_GRANTED,
	CONFIRMATION_REFUSED,
	CONFIRMATION_COUNT,
};

enum channel {
	BY_NETWORK,
	BY_LETTER, /* with a state that runs no vrx */
	CHANNEL_COUNT,
};

/* What the clerk says. */
enum part2 {
	PART2_MISSING,
	PART2_PRESENTED,
	PART2_NOT_ISSUED,
	PART2_UNTOLD, /* by a notice that came as a letter */
	PART2_COUNT,
};

extern const char *const side_names[SIDE_COUNT];
extern const char *const channel_names[CHANNEL_COUNT];
extern const char *const state_names[STATE_COUNT];
extern const char *const confirmation_names[CONFIRMATION_COUNT];
extern const char *const part2_names[PART2_COUNT];
extern const char *const knowledge_names[KNOWLEDGE_COUNT];

/* Texts are borrowed, from the row that was loaded or from the request. Instants are in ms. */
struct case_file {
	const char *id, *peer;
	int64_t version; /* 0 until it is first saved */
	enum side role;
	enum channel channel;
	enum state state;
	enum confirmation confirmation;
	enum part2 part2;
	enum knowledge part2_issued;

	const char *vin, *plate, *document;
	const char *vehicle; /* in the former state, its id in the register */
	const char *applicant, *new_plate, *tracking;

	struct holds holds, overridden;
	vrx_date withdrawn_on, notified_on, notify_by, request_return_by, keep_until;
	vrx_date return_requested_on, returned_on;
	bool closed_when_asked; /* to return the certificate */
	int warnings;           /* bits: the deadlines that have been warned of */
	int failed_checks;      /* of the status, in a row */
	int64_t created_at, checked_at, check_at, finished_at;

	/* Arrays that the case owns. */
	json_t *parts, *differs, *history;
	json_t *letters;    /* [{exchange, type, status}] */
	json_t *hold_notes; /* an object: what a hold has to tell of this case, by its name */

	/* These follow from the rest, and are stored so that they can be searched. step_settle sets
	 * them. */
	const char *vin_key, *plate_key;
	vrx_date wake_on, due;
	bool attention;
};

/* A new case, or a copy of a stored one. Call case_free afterwards, also on failure. */
VRX_MUST_USE bool case_begin(struct case_file *c, const struct case_file *stored);
void case_free(struct case_file *c);

/* Another of our cases with the same VIN, in the same role. */
struct rival {
	const char *id, *peer, *vehicle;
	const char *vin, *plate, *document, *new_plate;
	enum state state;
	enum confirmation confirmation;
	enum channel channel;
	struct holds holds;
	vrx_date withdrawn_on;
	int64_t created_at;
	bool attention, was_refused;
	int64_t claims; /* confirmations and withdrawals, in all the rivals together */
};
LIST_OF(rival);

#endif
