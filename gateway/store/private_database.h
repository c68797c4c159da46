/*
 * A PostgreSQL of the gateway's own, in a folder, reached through a Unix socket alone. The first
 * process to open it starts it, and the last to close it stops it. These block. Closing and
 * reviving also reap any child of the process that has ended.
 */
#ifndef STORE_PRIVATE_DATABASE_H
#define STORE_PRIVATE_DATABASE_H

#include "runtime/files.h"

struct private_server;

VRX_MUST_USE struct private_server *private_database_open(const char *folder,
                                                          struct vrx_error *err);
void private_database_close(struct private_server *server);

/* Makes a database unless it exists, and appends the conninfo, which holds until the close. */
VRX_MUST_USE bool private_database_create(struct private_server *server, const char *name,
                                          struct vrx_buf *conninfo, struct vrx_error *err);

/* Starts the server again if it has died. This one does not block: call it now and then. */
void private_database_revive(struct private_server *server);

#endif
