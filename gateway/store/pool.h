/* What the pool's files share. */
#ifndef STORE_POOL_H
#define STORE_POOL_H

#include <sys/queue.h>

#include <libpq-fe.h>

#include "store/db.h"

enum {
	MAX_PARAMETERS = 20,
	MAX_PREPARED = 128,
};

struct statement {
	struct statement *next;
	const char *sql;
	bool prepare;
	int count;
	const char *values[MAX_PARAMETERS];
	int lengths[MAX_PARAMETERS], formats[MAX_PARAMETERS];
	int preparing; /* while that is under way, its slot in the connection plus one */
};

struct txn {
	TAILQ_ENTRY(txn) link;
	struct db *db;
	struct statement *first, *last;
	db_handler *done;
	void *context;
	int64_t queued_at;
	bool brief;
	struct txn *follower; /* the next that shares its commit */
	PGresult *value;
	struct vrx_arena arena; /* which holds the transaction too */
};

/* Calls the handler and frees the transaction. */
void txn_finish(struct txn *txn, const struct db_result *result);

struct link {
	struct db *db;
	PGconn *conn; /* NULL while closed */
	struct event *io, *timer;
	struct txn *txn;           /* under way, with its followers */
	struct txn *answering;     /* which of them the next result is for */
	struct statement *awaited; /* and which of its statements */
	enum db_status status;
	char reason[200];
	const char *prepared[MAX_PREPARED];
};

/* Takes over a connection that is ready, and sets its session up. */
void link_open(struct link *link, PGconn *conn);
void link_send(struct link *link, struct txn *txn);
void link_close(struct link *link, const char *reason);

/* Puts a follower back at the head of the queue, to be run alone. */
void pool_run_alone(struct txn *txn);

struct db {
	struct db_options options;
	struct event_base *base;
	struct connector *connector;
	struct event *pump; /* hands out queued work */
	TAILQ_HEAD(, txn) queue;
	size_t queued;
	int64_t next_connect; /* after a failure, on the steady clock */
	char failure[300];
	bool connecting, down, aborted;
	struct link links[];
};

#endif
