/* A case: one vehicle's move from the former state to the new one, as one of them sees it. */
#ifndef RULES_CASE_H
#define RULES_CASE_H

#include "rules/holds.h"
#include "runtime/json.h"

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

/* What the clerk says. */
enum part2 {
	PART2_MISSING,
	PART2_PRESENTED,
	PART2_NOT_ISSUED,
	PART2_COUNT,
};

/* What the former register says. */
enum knowledge {
	UNKNOWN,
	KNOWN_NO,
	KNOWN_YES,
	KNOWLEDGE_COUNT,
};

extern const char *const side_names[SIDE_COUNT];
extern const char *const state_names[STATE_COUNT];
extern const char *const confirmation_names[CONFIRMATION_COUNT];
extern const char *const part2_names[PART2_COUNT];

/* Texts are borrowed, from the row that was loaded or from the request. Instants are in ms. */
struct case_file {
	const char *id, *peer;
	int64_t version; /* 0 until it is first saved */
	enum side role;
	enum state state;
	enum confirmation confirmation;
	enum part2 part2;
	enum knowledge part2_issued;

	const char *vin, *plate, *document;
	const char *vehicle; /* in the former state, its id in the register */
	const char *applicant, *new_plate, *tracking;

	unsigned holds, overridden; /* bits of enum hold */
	vrx_date withdrawn_on, notified_on, notify_by, request_return_by, keep_until;
	vrx_date return_requested_on, returned_on;
	bool closed_when_asked; /* to return the certificate */
	int warnings;           /* bits: the deadlines that have been warned of */
	int failed_checks;      /* of the status, in a row */
	int64_t created_at, checked_at, check_at, finished_at;

	/* Arrays that the case owns. */
	json_t *parts, *differs, *history;
	json_t *hold_notes; /* an object: what a hold has to tell of this case, by its name */
};

/* Start a case as { 0 }, and call case_free afterwards, also on failure. */
VRX_MUST_USE bool case_create(struct case_file *c);
VRX_MUST_USE bool case_from_row(struct case_file *c, json_t *row);
void case_free(struct case_file *c);

/* The stored members alone. */
json_t *case_to_row(const struct case_file *c);

#endif
