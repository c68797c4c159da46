/* An HTTP client: libcurl on the event loop. */
#ifndef NET_CLIENT_H
#define NET_CLIENT_H

#include <event2/event.h>

#include <vrx/bytes.h>

/* All of it is copied. */
struct call_out {
	const char *url;
	const char *method; /* NULL for POST */
	const char *media_type;
	const char *accept, *token, *idempotency_key, *signature; /* each may be NULL */
	struct vrx_span body;
	int64_t timeout; /* in milliseconds, for the whole call */

	/* The server's public key must be among the pins; NULL leaves it to the system's CAs. */
	const char *pins;
	struct vrx_span certificate, key; /* ours, as PEM; may be empty */
	struct vrx_span authorities;      /* as PEM; if there are any, they replace the system's */

	/* Takes the body of a 200 piece by piece, with no limit on its size. May be NULL. */
	bool (*sink)(void *context, struct vrx_span piece);
};

struct response {
	int status; /* 0 if no answer came */
	struct vrx_span body;
	const char *failure; /* why not */
	bool too_large;      /* one began, and was cut off for its size */
};

typedef void response_handler(void *context, const struct response *response);

struct client;

VRX_MUST_USE struct client *client_new(struct event_base *base);

/* Unless this fails, `done` is called exactly once, and later. */
VRX_MUST_USE bool client_call(struct client *client, const struct call_out *call,
                              response_handler *done, void *context);

bool client_is_busy(const struct client *client);

/* Fails every call under way, and each that follows. */
void client_abort(struct client *client);

/* No call may be under way. */
void client_free(struct client *client);

/* Checks an https URL with no more than a host, a port and a path, and copies host and port out. */
VRX_MUST_USE bool url_parse(const char *url, char host[256], int *port, struct vrx_error *err);

/* Whether it is https, or http on loopback, and names no user. */
bool url_is_confidential(const char *url);

#endif
