/* What an action can be given: the members of its body, and the options of `vrx case`. */
#ifndef RULES_MEMBERS_H
#define RULES_MEMBERS_H

#include "rules/arguments.h"
#include "rules/step.h"

enum member_type {
	SHORT_TEXT,
	LONG_TEXT,
	TEXTS, /* a list of long ones, or one */
	DAY,   /* not in the future; today if it is optional and not given */
	SWITCH,
	YES_OR_NO,
	ONE_OF, /* the words of its option's value, which has bars between them */
	SIGNAL_NAMES,
	HOLD_NAMES, /* all holds if it is not given */
	PART2_CARD,
	PART2_FIELDS,
};

/* clang-format off */

/* The enumerator, the name, the type, the option with its value in the help, and the label. */
#define MEMBERS(X) \
	X(REASON, reason, LONG_TEXT, "reason", "TEXT...", "Reason") \
	X(REASONS, reasons, TEXTS, "reason", "TEXT...", "Reason") \
	X(HOLDS, holds, HOLD_NAMES, "hold", "HOLD...", "The holds that you saw") \
	X(NEW_PLATE, new_plate, SHORT_TEXT, "new-plate", "PLATE", "New plate") \
	X(DATE, date, DAY, "date", "DATE", "Date") \
	X(TRACKING, tracking, SHORT_TEXT, "tracking", "NUMBER", "Tracking number") \
	X(VEHICLE, vehicle, SHORT_TEXT, "vehicle", "ID", "The register's id of the vehicle") \
	X(FORCE, force, SWITCH, "force", NULL, "Even if neither VIN, plate nor document number agrees") \
	X(PART2_CARD, part2_card, PART2_CARD, "part2-card", "CARD", "Part II as a card") \
	X(PART2_FIELDS, part2_fields, PART2_FIELDS, "part2-field", "CODE=TEXT...", "Part II on paper") \
	X(REFERENCE, reference, SHORT_TEXT, "reference", "TEXT", "Reference of the letter or query") \
	X(RESULT, result, ONE_OF, "result", "found|not-found", "The vehicle was") \
	X(SIGNALS, signals, SIGNAL_NAMES, "signal", "SIGNAL...", "Signals") \
	X(PART2_ISSUED, part2_issued, YES_OR_NO, "part2-issued", "yes|no", "Part II was issued") \
	X(DECISION, decision, ONE_OF, "decision", "granted|refused", "The confirmation was") \
	X(PART2, part2, ONE_OF, "part2", "presented|missing|not-issued", "The notice says of Part II")

#define VALUE_OF_SHORT_TEXT   const char *
#define VALUE_OF_LONG_TEXT    const char *
#define VALUE_OF_TEXTS        struct vrx_items
#define VALUE_OF_DAY          vrx_date
#define VALUE_OF_SWITCH       bool
#define VALUE_OF_YES_OR_NO    enum knowledge
#define VALUE_OF_ONE_OF       const char *
#define VALUE_OF_SIGNAL_NAMES struct signals
#define VALUE_OF_HOLD_NAMES   struct holds
#define VALUE_OF_PART2_CARD   json_t *
#define VALUE_OF_PART2_FIELDS json_t *

#define AS_ENUMERATOR(id, name, type, option, value, label) MEMBER_##id,
#define AS_VALUE(id, name, type, option, value, label) VALUE_OF_##type name;

enum member {
	NO_MEMBER,
	MEMBERS(AS_ENUMERATOR)
	MEMBER_END,
};

/* Those that the action takes, checked. They borrow from the body and from the step. */
struct arguments {
	MEMBERS(AS_VALUE)
};

/* clang-format on */

struct member_kind {
	const char *name;
	enum member_type type;
	size_t offset; /* in struct arguments */
	const char *option, *option_value;
	const char *label;
};

/* From NO_MEMBER + 1 on. */
extern const struct member_kind member_kinds[MEMBER_END];

/* The words that a member of the type ONE_OF may be. */
json_t *member_choices(const struct member_kind *kind);

/* A member that no action has is refused: it may be a misspelt one that would have mattered. */
VRX_MUST_USE bool members_are_known(json_t *body, struct problem *problem);

VRX_MUST_USE bool member_read(struct step *step, const json_t *body, enum member member,
                              enum need need, struct arguments *into, struct problem *problem);

#endif
