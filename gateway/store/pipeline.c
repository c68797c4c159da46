/*
 * One connection, in pipeline mode. All that is sent before a sync is one transaction, and it is
 * committed only if no error has come by the time that the sync is answered.
 */
#include <stdlib.h>

#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/pool.h"
#include "store/statement.h"

static void note_failure(struct link *link, enum db_status status, const char *reason)
{
	if (link->status != DB_OK)
		return;
	link->status = status;
	snprintf(link->reason, sizeof(link->reason), "%.*s", (int)strcspn(reason, "\n"), reason);
}

static void hand_over(struct txn *txn, struct db_result result)
{
	PGresult *value = txn->value;

	if (result.status == DB_OK && PQntuples(value) > 0 && !PQgetisnull(value, 0, 0))
		result.value = (struct vrx_span){ (const uint8_t *)PQgetvalue(value, 0, 0),
			                          (size_t)PQgetlength(value, 0, 0) };
	txn_finish(txn, &result);
	PQclear(value);
}

/* Any failure but a lost database has undone the whole group, and may be one member's alone. */
static void conclude(struct link *link)
{
	struct txn *first = link->txn;
	struct db_result result = { .status = link->status, .reason = link->reason };
	bool split = first != NULL && first->follower != NULL && result.status != DB_OK &&
	             result.status != DB_UNAVAILABLE;

	link->txn = NULL;
	if (link->timer != NULL)
		evtimer_del(link->timer);
	event_active(link->db->pump, EV_TIMEOUT, 0);
	if (result.status == DB_FAILED && !split)
		log_error("database-error", "reason", link->reason);
	for (struct txn *txn = first, *next; txn != NULL; txn = next) {
		next = txn->follower;
		if (split && txn != first)
			pool_run_alone(txn);
		else
			hand_over(txn, result);
	}
}

void link_close(struct link *link, const char *reason)
{
	if (link->conn == NULL)
		return;
	note_failure(link, DB_UNAVAILABLE, reason);
	if (link->io != NULL)
		event_free(link->io);
	if (link->timer != NULL)
		event_free(link->timer);
	PQfinish(link->conn);
	link->conn = NULL;
	link->io = link->timer = NULL;
	conclude(link);
}

static bool is_class(const char *state, const char *start)
{
	return strncmp(state, start, strlen(start)) == 0;
}

/* The messages of classes 22 and 23 quote the data, so only their code is kept. */
static void note_error(struct link *link, const PGresult *result)
{
	const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
	const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
	const char *constraint = PQresultErrorField(result, PG_DIAG_CONSTRAINT_NAME);

	if (state == NULL || message == NULL)
		note_failure(link, DB_UNAVAILABLE, PQresultErrorMessage(result));
	else if (constraint != NULL && strcmp(constraint, "idempotency_key") == 0)
		note_failure(link, DB_REPEATED, state);
	else if (is_class(state, "40") || is_class(state, "23505") ||
	         (is_class(state, "55P03") && link->txn->follower != NULL))
		note_failure(link, DB_CONFLICT, state);
	else if (is_class(state, "08") || is_class(state, "53") || is_class(state, "57") ||
	         is_class(state, "55P03") || is_class(state, "25006"))
		note_failure(link, DB_UNAVAILABLE, message);
	else
		note_failure(link, DB_FAILED,
		             is_class(state, "22") || is_class(state, "23") ? state : message);
}

/* A wait for the synchronous standby that is cancelled ends in success, with only this warning. */
static void on_notice(void *context, const PGresult *notice)
{
	const char *function = PQresultErrorField(notice, PG_DIAG_SOURCE_FUNCTION);

	if (function != NULL && strcmp(function, "SyncRepWaitForLSN") == 0)
		note_failure(context, DB_UNAVAILABLE,
		             "the commit may not have reached the standby");
}

/* Each statement gives a result for being prepared, if it had to be, and one for being run. */
static void take_result(struct link *link, PGresult *result)
{
	struct statement *statement = link->awaited;
	ExecStatusType status = PQresultStatus(result);

	if (status == PGRES_FATAL_ERROR)
		note_error(link, result);
	if (statement != NULL && statement->preparing > 0) {
		if (status != PGRES_COMMAND_OK)
			link->prepared[statement->preparing - 1] = NULL;
		statement->preparing = 0;
	} else if (statement != NULL) {
		link->awaited = statement->next;
		if (statement->next == NULL) {
			link->answering->value = result;
			link->answering = link->answering->follower;
			link->awaited = link->answering ? link->answering->first : NULL;
			return;
		}
	}
	PQclear(result);
}

static void take_results(struct link *link)
{
	while (link->txn != NULL && !PQisBusy(link->conn) &&
	       PQstatus(link->conn) == CONNECTION_OK) {
		PGresult *result = PQgetResult(link->conn);

		if (result == NULL)
			continue;
		if (PQresultStatus(result) != PGRES_PIPELINE_SYNC) {
			take_result(link, result);
			continue;
		}
		PQclear(result);
		if (link->status == DB_UNAVAILABLE) /* perhaps no longer the primary */
			link_close(link, link->reason);
		else
			conclude(link);
	}
}

