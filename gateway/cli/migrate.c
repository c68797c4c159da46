#include "store/migrate.h"

#include "cli/site.h"

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct site site = { 0 };
	int before;
	bool ok =
		site_locate(&site, config_path(args), err) &&
		schema_migrate(vrx_buf_text(&site.conninfo), site.config.state->code, &before, err);

	if (ok && before == schema_latest())
		printf("The schema is up to date, at version %d.\n", before);
	else if (ok)
		printf("The schema went from version %d to %d.\n", before, schema_latest());
	site_close(&site);
	return status_of(ok);
}

const struct command migrate_command = {
	"migrate",
	"[--config FILE]",
	"Bring the database's schema up to date.",
	0,
	0,
	run,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
