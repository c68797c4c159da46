/*
 * A pool of asynchronous connections to PostgreSQL.
 *
 * Work comes as transactions. The other headers of this folder add statements to one, and txn_run
 * sends them in a single round trip. The transaction's value is that of its last statement.
 */
#ifndef STORE_DB_H
#define STORE_DB_H

#include <event2/event.h>

#include "runtime/json.h"
#include "runtime/list.h"
#include "runtime/problem.h"

enum db_status {
	DB_OK,
	DB_CONFLICT,    /* somebody else came first: load again and retry */
	DB_REPEATED,    /* the Idempotency-Key has been used meanwhile */
	DB_UNAVAILABLE, /* whether it was committed is unknown */
	DB_FAILED,
};

struct db_result {
	enum db_status status;
	struct vrx_span value; /* its ptr is NULL for no row and for NULL */
	const char *reason;    /* safe to log */
};

typedef void db_handler(void *context, const struct db_result *result);

struct db_options {
	const char *conninfo;
	int connections;
	int timeout_seconds; /* for a transaction */
	bool read_only;      /* a standby will do */

	/* Called when peers or users have changed. May be NULL. */
	void (*on_directory_change)(void *context);
	void *context;
};

struct db;
struct txn;

/* Connects when there is work, and again whenever a connection is lost. */
VRX_MUST_USE struct db *db_new(struct event_base *base, const struct db_options *options,
                               struct vrx_error *err);
bool db_is_busy(const struct db *db);

/* Fails all work under way, and all that follows. */
void db_abort(struct db *db);

/* No work may be under way. */
void db_free(struct db *db);

/* NULL if memory ran out; the other functions take that, and txn_run then reports it at once. */
struct txn *txn_new(struct db *db);

/*
 * The same, for short work that finds its rows by key. It may share one commit with others that
 * wait beside it. If any of them fails, or waits for a lock, each is run again alone.
 */
struct txn *txn_new_brief(struct db *db);

/* Consumes the transaction. `done` is called exactly once, and may be NULL. */
void txn_run(struct txn *txn, db_handler *done, void *context);

/* Frees a transaction that is not to be run. */
void txn_discard(struct txn *txn);

/*
 * For commands: runs the event loop until the end. `value` may be NULL, and is JSON's null for
 * none. A conflict is VRX_MALFORMED, for the caller to put into words; any other failure is
 * VRX_DEVICE.
 */
VRX_MUST_USE bool txn_wait(struct txn *txn, json_t **value, struct vrx_error *err);

/* The value as JSON, for a document that is passed on; NULL if there is none. Rows have readers. */
json_t *db_json(const struct db_result *result);

/* False, with the answer for a caller, unless the status is DB_OK. */
VRX_MUST_USE bool db_succeeded(const struct db_result *result, struct problem *problem);

/* What the rows of a result lie in. Start it as { 0 }. Reading into it again frees the rows before.
 */
struct storage {
	json_t *json; /* NULL if the result had no value */
	struct vrx_arena arena;
};

void storage_free(struct storage *storage);

/* Declares read_TYPE, which checks the result as db_succeeded does, and reads its value. */
#define DECLARE_READER(type)                                                                       \
	VRX_MUST_USE bool read_##type(const struct db_result *result, struct type *row,            \
	                              struct storage *storage, struct problem *problem)

#endif