static void take_notifications(struct link *link)
{
	const struct db_options *options = &link->db->options;

	for (PGnotify *news; link->conn != NULL && (news = PQnotifies(link->conn)) != NULL;) {
		PQfreemem(news);
		if (options->on_directory_change != NULL)
			options->on_directory_change(options->context);
	}
}

static void on_io(evutil_socket_t fd, short what, void *context);

static bool watch(struct link *link, bool writing)
{
	short wanted = EV_READ | EV_PERSIST | (writing ? EV_WRITE : 0);

	if (link->io != NULL && event_get_events(link->io) == wanted)
		return true;
	if (link->io != NULL)
		event_free(link->io);
	link->io = event_new(link->db->base, PQsocket(link->conn), wanted, on_io, link);
	return link->io != NULL && event_add(link->io, NULL) == 0;
}

static bool flush(struct link *link)
{
	int unsent = PQflush(link->conn);

	return unsent >= 0 && watch(link, unsent > 0);
}

static void on_io(evutil_socket_t fd, short what, void *context)
{
	struct link *link = context;

	(void)fd, (void)what;
	if (PQconsumeInput(link->conn) != 1 || !flush(link)) {
		link_close(link, PQerrorMessage(link->conn));
		return;
	}
	take_results(link);
	take_notifications(link);
	if (link->conn != NULL && PQstatus(link->conn) != CONNECTION_OK)
		link_close(link, PQerrorMessage(link->conn));
}

static void on_timeout(evutil_socket_t fd, short what, void *context)
{
	(void)fd, (void)what;
	link_close(context, "no answer in time");
}

/* The slot that holds the statement, or else a free one; -1 if there is neither. */
static int slot_for(const struct link *link, const char *sql)
{
	int free_slot = -1;

	for (int i = 0; i < MAX_PREPARED; i++) {
		if (link->prepared[i] == sql)
			return i;
		if (link->prepared[i] == NULL && free_slot < 0)
			free_slot = i;
	}
	return free_slot;
}

static bool send_statement(struct link *link, struct statement *s)
{
	enum {
		BINARY = 1
	}; /* in which text, json and bytea all come as their bare bytes */
	int slot = s->prepare ? slot_for(link, s->sql) : -1;
	char name[16];

	s->preparing = 0; /* it may have been sent before, in a group */
	if (slot < 0)
		return PQsendQueryParams(link->conn, s->sql, s->count, NULL, s->values, s->lengths,
		                         s->formats, BINARY) == 1;
	snprintf(name, sizeof(name), "s%d", slot);
	if (link->prepared[slot] == NULL) {
		link->prepared[slot] = s->sql;
		s->preparing = slot + 1;
		if (PQsendPrepare(link->conn, name, s->sql, 0, NULL) != 1)
			return false;
	}
	return PQsendQueryPrepared(link->conn, name, s->count, s->values, s->lengths, s->formats,
	                           BINARY) == 1;
}

void link_send(struct link *link, struct txn *txn)
{
	/* A little longer than the server's own limit, which ends a statement more gently. */
	struct timeval limit =
		milliseconds((link->db->options.timeout_seconds + 2) * INT64_C(1000));
	bool ok = true;

	link->txn = link->answering = txn;
	link->awaited = txn->first;
	link->status = DB_OK;
	for (; txn != NULL; txn = txn->follower) {
		for (struct statement *s = txn->first; ok && s != NULL; s = s->next)
			ok = send_statement(link, s);
	}
	if (!ok || PQpipelineSync(link->conn) != 1 || !flush(link) ||
	    evtimer_add(link->timer, &limit) != 0)
		link_close(link, PQerrorMessage(link->conn));
}

void link_open(struct link *link, PGconn *conn)
{
	const struct db_options *options = &link->db->options;
	struct txn *setup = txn_new(link->db);

	*link = (struct link){ .db = link->db, .conn = conn };
	link->timer = evtimer_new(link->db->base, on_timeout, link);
	PQsetNoticeReceiver(conn, on_notice, link);
	txn_add(setup,
	        "SELECT set_config('statement_timeout', $1 || 's', false),"
	        " set_config('TimeZone', 'UTC', false), set_config('DateStyle', 'ISO', false),"
	        " set_config('jit', 'off', false),"
	        " set_config('default_transaction_isolation', 'read committed', false)",
	        as_number(options->timeout_seconds));
	if (options->on_directory_change != NULL)
		txn_add_plain(setup, "LISTEN vrx_directory");
	if (setup != NULL && !setup->arena.failed && link->timer != NULL &&
	    PQsetnonblocking(conn, 1) == 0 && PQenterPipelineMode(conn) == 1) {
		link_send(link, setup);
		return;
	}
	link->txn = setup;
	link_close(link, "out of memory");
}
