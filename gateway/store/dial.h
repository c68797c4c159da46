/*
 * Connecting without blocking. libpq's own asynchronous way blocks while it looks a name up, and
 * waits for ever on a silent host instead of trying the next.
 */
#ifndef STORE_DIAL_H
#define STORE_DIAL_H

#include <event2/event.h>
#include <libpq-fe.h>

#include <vrx/error.h>

/* With a connection, or with NULL and the reason once every host has failed. */
typedef void dial_handler(void *context, PGconn *conn, const char *failure);

struct dialler;

VRX_MUST_USE struct dialler *dialler_new(struct event_base *base, const char *conninfo,
                                         bool read_only, dial_handler *done, void *context,
                                         struct vrx_error *err);
void dialler_free(struct dialler *dialler);

/* Makes one connection, beginning with the host that last gave one. The handler is called later. */
void dialler_start(struct dialler *dialler);
void dialler_cancel(struct dialler *dialler);

#endif
