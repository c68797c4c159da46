/*
 * A record is the columns of a struct, listed once. For this folder alone.
 *
 *   #define USER_ROW(FIRST, AND, AS, T) \
 *           FIRST(T, name, TEXT) AND(T, role, CHOICE(role_names)) AS(T, age, NUMBER, "now() -
 * born") RECORD(user_row, USER_ROW);
 *
 * COLUMNS_OF(USER_ROW) is then its select list. A kind that does not fit its member does not
 * compile. Rows travel as JSON, so that one value can nest them, and a column that is unknown,
 * missing or of another type is an error.
 */
#ifndef STORE_RECORD_H
#define STORE_RECORD_H

#include "store/db.h"

enum value_kind {
	VALUE_TEXT,
	VALUE_INT,
	VALUE_NUMBER,
	VALUE_REAL,
	VALUE_FLAG,
	VALUE_KNOWLEDGE,
	VALUE_DATE,
	VALUE_INSTANT,
	VALUE_CHOICE,
	VALUE_HOLDS,
	VALUE_SIGNALS,
	VALUE_JSON,
	VALUE_ROW,
	VALUE_ROWS,
};

struct record_column {
	const char *name;
	size_t offset;
	enum value_kind kind;
	bool nullable; /* NULL then reads as zero, or for a real as NaN */
	const char *const *choices;
	size_t choice_count;
	const struct record *record;
};

struct record {
	const char *name;
	size_t size;
	const struct record_column *columns;
	size_t count;
};

/* clang-format off */

/* Each kind: the member's type, and how it is read. */
#define TYPE_TEXT            const char *
#define READ_TEXT            .kind = VALUE_TEXT
#define TYPE_TEXT_OR_NULL    const char *
#define READ_TEXT_OR_NULL    .kind = VALUE_TEXT, .nullable = true
#define TYPE_INT             int
#define READ_INT             .kind = VALUE_INT
#define TYPE_NUMBER          int64_t
#define READ_NUMBER          .kind = VALUE_NUMBER
#define TYPE_REAL            double
#define READ_REAL            .kind = VALUE_REAL, .nullable = true
#define TYPE_FLAG            bool
#define READ_FLAG            .kind = VALUE_FLAG
#define TYPE_KNOWLEDGE       enum knowledge
#define READ_KNOWLEDGE       .kind = VALUE_KNOWLEDGE, .nullable = true
#define TYPE_DATE            vrx_date
#define READ_DATE            .kind = VALUE_DATE, .nullable = true
#define TYPE_INSTANT         int64_t
#define READ_INSTANT         .kind = VALUE_INSTANT, .nullable = true
#define TYPE_CHOICE(names)   unsigned
#define READ_CHOICE(names)   .kind = VALUE_CHOICE, .choices = (names), .choice_count = VRX_COUNT(names)
#define TYPE_LATE_CHOICE(names) unsigned /* a column that was added later: NULL is the first */
#define READ_LATE_CHOICE(names) READ_CHOICE(names), .nullable = true
#define TYPE_HOLDS           struct holds
#define READ_HOLDS           .kind = VALUE_HOLDS
#define TYPE_SIGNALS         struct signals
#define READ_SIGNALS         .kind = VALUE_SIGNALS
#define TYPE_JSON            json_t *
#define READ_JSON            .kind = VALUE_JSON, .nullable = true
#define TYPE_ROW(type)       struct type *
#define READ_ROW(type)       .kind = VALUE_ROW, .nullable = true, .record = &type##_record
#define TYPE_ROWS(type)      struct type##_list
#define READ_ROWS(type)      .kind = VALUE_ROWS, .nullable = true, .record = &type##_record

#define DESCRIBE(T, member, kind) \
	{ #member, _Generic(((T *)0)->member, TYPE_##kind: offsetof(T, member)), READ_##kind },
#define DESCRIBE_AS(T, member, kind, sql) \
	{ #member, _Generic(((T *)0)->member, TYPE_##kind: offsetof(T, member)), READ_##kind },

#define RECORD(type, COLUMNS) \
	static const struct record_column type##_columns[] = { \
		COLUMNS(DESCRIBE, DESCRIBE, DESCRIBE_AS, struct type) \
	}; \
	static const struct record type##_record = { \
		#type, sizeof(struct type), type##_columns, VRX_COUNT(type##_columns) \
	}

#define SELECT_FIRST(T, member, kind) #member
#define SELECT_AND(T, member, kind) ", " #member
#define SELECT_AS(T, member, kind, sql) ", " sql " AS " #member
#define COLUMNS_OF(COLUMNS) COLUMNS(SELECT_FIRST, SELECT_AND, SELECT_AS, )

/* The value of a query, as one row or NULL, and as all its rows or NULL. `rest` begins with FROM. */
#define ONE_ROW(COLUMNS, rest) "(SELECT row_to_json(r) FROM (SELECT " COLUMNS_OF(COLUMNS) " " rest ") r)"
#define ALL_ROWS(COLUMNS, rest) "(SELECT json_agg(r) FROM (SELECT " COLUMNS_OF(COLUMNS) " " rest ") r)"

/* Defines read_TYPE. If the result has no value, the struct is zero and so is the storage's JSON. */
#define READER(type) \
	bool read_##type(const struct db_result *result, struct type *row, struct storage *storage, \
	                 struct problem *problem) \
	{ \
		return record_read(&type##_record, result, row, storage, problem); \
	} \
	struct type

/* clang-format on */

VRX_MUST_USE bool record_read(const struct record *record, const struct db_result *result,
                              void *row, struct storage *storage, struct problem *problem);

/* For commands: runs the transaction as txn_wait does, and reads its value. */
VRX_MUST_USE bool record_wait(const struct record *record, struct txn *txn, void *row,
                              struct storage *storage, struct vrx_error *err);

/* For jsonb_populate_record. Only a record without nested rows can be written. */
json_t *record_to_json(const struct record *record, const void *row);

#endif
