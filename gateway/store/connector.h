/*
 * Connecting without blocking. libpq's own asynchronous way blocks while it looks a name up, and
 * waits for ever on a silent host instead of trying the next.
 */
#ifndef STORE_CONNECTOR_H
#define STORE_CONNECTOR_H

#include <event2/event.h>
#include <libpq-fe.h>

#include <vrx/error.h>

/* With a connection, or with NULL and the reason once every host has failed. */
typedef void connect_handler(void *context, PGconn *conn, const char *failure);

struct connector;

VRX_MUST_USE struct connector *connector_new(struct event_base *base, const char *conninfo,
                                             bool read_only, connect_handler *done, void *context,
                                             struct vrx_error *err);
void connector_free(struct connector *connector);

/* Makes one connection, beginning with the host that last gave one. The handler is called later. */
void connector_start(struct connector *connector);
void connector_cancel(struct connector *connector);

#endif
