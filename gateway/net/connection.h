/* What the server's files share. */
#ifndef NET_CONNECTION_H
#define NET_CONNECTION_H

#include <event2/http.h>
#include <event2/listener.h>

#include "net/server.h"

struct server {
	struct server_options options;
	struct event_base *base;
	struct evhttp *http;
	struct evhttp_bound_socket *socket; /* NULL once stopped */
	struct event *resume;               /* after accept() has failed */
	struct connection **by_descriptor;
	size_t descriptors;
	int connections, requests, unsent;
};

enum phase {
	IDLE,     /* between requests */
	READING,  /* against the deadline */
	HANDLING, /* the request is ours */
	WRITING,  /* the answer is complete, but not yet sent */
	REFUSING, /* a last answer is being sent, to a request that never reached a handler */
};

struct connection {
	struct server *server;
	struct bufferevent *stream;
	struct evhttp_connection *http; /* NULL until adopted */
	struct event *timer;
	enum phase phase;
	int descriptor;
	char client[65];

	/* Of an answer in pieces that waits for the client. */
	void (*ready)(void *context, bool open);
	void *ready_context;
};

/* evhttp's callback for a new connection. */
struct bufferevent *connection_open(struct event_base *base, void *server);

/* NULL if the client has gone. */
struct connection *connection_of(struct server *server, struct evhttp_request *request);
void connection_enter(struct connection *connection, enum phase phase);

/* Starts or stops accepting, by the number of connections. */
void server_pace(struct server *server);

/* evhttp's callback for a whole request. */
void request_arrive(struct evhttp_request *raw, void *server);

/* Appends the body of a refusal. */
void problem_write(struct vrx_buf *out, const struct problem *problem, const char *request_id);
const char *status_phrase(int status);

#endif
