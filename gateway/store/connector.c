#include "store/connector.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/system.h"

enum {
	ATTEMPT_MILLISECONDS = 3000,
	NAME_SIZE = 256,
	ADDRESSES_SIZE = 512,
};

struct connector {
	struct event_base *base;
	char *conninfo;
	PQconninfoOption *options;
	bool read_only;
	connect_handler *done;
	void *context;

	int hosts, current, failures;
	struct event *wait;
	int resolver; /* the socket to a look-up under way, or -1 */
	PGconn *conn;
};

static const char *option(const struct connector *d, const char *keyword)
{
	for (const PQconninfoOption *o = d->options; o->keyword != NULL; o++) {
		if (strcmp(o->keyword, keyword) == 0 && o->val != NULL)
			return o->val;
	}
	return "";
}

static int count_items(const char *list)
{
	int count = 1;

	for (; *list != '\0'; list++)
		count += *list == ',';
	return count;
}

struct item {
	char text[NAME_SIZE];
};

/* The current host's item of a list. A list that is too short ends with one for all. */
static struct item item_of(const struct connector *d, const char *keyword)
{
	const char *list = option(d, keyword);
	struct item item;

	for (int i = 0; i < d->current && strchr(list, ',') != NULL; i++)
		list = strchr(list, ',') + 1;
	snprintf(item.text, sizeof(item.text), "%.*s", (int)strcspn(list, ","), list);
	return item;
}

void connector_cancel(struct connector *d)
{
	event_del(d->wait);
	if (d->resolver >= 0)
		close(d->resolver);
	d->resolver = -1;
	PQfinish(d->conn);
	d->conn = NULL;
}

static void await(struct connector *d, int fd, short what, event_callback_fn next, int64_t limit)
{
	struct timeval timeout = milliseconds(limit);

	event_assign(d->wait, d->base, fd, what, next, d);
	event_add(d->wait, &timeout);
}

static void try_host(evutil_socket_t fd, short what, void *context);

static void host_failed(struct connector *d, const char *reason)
{
	char line[300];

	snprintf(line, sizeof(line), "%.*s", (int)strcspn(reason, "\n"), reason);
	connector_cancel(d);
	d->current = (d->current + 1) % d->hosts;
	if (++d->failures < d->hosts)
		await(d, -1, 0, try_host, 0);
	else
		d->done(d->context, NULL, line);
}

static void on_progress(evutil_socket_t fd, short what, void *context)
{
	struct connector *d = context;
	PGconn *conn = d->conn;

	(void)fd;
	if (what & EV_TIMEOUT) {
		host_failed(d, "the server does not answer");
		return;
	}

	PostgresPollingStatusType status = PQconnectPoll(conn);

	if (status == PGRES_POLLING_FAILED) {
		host_failed(d, PQerrorMessage(conn));
	} else if (status == PGRES_POLLING_OK) {
		d->conn = NULL;
		d->done(d->context, conn, NULL);
	} else {
		await(d, PQsocket(conn), status == PGRES_POLLING_READING ? EV_READ : EV_WRITE,
		      on_progress, ATTEMPT_MILLISECONDS);
	}
}

/* What stands before "dbname" gives way to the configuration; what follows it wins. */
static void connect_to(struct connector *d, const char *addresses)
{
	struct item host = item_of(d, "host"), port = item_of(d, "port");
	struct vrx_buf names = { 0 };

	for (int i = 0; i < count_items(addresses); i++)
		vrx_buf_printf(&names, "%s%s", i > 0 ? "," : "", host.text);

	const char *const keywords[] = { "target_session_attrs",
		                         "keepalives_idle",
		                         "tcp_user_timeout",
		                         "fallback_application_name",
		                         "dbname",
		                         "host",
		                         "hostaddr",
		                         "port",
		                         "client_encoding",
		                         NULL };
	const char *const values[] = { d->read_only ? "any" : "read-write",
		                       "10",
		                       "10000",
		                       "vrx",
		                       d->conninfo,
		                       vrx_buf_text(&names),
		                       addresses,
		                       port.text,
		                       "UTF8",
		                       NULL };

	d->conn = PQconnectStartParams(keywords, values, 1);
	vrx_buf_free(&names);
	if (PQstatus(d->conn) == CONNECTION_BAD)
		host_failed(d, PQerrorMessage(d->conn));
	else
		await(d, PQsocket(d->conn), EV_WRITE, on_progress, ATTEMPT_MILLISECONDS);
}

