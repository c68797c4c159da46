/*
 * One step of the procedure. The caller fills in the case and its circumstances; a function of this
 * folder changes the case and notes what else must happen. Nothing here does any of it.
 */
#ifndef RULES_STEP_H
#define RULES_STEP_H

#include <vrx/message.h>

#include "rules/calendar.h"
#include "rules/case.h"
#include "rules/events.h"
#include "runtime/problem.h"

/* A part of the certificate that was handed in, or that a message carries. */
struct part {
	const char *medium; /* "card" or "paper"; NULL if there is no such part */
	enum vrx_verdict verdict;
	char state[3];
	struct vrx_buf xml;
	struct vrx_fields fields; /* after the updates that count */
};

void part_free(struct part *part);

/* Whether it is a card that does not verify. Paper has nothing to verify. */
bool part_is_doubtful(const struct part *part);
bool medium_is_card(const char *medium);
bool part_has_vin(const struct part *part, const char *vin);

enum {
	FIRST_DAY = 19990429, /* of the directive */
	MAX_MATCHES = 50,     /* in a status response */
};

/* The day on which Part I was issued, or else the vehicle first registered, or else FIRST_DAY. */
vrx_date earliest_withdrawal(const struct part *part1);

struct circumstances {
	int64_t now;
	vrx_date today;
	const char *own_state;
	const struct calendar *calendar;
	bool one_part_peer;
	int recorded_status_days; /* for which a status that a clerk has recorded is fresh */
};

struct step {
	struct case_file c;
	struct circumstances at;
	const char *actor;           /* a user, a peer, or NULL for the gateway itself */
	struct part stored_parts[2]; /* absent unless they were loaded */
	struct vehicle_row_list vehicles;
	bool register_unavailable; /* the live one; `vehicles` then tells nothing */
	struct rival_list rivals;
	const char *reference; /* if this step is a clerk's record of what came by other means */

	/* The outcome. */
	bool changed;
	bool out_of_memory;
	const struct part *new_parts[2];
	bool sends;
	struct vrx_message message; /* without its header */
	json_t *events;
	json_t *closed_letters; /* those of the case that no longer wait */
	const char *exported;   /* the vehicle to be marked so */
	bool wants_status;      /* the former state is to be asked, before anything is saved */
	bool claims; /* it holds only if no rival has been confirmed or withdrawn meanwhile */
};

void step_free(struct step *step);

/* False, with a 503, if the live register was needed and is unavailable. */
VRX_MUST_USE bool register_has_answered(const struct step *step, struct problem *problem);

/* Adds to the case's history and raises an event. Takes `detail`, which may be NULL. */
void step_record(struct step *step, enum event_type what, json_t *detail);

/* Begins the message that this step sends. */
struct vrx_message *step_send(struct step *step, enum vrx_message_type type);

/* Notes a part on the case, and has it stored. */
void step_take_part(struct step *step, int number, const struct part *part);

/* Part 1 or 2 as the case now has it. Its medium is NULL if there is none. */
const struct part *step_part(const struct step *step, int number);

/* What a register compares: all of Part I, or the people whom Part II names. */
struct vrx_items step_presented(struct step *step, int number);

/* Text that lasts as long as the step, made fit for a message: NULL if it is blank. */
const char *step_name(struct step *step, struct vrx_span text);
const char *step_date(struct step *step, vrx_date date);

#endif
