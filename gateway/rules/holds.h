/* What stands in the way of a withdrawal; in the former state, what a clerk should look at. */
#ifndef RULES_HOLDS_H
#define RULES_HOLDS_H

/* The register's signals come first, and are holds under their own names. */
enum hold {
	HOLD_STOLEN,
	HOLD_SCRAPPED,
	HOLD_EXPORTED,
	HOLD_SUSPENDED,
	HOLD_CANCELLED,
	HOLD_CERTIFICATE_STOLEN,
	HOLD_DUPLICATE_ISSUED,

	/* The rest of what the register tells. */
	HOLD_SIGNAL_UNKNOWN,
	HOLD_VEHICLE_NOT_FOUND,
	HOLD_VEHICLE_AMBIGUOUS,
	HOLD_DOCUMENT_SUPERSEDED,
	HOLD_DATA_DIFFER,
	HOLD_CONFIRMED_ELSEWHERE,
	HOLD_CLAIMED_TWICE,

	/* What the documents tell. */
	HOLD_CARD_NOT_AUTHENTIC,
	HOLD_PART2_NOT_AUTHENTIC,
	HOLD_PART2_MISMATCH,

	/* What the course of this case and of others tells. */
	HOLD_DUPLICATE_CASE,
	HOLD_CONFIRMATION_REFUSED,
	HOLD_PART2_UNACCOUNTED,
	HOLD_DATE_IMPOSSIBLE,
	HOLD_STATUS_UNUSABLE,

	/* Never stored: they follow from the rest of the case. */
	HOLD_STATUS_UNKNOWN,
	HOLD_STATUS_STALE,
	HOLD_PART2_MISSING,
	HOLD_COUNT,
};

#define BIT(hold) (1U << (hold))
#define SIGNAL_COUNT HOLD_SIGNAL_UNKNOWN
#define SIGNAL_LIST                                                                                \
	"stolen, scrapped, exported, suspended, cancelled, certificate-stolen, duplicate-issued"
#define ALL_HOLDS (BIT(HOLD_COUNT) - 1)
#define SIGNAL_HOLDS (BIT(HOLD_VEHICLE_NOT_FOUND) - 1)
#define REGISTER_HOLDS (BIT(HOLD_CARD_NOT_AUTHENTIC) - 1)
#define PART2_HOLDS (BIT(HOLD_PART2_NOT_AUTHENTIC) | BIT(HOLD_PART2_MISMATCH))

extern const char *const hold_names[HOLD_COUNT];
extern const char *const hold_explanations[HOLD_COUNT];

#endif