struct lookup {
	struct item name;
	int reply_to;
};

/* On a thread that shares nothing. If nobody waits any longer, its answer is just not sent. */
static void *look_up(void *context)
{
	struct lookup *lookup = context;
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *found = NULL;
	struct vrx_buf list = { 0 };
	char address[INET6_ADDRSTRLEN];

	if (getaddrinfo(lookup->name.text, NULL, &hints, &found) == 0) {
		for (struct addrinfo *a = found;
		     a && list.len + sizeof(address) < ADDRESSES_SIZE - 1; a = a->ai_next) {
			if (getnameinfo(a->ai_addr, a->ai_addrlen, address, sizeof(address), NULL,
			                0, NI_NUMERICHOST) == 0)
				vrx_buf_printf(&list, "%s%s", list.len > 0 ? "," : "", address);
		}
		freeaddrinfo(found);
	}
	send(lookup->reply_to, vrx_buf_text(&list), list.len, MSG_NOSIGNAL);
	close(lookup->reply_to);
	vrx_buf_free(&list);
	free(lookup);
	return NULL;
}

static void on_resolved(evutil_socket_t fd, short what, void *context)
{
	struct connector *d = context;
	char addresses[ADDRESSES_SIZE] = "";
	bool found = (what & EV_READ) && read(fd, addresses, sizeof(addresses) - 1) > 0;

	connector_cancel(d);
	if (found)
		connect_to(d, addresses);
	else
		host_failed(d, "the server's name does not resolve");
}

static void resolve(struct connector *d, struct item name)
{
	struct lookup *lookup = malloc(sizeof(*lookup));
	pthread_t thread;
	int ends[2];

	if (lookup != NULL && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
		*lookup = (struct lookup){ name, ends[1] };
		d->resolver = ends[0];
		if (pthread_create(&thread, NULL, look_up, lookup) == 0) {
			pthread_detach(thread);
			await(d, d->resolver, EV_READ, on_resolved, ATTEMPT_MILLISECONDS);
			return;
		}
		close(ends[1]);
	}
	free(lookup);
	host_failed(d, "out of resources");
}

static void try_host(evutil_socket_t fd, short what, void *context)
{
	struct connector *d = context;
	struct item host = item_of(d, "host"), address = item_of(d, "hostaddr");
	uint8_t number[16];

	(void)fd, (void)what;
	if (address.text[0] != '\0' || strchr("/@", host.text[0]) != NULL ||
	    inet_pton(AF_INET, host.text, number) == 1 ||
	    inet_pton(AF_INET6, host.text, number) == 1)
		connect_to(d, address.text);
	else
		resolve(d, host);
}

void connector_start(struct connector *d)
{
	d->failures = 0;
	await(d, -1, 0, try_host, 0);
}

struct connector *connector_new(struct event_base *base, const char *conninfo, bool read_only,
                                connect_handler *done, void *context, struct vrx_error *err)
{
	struct connector *d = calloc(1, sizeof(*d));

	if (d != NULL)
		*d = (struct connector){ base,
			                 strdup(conninfo),
			                 PQconninfoParse(conninfo, NULL),
			                 read_only,
			                 done,
			                 context,
			                 .wait = evtimer_new(base, try_host, d),
			                 .resolver = -1 };
	if (d == NULL || d->conninfo == NULL || d->options == NULL || d->wait == NULL) {
		/* libpq's own message would quote the text, and with it any password. */
		vrx_error_set(err, VRX_MALFORMED, "the database's conninfo is malformed");
		connector_free(d);
		return NULL;
	}
	d->hosts = count_items(option(d, option(d, "hostaddr")[0] ? "hostaddr" : "host"));
	return d;
}

void connector_free(struct connector *d)
{
	if (d == NULL)
		return;
	if (d->wait != NULL) {
		connector_cancel(d);
		event_free(d->wait);
	}
	PQconninfoFree(d->options);
	free(d->conninfo);
	free(d);
}
