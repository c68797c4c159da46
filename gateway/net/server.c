/* The listening socket. */
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>

#include "net/connection.h"
#include "runtime/process_log.h"

enum {
	BACKLOG = 1024,
	IDLE_SECONDS = 75,
};

void server_pace(struct server *server)
{
	if (server->socket == NULL)
		return;

	struct evconnlistener *listener = evhttp_bound_socket_get_listener(server->socket);

	if (server->connections < server->options.max_connections &&
	    !evtimer_pending(server->resume, NULL))
		evconnlistener_enable(listener);
	else
		evconnlistener_disable(listener);
}

static void on_resume(evutil_socket_t fd, short what, void *server)
{
	(void)fd, (void)what;
	server_pace(server);
}

/* evhttp keeps the listener's one argument for itself, so the server is found by its listener. */
static struct server *servers[4];

/* Out of descriptors, the socket would stay readable and the loop would spin. */
static void on_accept_error(struct evconnlistener *listener, void *http)
{
	struct timeval pause = milliseconds(250);

	(void)listener;
	for (size_t i = 0; i < VRX_COUNT(servers); i++) {
		if (servers[i] == NULL || servers[i]->http != http)
			continue;
		log_error("accept-failed", "port", servers[i]->options.name, "reason",
		          strerror(errno));
		evtimer_add(servers[i]->resume, &pause);
		server_pace(servers[i]);
	}
}

static void enrol(struct server *old, struct server *new)
{
	for (size_t i = 0; i < VRX_COUNT(servers); i++) {
		if (servers[i] == old) {
			servers[i] = new;
			return;
		}
	}
}

static bool listen_on(struct server *server, struct vrx_error *err)
{
	const struct address *address = server->options.address;
	struct evconnlistener *listener = evconnlistener_new_bind(
		server->base, NULL, NULL,
		LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE, BACKLOG,
		(const struct sockaddr *)&address->socket, address->size);
	int on = 1;

	if (listener == NULL)
		return vrx_fail(err, VRX_DEVICE, "cannot listen on %s: %s", address->text,
		                strerror(errno));

	/* Accepted sockets inherit it. Without it, each small answer over TLS waits 40 ms. */
	setsockopt(evconnlistener_get_fd(listener), IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	server->socket = evhttp_bind_listener(server->http, listener);
	if (server->socket == NULL) {
		evconnlistener_free(listener);
		return vrx_no_memory(err);
	}
	evconnlistener_set_error_cb(listener, on_accept_error);
	return true;
}

static bool set_up(struct server *server, struct vrx_error *err)
{
	server->http = evhttp_new(server->base);
	server->resume = evtimer_new(server->base, on_resume, server);
	if (server->http == NULL || server->resume == NULL)
		return vrx_no_memory(err);
	evhttp_set_max_body_size(server->http, HTTP_MAX_BODY);
	evhttp_set_max_headers_size(server->http, HTTP_MAX_HEADERS);
	evhttp_set_timeout(server->http, IDLE_SECONDS);
	evhttp_set_default_content_type(server->http, NULL);
	evhttp_set_allowed_methods(
		server->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST | EVHTTP_REQ_PUT |
				      EVHTTP_REQ_DELETE | EVHTTP_REQ_PATCH | EVHTTP_REQ_OPTIONS);
	evhttp_set_bevcb(server->http, connection_open, server);
	evhttp_set_gencb(server->http, request_arrive, server);
	enrol(NULL, server);
	return listen_on(server, err);
}

struct server *server_new(struct event_base *base, const struct server_options *options,
                          struct vrx_error *err)
{
	struct server *server = calloc(1, sizeof(*server));

	if (server == NULL) {
		SSL_CTX_free(options->tls);
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	*server = (struct server){ .options = *options, .base = base };
	if (set_up(server, err))
		return server;
	server_free(server);
	return NULL;
}

void server_set_tls(struct server *server, SSL_CTX *tls)
{
	SSL_CTX_free(server->options.tls);
	server->options.tls = tls;
}

void server_stop(struct server *server)
{
	if (server != NULL && server->socket != NULL) {
		evhttp_del_accept_socket(server->http, server->socket);
		server->socket = NULL;
	}
}

bool server_is_busy(const struct server *server, bool count_unsent)
{
	return server != NULL && (server->requests > 0 || (count_unsent && server->unsent > 0));
}

void server_free(struct server *server)
{
	if (server == NULL)
		return;
	server_stop(server);
	enrol(server, NULL);
	if (server->http != NULL)
		evhttp_free(server->http);
	if (server->resume != NULL)
		event_free(server->resume);
	SSL_CTX_free(server->options.tls);
	free(server->by_descriptor);
	free(server);
}
