/*
 * A connection's life. libevent 2.1 has no hook for a new connection or a refused request, and no
 * deadline for a whole request, so this file watches the connection's buffers instead.
 */
#include "net/connection.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>

#include "runtime/process_log.h"

enum {
	LINGER_MILLISECONDS = 2000
};

struct leftover {
	struct event_base *base;
	int64_t until;
};

static void on_linger(evutil_socket_t fd, short what, void *context)
{
	struct leftover *linger = context;
	struct timeval wait = milliseconds(LINGER_MILLISECONDS / 4);
	char unwanted[65536];

	if ((what & EV_READ) && clock_steady() < linger->until &&
	    read(fd, unwanted, sizeof(unwanted)) > 0 &&
	    event_base_once(linger->base, fd, EV_READ, on_linger, linger, &wait) == 0)
		return;
	close(fd);
	free(linger);
}

/* Closing on unread input resets the connection, and the client would never see the refusal. */
static void linger_on(const struct connection *c)
{
	struct leftover *linger = malloc(sizeof(*linger));
	struct timeval wait = milliseconds(LINGER_MILLISECONDS / 4);
	int fd = fcntl(c->descriptor, F_DUPFD_CLOEXEC, 0);

	if (linger != NULL && fd >= 0) {
		*linger = (struct leftover){ c->server->base,
			                     clock_steady() + LINGER_MILLISECONDS * INT64_C(1000) };
		if (event_base_once(linger->base, fd, EV_READ, on_linger, linger, &wait) == 0)
			return;
	}
	if (fd >= 0)
		close(fd);
	free(linger);
}

void connection_enter(struct connection *c, enum phase phase)
{
	struct timeval deadline = milliseconds(HTTP_REQUEST_SECONDS * INT64_C(1000));

	c->server->unsent += (phase == WRITING) - (c->phase == WRITING);
	c->phase = phase;
	if (phase == READING || phase == WRITING || phase == REFUSING)
		evtimer_add(c->timer, &deadline);
	else
		evtimer_del(c->timer);
}

static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *info, void *context)
{
	struct connection *c = context;

	(void)input;
	if (info->n_added > 0 && c->phase == IDLE)
		connection_enter(c, READING);
}

/* Only evhttp writes during a request: a "100 Continue", or a refusal as a page of HTML. */
static void on_output(struct evbuffer *output, const struct evbuffer_cb_info *info, void *context)
{
	struct connection *c = context;
	char start[10];

	if (info->n_added > 0 && c->phase <= READING &&
	    evbuffer_copyout(output, start, sizeof(start)) == sizeof(start) && start[9] != '1')
		event_active(c->timer, EV_WRITE, 0);
}

static void forget(struct connection *c)
{
	c->server->connections--;
	server_pace(c->server);
	event_free(c->timer);
	free(c);
}

static void on_close(struct evhttp_connection *http, void *context)
{
	struct connection *c = context;

	(void)http;
	if (c->phase == REFUSING && c->server->socket != NULL)
		linger_on(c);
	connection_enter(c, IDLE);
	evbuffer_remove_cb(bufferevent_get_input(c->stream), on_input, c);
	evbuffer_remove_cb(bufferevent_get_output(c->stream), on_output, c);
	c->server->by_descriptor[c->descriptor] = NULL;

	void (*ready)(void *, bool) = c->ready;
	void *ready_context = c->ready_context;

	forget(c);
	if (ready != NULL)
		ready(ready_context, false);
}

static void on_refusal_sent(struct bufferevent *stream, void *context)
{
	(void)stream;
	evhttp_connection_free(((struct connection *)context)->http);
}

static void on_refusal_lost(struct bufferevent *stream, short what, void *context)
{
	(void)what;
	on_refusal_sent(stream, context);
}

/* Takes the connection from evhttp, to send one last answer in place of whatever it has written. */
static void send_refusal(struct connection *c, const struct problem *problem)
{
	struct evbuffer *output = bufferevent_get_output(c->stream);
	struct vrx_buf body = { 0 };

	log_warning("request-refused", "port", c->server->options.name, "code", problem->code);
	connection_enter(c, REFUSING);
	problem_write(&body, problem, NULL);
	evbuffer_unfreeze(output, 1);
	evbuffer_drain(output, evbuffer_get_length(output));
	evbuffer_add_printf(output,
	                    "HTTP/1.1 %d %s\r\nContent-Type: application/problem+json\r\n"
	                    "Content-Length: %zu\r\nConnection: close\r\n\r\n%s",
	                    problem->status, status_phrase(problem->status), body.len,
	                    vrx_buf_text(&body));
	vrx_buf_free(&body);
	bufferevent_setcb(c->stream, NULL, on_refusal_sent, on_refusal_lost, c);
	bufferevent_disable(c->stream, EV_READ);
	bufferevent_enable(c->stream, EV_WRITE);
}

