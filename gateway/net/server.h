/* An HTTP/1.1 server on libevent, with the limits and checks that evhttp leaves to its user. */
#ifndef NET_SERVER_H
#define NET_SERVER_H

#include <event2/event.h>
#include <openssl/ssl.h>

#include "runtime/config.h"
#include "runtime/problem.h"
#include "runtime/system.h"

#define HTTP_MAX_BODY ((size_t)4 << 20)
#define HTTP_MAX_HEADERS ((size_t)16 << 10)
#define HTTP_REQUEST_SECONDS 30

#define MEDIA_JSON "application/json"
#define MEDIA_XML "application/xml"

/* Lives until it is answered, which must happen exactly once, even if the client has gone. */
struct request {
	const char *method; /* HEAD is given as GET */
	const char *path;   /* still percent-encoded */
	struct vrx_span body;
	const char *client; /* the fingerprint of its TLS certificate, or NULL */
	struct id id;

	/* For the log and the metrics, to be set by the handler. The route must be a literal. */
	const char *route, *peer;

	struct vrx_arena arena; /* for the handler too */
};

struct server_options {
	const char *name; /* in the log */
	const struct address *address;
	SSL_CTX *tls; /* NULL for plain HTTP; the server takes it over */
	int max_connections;
	void (*handle)(void *context, struct request *request);
	void *context;
};

struct server;

VRX_MUST_USE struct server *server_new(struct event_base *base,
                                       const struct server_options *options, struct vrx_error *err);

/* For connections from now on. The server takes it over. */
void server_set_tls(struct server *server, SSL_CTX *tls);

/* Stops listening. From now on each answer closes its connection. */
void server_stop(struct server *server);

/* Whether any request is unanswered or, if that is to count, any answer unsent. */
bool server_is_busy(const struct server *server, bool count_unsent);

/* Every request must have been answered. */
void server_free(struct server *server);

/* NULL if absent. */
const char *request_header(const struct request *request, const char *name);

/* The query string, still percent-encoded; "" if there is none. */
const char *request_query(const struct request *request);

/* Whether the Accept header prefers this media type to JSON. */
bool request_prefers(const struct request *request, const char *media_type);

void reply_header(struct request *request, const char *name, const char *value);
void reply(struct request *request, int status, const char *media_type, struct vrx_span body);
void reply_problem(struct request *request, const struct problem *problem);

/*
 * An answer in pieces. After each, `ready` is called once: with true when the client has taken the
 * piece, with false if it has gone. reply_end answers the request; unless `whole`, it cuts the
 * connection so that the client does not take a part for all.
 */
void reply_begin(struct request *request, const char *media_type);
void reply_piece(struct request *request, struct vrx_span piece,
                 void (*ready)(void *context, bool open), void *context);
void reply_end(struct request *request, bool whole);

#endif
