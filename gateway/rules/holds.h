/* What stands in the way of a withdrawal; in the former state, what a clerk should look at. */
#ifndef RULES_HOLDS_H
#define RULES_HOLDS_H

#include "register/signals.h"

/* In the order in which they are shown. Nothing else depends on it. */
enum hold {
	HOLD_STOLEN,
	HOLD_SCRAPPED,
	HOLD_EXPORTED,
	HOLD_SUSPENDED,
	HOLD_CANCELLED,
	HOLD_CERTIFICATE_STOLEN,
	HOLD_DUPLICATE_ISSUED,
	HOLD_SIGNAL_UNKNOWN,
	HOLD_REGISTER_UNAVAILABLE,
	HOLD_VEHICLE_NOT_FOUND,
	HOLD_VEHICLE_AMBIGUOUS,
	HOLD_DOCUMENT_SUPERSEDED,
	HOLD_DATA_DIFFER,
	HOLD_CONFIRMED_ELSEWHERE,
	HOLD_CLAIMED_TWICE,
	HOLD_CARD_NOT_AUTHENTIC,
	HOLD_PART2_NOT_AUTHENTIC,
	HOLD_PART2_MISMATCH,
	HOLD_DUPLICATE_CASE,
	HOLD_CONFIRMATION_REFUSED,
	HOLD_PART2_UNACCOUNTED,
	HOLD_DATE_IMPOSSIBLE,
	HOLD_STATUS_UNUSABLE,
	HOLD_STATUS_UNKNOWN,
	HOLD_STATUS_STALE,
	HOLD_PART2_MISSING,
	HOLD_COUNT,
};

enum hold_source {
	FROM_SIGNAL,   /* of the former register, under the signal's own name */
	FROM_REGISTER, /* the rest of what that tells */
	FROM_PART1,
	FROM_PART2,
	FROM_CASE, /* the course of this case and of others */
};

struct hold_kind {
	const char *name;
	enum hold_source source;
	const char *explanation;
	const char *by_letter; /* in a case by letter, if that needs other words */
	bool is_final;         /* no clerk can override it */
};

extern const struct hold_kind hold_kinds[HOLD_COUNT];
bool hold_by_name(const char *name, enum hold *hold);

/* A set of them. Start it as { 0 }. */
struct holds {
	uint64_t bits;
};

#define ALL_HOLDS ((struct holds){ UINT64_MAX })

static inline struct holds only(enum hold hold)
{
	return (struct holds){ UINT64_C(1) << hold };
}

static inline struct holds holds_with(struct holds a, struct holds b)
{
	return (struct holds){ a.bits | b.bits };
}

static inline struct holds holds_without(struct holds a, struct holds b)
{
	return (struct holds){ a.bits & ~b.bits };
}

static inline struct holds holds_within(struct holds a, struct holds b)
{
	return (struct holds){ a.bits & b.bits };
}

static inline bool holds_any(struct holds set)
{
	return set.bits != 0;
}

static inline bool holds_has(struct holds set, enum hold hold)
{
	return holds_any(holds_within(set, only(hold)));
}

static inline void holds_add(struct holds *set, enum hold hold)
{
	*set = holds_with(*set, only(hold));
}

static inline void holds_add_if(struct holds *set, enum hold hold, bool condition)
{
	if (condition)
		holds_add(set, hold);
}

static inline void holds_remove(struct holds *set, enum hold hold)
{
	*set = holds_without(*set, only(hold));
}

#define EACH_HOLD(hold, set)                                                                       \
	for (enum hold hold = 0; hold < HOLD_COUNT; hold++)                                        \
		if (holds_has(set, hold))

struct holds holds_from(enum hold_source source);
struct holds holds_overridable(struct holds set);
struct holds holds_of_signals(struct signals signals);

/* False unless it is a list of known names. The set has the known ones all the same. */
bool holds_from_json(const json_t *names, struct holds *set);
json_t *json_of_holds(struct holds set);

#endif