static void reword_refusal(struct connection *c)
{
	char start[13] = "";
	struct problem problem;

	evbuffer_unfreeze(bufferevent_get_output(c->stream), 1);
	evbuffer_copyout(bufferevent_get_output(c->stream), start, sizeof(start) - 1);
	if (strcmp(start + 9, "413") == 0)
		problem_set(&problem, 413, "too-large",
		            "the body passes the limit of 4 MiB, or its chunks are malformed");
	else if (strcmp(start + 9, "501") == 0)
		problem_set(&problem, 501, "method-unknown",
		            "the server does not know this method");
	else
		problem_set(&problem, 400, "bad-request",
		            "the request is not HTTP/1.1, or its headers pass the limit of 16 KiB");
	send_refusal(c, &problem);
}

static void on_deadline(struct connection *c)
{
	SSL *tls = bufferevent_openssl_get_ssl(c->stream);
	struct problem problem;

	if (c->phase != READING || (tls != NULL && !SSL_is_init_finished(tls))) {
		evhttp_connection_free(c->http);
		return;
	}
	problem_set(&problem, 408, "too-slow", "the request passes the limit of 30 seconds");
	send_refusal(c, &problem);
}

static bool make_room(struct server *server, int descriptor)
{
	size_t size = (size_t)descriptor * 2 + 16;

	if ((size_t)descriptor < server->descriptors)
		return true;

	struct connection **grown = reallocarray(server->by_descriptor, size, sizeof(void *));

	if (grown == NULL)
		return false;
	memset(grown + server->descriptors, 0, (size - server->descriptors) * sizeof(void *));
	server->by_descriptor = grown;
	server->descriptors = size;
	return true;
}

/* evhttp has by now made its connection, and given it to the stream as the callbacks' argument. */
static void adopt(struct connection *c)
{
	void *http = NULL;

	bufferevent_getcb(c->stream, NULL, NULL, NULL, &http);
	c->descriptor = bufferevent_getfd(c->stream);
	bufferevent_decref(c->stream);
	if (http == NULL || c->descriptor < 0 || !make_room(c->server, c->descriptor)) {
		if (http != NULL)
			evhttp_connection_free(http);
		forget(c);
		return;
	}
	c->http = http;
	c->server->by_descriptor[c->descriptor] = c;
	evhttp_connection_set_closecb(http, on_close, c);
	evbuffer_add_cb(bufferevent_get_input(c->stream), on_input, c);
	evbuffer_add_cb(bufferevent_get_output(c->stream), on_output, c);
	connection_enter(c, READING);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct connection *c = context;

	(void)fd;
	if (c->http == NULL)
		adopt(c);
	else if (what & EV_WRITE)
		reword_refusal(c);
	else
		on_deadline(c);
}

static struct bufferevent *open_stream(struct server *server)
{
	if (server->options.tls == NULL)
		return bufferevent_socket_new(server->base, -1, BEV_OPT_CLOSE_ON_FREE);

	SSL *tls = SSL_new(server->options.tls);

	return tls ? bufferevent_openssl_socket_new(server->base, -1, tls,
	                                            BUFFEREVENT_SSL_ACCEPTING,
	                                            BEV_OPT_CLOSE_ON_FREE)
	           : NULL;
}

/* On NULL evhttp falls back to plain text. Such a connection is never adopted, nor served. */
struct bufferevent *connection_open(struct event_base *base, void *context)
{
	struct server *server = context;
	struct bufferevent *stream = open_stream(server);
	struct connection *c = stream ? calloc(1, sizeof(*c)) : NULL;

	if (c == NULL)
		return stream;
	*c = (struct connection){ .server = server, .stream = stream };
	c->timer = evtimer_new(base, on_timer, c);
	if (c->timer == NULL) {
		free(c);
		return stream;
	}

	/* evhttp's own limits do not cover the line that gives a chunk's size. */
	bufferevent_setwatermark(stream, EV_READ, 0, HTTP_MAX_BODY + 2 * HTTP_MAX_HEADERS);
	bufferevent_incref(stream);
	event_active(c->timer, EV_TIMEOUT, 0);
	server->connections++;
	server_pace(server);
	return stream;
}

struct connection *connection_of(struct server *server, struct evhttp_request *request)
{
	struct evhttp_connection *http = evhttp_request_get_connection(request);
	int descriptor = http ? bufferevent_getfd(evhttp_connection_get_bufferevent(http)) : -1;

	return descriptor >= 0 && (size_t)descriptor < server->descriptors
	               ? server->by_descriptor[descriptor]
	               : NULL;
}
