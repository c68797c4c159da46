/* A gateway's configuration and database, as the commands that work on them directly open them. */
#ifndef CLI_SITE_H
#define CLI_SITE_H

#include "cli/command.h"
#include "cli/output.h"
#include "runtime/config.h"
#include "store/db.h"
#include "store/private_database.h"

/* Start it as { 0 }, and call site_close at the end whatever has failed. */
struct site {
	struct config config;
	struct private_server *server; /* NULL with a configured database */
	struct vrx_buf conninfo;
	struct event_base *base;
	struct db *db;
	char operator[64]; /* who runs the command, for the audit */
};

/* From --config. */
const char *config_path(const struct args *args);

/* Loads the configuration and starts any private database. */
VRX_MUST_USE bool site_locate(struct site *site, const char *path, struct vrx_error *err);

/* The second half of that, for a configuration that is loaded. */
VRX_MUST_USE bool site_find_database(struct site *site, struct vrx_error *err);

/* Locates it, and connects. The schema must be up to date, unless `migrate` makes it so. */
VRX_MUST_USE bool site_open(struct site *site, const char *path, bool migrate,
                            struct vrx_error *err);
void site_close(struct site *site);

/* The whole of a command that prints the value of one statement. */
enum exit_status site_list(const struct args *args, void (*list)(struct txn *txn),
                           const struct column *columns, struct vrx_error *err);

/* The first step of site_locate: loads the configuration, and takes its time zone for the process.
 */
VRX_MUST_USE bool site_configure(struct site *site, const char *path, struct vrx_error *err);

#endif
