/* The queue of transactions, and the connections that take them. */
#include "store/pool.h"

#include <stdlib.h>

#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/connector.h"
#include "store/statement.h"

enum {
	MAX_QUEUED = 10000,
	MAX_GROUP = 16,
	RECONNECT_MICROSECONDS = 250000,
};

static struct txn *dequeue(struct db *db)
{
	struct txn *txn = TAILQ_FIRST(&db->queue);

	TAILQ_REMOVE(&db->queue, txn, link);
	db->queued--;
	return txn;
}

static bool brief_is_next(const struct db *db)
{
	return db->queued > 0 && TAILQ_FIRST(&db->queue)->brief;
}

/*
 * Brief transactions follow a leader of ours, whose settings last until the commit. Without them
 * PostgreSQL would plan most statements anew each time, would read a whole queue that has grown
 * since it was last analysed, and would let one locked row hold up the group.
 */
static struct txn *next_work(struct db *db)
{
	struct txn *leader = brief_is_next(db) ? txn_new(db) : NULL, *last = leader;

	txn_add_plain(
		leader,
		"SELECT set_config('plan_cache_mode', 'force_generic_plan', true),"
		" set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),"
		" set_config('lock_timeout', '50', true)");
	if (leader == NULL || leader->arena.failed) {
		txn_discard(leader);
		return dequeue(db);
	}
	for (int i = 0; i < MAX_GROUP && brief_is_next(db); i++)
		last = last->follower = dequeue(db);
	return leader;
}

void pool_run_alone(struct txn *txn)
{
	PQclear(txn->value);
	txn->value = NULL;
	txn->follower = NULL;
	txn->brief = false;
	TAILQ_INSERT_HEAD(&txn->db->queue, txn, link);
	txn->db->queued++;
}

static void fail_first(struct db *db, const char *reason)
{
	txn_finish(dequeue(db), &(struct db_result){ .status = DB_UNAVAILABLE, .reason = reason });
}

/* Only what is queued now: a handler may queue more, which waits for the next turn. */
static void fail_all(struct db *db, const char *reason)
{
	for (size_t left = db->queued; left > 0; left--)
		fail_first(db, reason);
}

static struct link *closed_link(struct db *db, int *open)
{
	struct link *closed = NULL;

	*open = 0;
	for (int i = db->options.connections - 1; i >= 0; i--) {
		if (db->links[i].conn == NULL)
			closed = &db->links[i];
		else
			++*open;
	}
	return closed;
}

static void on_connected(void *context, PGconn *conn, const char *failure)
{
	struct db *db = context;
	int open;
	struct link *link = closed_link(db, &open);

	db->connecting = false;
	event_active(db->pump, EV_TIMEOUT, 0);
	if (conn != NULL) {
		if (db->down)
			log_warning("database-back");
		db->down = false;
		link_open(link, conn);
		return;
	}
	snprintf(db->failure, sizeof(db->failure), "%s", failure);
	db->next_connect = clock_steady() + RECONNECT_MICROSECONDS;
	if (open == 0 && !db->down)
		log_error("database-away", "reason", failure);
	db->down |= open == 0;
}

/* Once the database is known to be away, work fails at once while we go on trying to connect. */
static void on_pump(evutil_socket_t fd, short what, void *context)
{
	struct db *db = context;
	int64_t now = clock_steady(), patience = db->options.timeout_seconds * INT64_C(1000000);
	int open;

	(void)fd, (void)what;
	if (db->aborted) {
		fail_all(db, "the gateway is stopping");
		return;
	}
	while (db->queued > MAX_QUEUED ||
	       (db->queued > 0 && now - TAILQ_FIRST(&db->queue)->queued_at > patience))
		fail_first(db, "too much work is waiting");
	for (int i = 0; i < db->options.connections && db->queued > 0; i++) {
		if (db->links[i].conn != NULL && db->links[i].txn == NULL)
			link_send(&db->links[i], next_work(db));
	}
	if (db->queued > 0 && closed_link(db, &open) != NULL) {
		if (!db->connecting && now >= db->next_connect) {
			db->connecting = true;
			connector_start(db->connector);
		} else if (open == 0 && (db->down || !db->connecting)) {
			fail_all(db, db->failure);
		}
	}
}

void txn_run(struct txn *txn, db_handler *done, void *context)
{
	const struct db_result no_memory = { .status = DB_FAILED, .reason = "out of memory" };

	if (txn == NULL) {
		if (done != NULL)
			done(context, &no_memory);
		return;
	}
	txn->done = done;
	txn->context = context;
	if (txn->arena.failed || txn->first == NULL) {
		txn_finish(txn,
		           txn->arena.failed ? &no_memory : &(struct db_result){ .status = DB_OK });
		return;
	}
	txn->queued_at = clock_steady();
	TAILQ_INSERT_TAIL(&txn->db->queue, txn, link);
	txn->db->queued++;
	event_active(txn->db->pump, EV_TIMEOUT, 0);
}

struct db *db_new(struct event_base *base, const struct db_options *options, struct vrx_error *err)
{
	struct db *db =
		calloc(1, sizeof(*db) + (size_t)options->connections * sizeof(db->links[0]));

	if (db == NULL) {
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	db->options = *options;
	db->base = base;
	TAILQ_INIT(&db->queue);
	for (int i = 0; i < options->connections; i++)
		db->links[i].db = db;
	db->pump = evtimer_new(base, on_pump, db);
	db->connector =
		connector_new(base, options->conninfo, options->read_only, on_connected, db, err);
	if (db->connector != NULL && (db->pump != NULL || vrx_no_memory(err)))
		return db;
	db_free(db);
	return NULL;
}

bool db_is_busy(const struct db *db)
{
	for (int i = 0; db != NULL && i < db->options.connections; i++) {
		if (db->links[i].txn != NULL)
			return true;
	}
	return db != NULL && db->queued > 0;
}

void db_abort(struct db *db)
{
	if (db == NULL || db->pump == NULL || db->connector == NULL)
		return;
	db->aborted = true;
	connector_cancel(db->connector);
	for (int i = 0; i < db->options.connections; i++)
		link_close(&db->links[i], "the gateway is stopping");
	event_active(db->pump, EV_TIMEOUT, 0);
}

void db_free(struct db *db)
{
	if (db == NULL)
		return;
	db_abort(db);
	connector_free(db->connector);
	if (db->pump != NULL)
		event_free(db->pump);
	free(db);
}
