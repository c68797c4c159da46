#include "cli/site.h"

#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/process_log.h"
#include "store/migrate.h"

enum {
	COMMAND_SECONDS = 600
};

const char *config_path(const struct args *args)
{
	const char *path = arg(args, "config") ? arg(args, "config") : getenv("VRX_CONFIG");

	return path != NULL && path[0] != '\0' ? path : DEFAULT_CONFIG;
}

bool site_configure(struct site *site, const char *path, struct vrx_error *err)
{
	return config_load(&site->config, path, err) && clock_set_zone(site->config.time_zone, err);
}

bool site_locate(struct site *site, const char *path, struct vrx_error *err)
{
	const struct passwd *user = getpwuid(getuid());
	const char *sudoer = getenv("SUDO_USER");

	snprintf(site->operator, sizeof(site->operator), "shell:%s%s%s",
	         user ? user->pw_name : "unknown", sudoer ? "/" : "", sudoer ? sudoer : "");
	return site_configure(site, path, err) && site_find_database(site, err);
}

bool site_find_database(struct site *site, struct vrx_error *err)
{
	if (site->config.database.conninfo != NULL) {
		vrx_buf_puts(&site->conninfo, site->config.database.conninfo);
		return vrx_buf_check(&site->conninfo, err);
	}
	site->server = private_database_open(path_of("%s/postgres", site->config.folder).text, err);
	return site->server != NULL &&
	       private_database_create(site->server, "vrx", &site->conninfo, err);
}

static bool check_schema(struct site *site, bool migrate, struct vrx_error *err)
{
	const char *conninfo = vrx_buf_text(&site->conninfo), *state = site->config.state->code;
	int version;

	if (migrate)
		return schema_migrate(conninfo, state, &version, err);
	return schema_inspect(conninfo, state, &version, err) &&
	       (version == schema_latest() ||
	        vrx_fail(err, VRX_MALFORMED,
	                 "the database has schema version %d of %d; run vrx migrate", version,
	                 schema_latest()));
}

bool site_open(struct site *site, const char *path, bool migrate, struct vrx_error *err)
{
	log_set_level(LEVEL_SILENT); /* a command reports its own errors */
	if (!site_locate(site, path, err) || !check_schema(site, migrate, err))
		return false;
	site->base = event_base_new();
	if (site->base == NULL)
		return vrx_no_memory(err);
	site->db = db_new(site->base,
	                  &(struct db_options){ vrx_buf_text(&site->conninfo), 1, COMMAND_SECONDS,
	                                        .read_only = false },
	                  err);
	return site->db != NULL;
}

void site_close(struct site *site)
{
	db_free(site->db);
	if (site->base != NULL)
		event_base_free(site->base);
	private_database_close(site->server);
	free_secret(&site->conninfo);
	config_free(&site->config);
	*site = (struct site){ 0 };
}

enum exit_status site_list(const struct args *args, void (*list)(struct txn *txn),
                           const struct column *columns, struct vrx_error *err)
{
	static const char *const formats[] = { "table", "json" };
	struct site site = { 0 };
	json_t *rows = NULL;
	int as_json;
	bool ok = arg_choice(args, "format", formats, VRX_COUNT(formats), &as_json, err) &&
	          site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		list(txn);
		ok = txn_wait(txn, &rows, err);
	}
	if (ok && as_json)
		print_json(rows);
	else if (ok)
		print_table(rows, columns, 0);
	json_decref(rows);
	site_close(&site);
	return status_of(ok);
}
