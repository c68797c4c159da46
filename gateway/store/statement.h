/* Adding SQL to a transaction. For this folder alone. */
#ifndef STORE_STATEMENT_H
#define STORE_STATEMENT_H

#include "store/db.h"

/*
 * `sql` must be a constant: it is prepared once for each connection, and known by its address. Its
 * value must be text, json or bytea. `types` has a letter for each parameter:
 *
 *   s  const char *, where NULL is NULL       i  int64_t       b  int, as a boolean
 *   k  the same, folded for look-up           x  struct vrx_span, as bytea
 *   j  const json_t *, where NULL is NULL     J  json_t *, which is released; NULL is a failure
 */
void txn_add(struct txn *txn, const char *sql, const char *types, ...);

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
