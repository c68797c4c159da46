/* Adding SQL to a transaction. For this folder alone. */
#ifndef STORE_STATEMENT_H
#define STORE_STATEMENT_H

#include "store/db.h"

/* A constant statement. It is prepared once for each connection, and known by its address. */
struct sql {
	const char *text;
	int parameters; /* -1 if they are not told */
	const char *file;
	int line;
};

/* The linker gathers them all in one section, from which a test prepares each against the schema.
 */
#define KNOWN_SQL(statement, count)                                                                \
	__extension__({                                                                            \
		static const struct sql sql_ = { statement, count, __FILE__, __LINE__ };           \
		static const struct sql *const entry_ __attribute__((used, section("vrx_sql"))) =  \
			&sql_;                                                                     \
		&sql_;                                                                             \
	})

/* The same as a text, for a blocking session. */
#define SQL(statement) KNOWN_SQL(statement, -1)->text

struct parameter {
	enum {
		AS_TEXT,
		AS_KEY,
		AS_NUMBER,
		AS_BYTES,
		AS_JSON,
		AS_NEW_JSON,
	} kind;
	union {
		const char *text;
		int64_t number;
		struct vrx_span bytes;
		const json_t *json;
		json_t *new_json;
	};
};

/* NULL is SQL's NULL, here and for a key, bytes and JSON. */
static inline struct parameter as_text(const char *text)
{
	return (struct parameter){ AS_TEXT, .text = text };
}

/* The look-up key of a VIN, plate or document number. */
static inline struct parameter as_key(const char *text)
{
	return (struct parameter){ AS_KEY, .text = text };
}

static inline struct parameter as_number(int64_t number)
{
	return (struct parameter){ AS_NUMBER, .number = number };
}

static inline struct parameter as_flag(bool flag)
{
	return as_text(flag ? "t" : "f");
}

static inline struct parameter as_bytes(struct vrx_span bytes)
{
	return (struct parameter){ AS_BYTES, .bytes = bytes };
}

static inline struct parameter as_json(const json_t *json)
{
	return (struct parameter){ AS_JSON, .json = json };
}

/* Takes the value. NULL means that memory ran out, and fails the transaction. */
static inline struct parameter as_new_json(json_t *json)
{
	return (struct parameter){ AS_NEW_JSON, .new_json = json };
}

void txn_append(struct txn *txn, const struct sql *sql, const struct parameter *parameters);

/* Adds a statement with its parameters, or with none. Its value must be text, json or bytea. */
#define txn_add(txn, statement, ...)                                                               \
	txn_append(txn, KNOWN_SQL(statement, VRX_COUNT(((struct parameter[]){ __VA_ARGS__ }))),    \
	           (struct parameter[]){ __VA_ARGS__ })
#define txn_add_plain(txn, statement) txn_append(txn, KNOWN_SQL(statement, 0), NULL)

/* SQL that is put together for one request, and so planned for its very values. */
struct query {
	struct vrx_buf sql;
	const char *values[16];
	int count;
};

/* Appends `sql` with a new parameter for each '?' in it. Does nothing if `value` is NULL. */
void query_add(struct query *query, const char *sql, const char *value);

/* Consumes the query. */
void txn_add_query(struct txn *txn, struct query *query);

#endif
