/* The database's schema. These block. */
#ifndef STORE_MIGRATE_H
#define STORE_MIGRATE_H

#include <vrx/bytes.h>

/* The schema version of this program. */
int schema_latest(void);

/* What the database has; 0 if it is empty. Fails if it is newer, or another state's. */
VRX_MUST_USE bool schema_inspect(const char *conninfo, const char *state, int *version,
                                 struct vrx_error *err);

/* Brings it up to date, all or nothing. Safe to run in several processes at once. */
VRX_MUST_USE bool schema_migrate(const char *conninfo, const char *state, int *version_before,
                                 struct vrx_error *err);

#endif
