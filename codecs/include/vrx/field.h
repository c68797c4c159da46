/* The field table, and certificate data as a flat list of codes and texts. */
#ifndef VRX_FIELD_H
#define VRX_FIELD_H

#include <vrx/date.h>

enum vrx_type {
	VRX_GROUP,
	VRX_TEXT,
	VRX_NUMBER,    /* text that should be a number, perhaps with a unit */
	VRX_DATE,      /* YYYYMMDD */
	VRX_PERIOD,    /* a date or any text */
	VRX_VERSION,   /* tag 80 */
	VRX_CHARSET,   /* tag 9F37 */
	VRX_OWNERSHIP, /* C.4 and C.8 */
	VRX_BYTES,
	VRX_XML,
	VRX_PACKED_XML, /* with gzip */
};

enum vrx_field_flag {
	VRX_MANDATORY = 1 << 0,
	VRX_MANDATORY_2025 = 1 << 1, /* under the proposal COM(2025) 179 */
	VRX_STRUCTURAL = 1 << 2,     /* no data of the vehicle; the encoder supplies it */
	VRX_REPEATS = 1 << 3,
	VRX_TEXT_SCOPE = 1 << 4,   /* a group whose text is all in one encoding */
	VRX_WHOLE = 1 << 5,        /* a number that has no fraction in its own unit */
	VRX_ALSO_DF = 1 << 6,      /* read with DF as well as 9F for a first byte */
	VRX_IF_AVAILABLE = 1 << 7, /* mandatory in Table 2, but not for every vehicle in II.5 */
};

enum vrx_language {
	VRX_ENGLISH,
	VRX_GERMAN,
	VRX_FRENCH,
	VRX_DANISH,
	VRX_LANGUAGE_COUNT,
};

/* A row of the table. The rows nested in a row follow it, one `depth` deeper. */
struct vrx_field {
	uint8_t depth;    /* 0 for a file */
	uint8_t part;     /* 1 or 2 on a template that belongs to one part, else 0 */
	uint8_t type;     /* enum vrx_type */
	uint8_t flags;    /* enum vrx_field_flag */
	uint32_t tag;     /* for a file, its identifier */
	const char *name; /* of the XML element */
	const char *code; /* the harmonised code, or NULL */
	const char *unit;
	const char *labels[VRX_LANGUAGE_COUNT];
};

/* The rows in turn, then NULL. */
const struct vrx_field *vrx_field_at(size_t index);

/* The key under which a row's text stands in a list: its code or else its name. NULL for none. */
const char *vrx_field_key(const struct vrx_field *field);

/* The row for a key such as "E" or "C.2.1#2" in Part 1 or 2, or NULL. */
const struct vrx_field *vrx_field_by_key(int part, const char *key);

#define VRX_KEY_SIZE 24

/* The same for a key as a person types it, perhaps in lower case or in brackets. Tidies it. */
const struct vrx_field *vrx_field_by_typed_key(int part, const char *typed, char key[VRX_KEY_SIZE]);

/*
 * Checks a typed text, and tidies a date or a C.4. The result may then lie in `room`. A date
 * without a day becomes YYYY or YYYY-MM, and a placeholder for a date becomes empty.
 */
VRX_MUST_USE bool vrx_field_tidy(const struct vrx_field *field, struct vrx_span *text,
                                 struct vrx_date_text *room, struct vrx_error *err);

/* Whether the row belongs to the update file: C.5-C.8, J.1, V.10 and X. */
bool vrx_field_is_update(const struct vrx_field *field);

/* Reads "en", "de", "fr" or "da". */
VRX_MUST_USE bool vrx_language_parse(const char *code, enum vrx_language *language);

enum vrx_number_status {
	VRX_NUMBER_READ,
	VRX_NUMBER_NONE,      /* no digit at all, as in "n.v.t." */
	VRX_NUMBER_AMBIGUOUS, /* "2.265 kg": a fraction or a thousand? */
	VRX_NUMBER_UNREADABLE,
};

/* Reads "120,00 kW" and its like, in millionths of the row's unit. */
enum vrx_number_status vrx_field_number(const struct vrx_field *field, struct vrx_span text,
                                        int64_t *millionths);

/* False for an empty text, and for a placeholder such as "---", "NULL" or "n.v.t.". */
bool vrx_field_has_value(const struct vrx_field *field, struct vrx_span text);

/*
 * Whether two texts say the same: numbers by value, dates as far as both are known, identifiers by
 * vrx_identifier_compare, states in any language, the rest blind to case, accents and blanks.
 * A placeholder contradicts nothing, except in the place of a VIN.
 */
bool vrx_field_agrees(const struct vrx_field *field, struct vrx_span a, struct vrx_span b);

#define VRX_MAX_TYPED_FIELDS 1000

struct vrx_entry {
	char key[VRX_KEY_SIZE];
	const struct vrx_field *field;
	struct vrx_span text; /* UTF-8. A NUL follows it, and a card may put one inside it */
};

/* Start it as { .part = 1 } or { .part = 2 }. */
struct vrx_fields {
	int part;
	size_t count;
	struct vrx_entry *items;
	struct vrx_arena arena;
};

/* Adds what a person typed, tidied. Refuses a key that the part does not have, or has already. */
VRX_MUST_USE bool vrx_fields_add(struct vrx_fields *fields, const char *key, struct vrx_span text,
                                 struct vrx_error *err);

/* Adds text as it is, such as what a card held. Only the key is checked, and not for repeats. */
VRX_MUST_USE bool vrx_fields_append(struct vrx_fields *fields, const char *key,
                                    struct vrx_span text, struct vrx_error *err);

/* The entry with this key, or NULL. */
const struct vrx_entry *vrx_fields_find(const struct vrx_fields *fields, const char *key);

/* Its text, empty if there is none. */
struct vrx_span vrx_fields_text(const struct vrx_fields *fields, const char *key);
void vrx_fields_free(struct vrx_fields *fields);

struct vrx_update {
	unsigned number; /* from 1 */
	vrx_date date;
	struct vrx_fields fields;
};

/* Whether the entry is one of C.1 to C.8. */
static inline bool vrx_entry_is_personal(const struct vrx_entry *entry)
{
	return entry->key[0] == 'C';
}

/*
 * Fills `current` with the fields as they stand after the updates: C.1 to C.4 first, and the
 * latest J.1, V.10 and X added. The update with the latest date replaces the whole group that it
 * touches; one whose texts are all empty removes the group.
 */
VRX_MUST_USE bool vrx_fields_current(const struct vrx_fields *issued,
                                     const struct vrx_update *updates, size_t update_count,
                                     struct vrx_fields *current, struct vrx_error *err);

/* Appends what the updates last said of each group, under the updates' own keys: C.5.1, X. */
VRX_MUST_USE bool vrx_fields_latest(const struct vrx_update *updates, size_t count,
                                    struct vrx_fields *out, struct vrx_error *err);

#endif
