#include <unistd.h>

#include "cli/new_keys.h"
#include "cli/setup.h"
#include "net/client.h"

/* The files that a failed run must take back. */
struct made {
	struct strings paths;
	struct vrx_arena arena;
};

static void note(struct made *made, struct path path)
{
	strings_add(&made->arena, &made->paths, vrx_arena_string(&made->arena, vrx_str(path.text)));
}

static void write_setting(struct vrx_buf *out, const char *name, const char *value)
{
	const char *quote = strpbrk(value, "#;") == NULL ? "" : strchr(value, '"') ? "'" : "\"";

	vrx_buf_printf(out, "%s = %s%s%s\n", name, quote, value, quote);
	out->failed |= strpbrk(value, "\r\n") != NULL;
}

static bool provide_key(struct vrx_buf *out, const struct site_plan *plan, enum key_use use,
                        const char *host, struct made *made, struct vrx_error *err)
{
	const struct key_files *given = use == KEY_FOR_TLS ? &plan->tls : &plan->signing;
	const char *kind = use == KEY_FOR_TLS ? "tls" : "signing";
	struct path keys = path_of("%s/keys", path_folder(plan->path).text);
	struct path stem = path_of("%s/%s", keys.text, kind);

	if ((given->certificate == NULL) != (given->key == NULL))
		return vrx_fail(err, VRX_MALFORMED, "give both --%s-cert and --%s-key", kind, kind);
	if (given->key != NULL) {
		struct vrx_key *key = load_key(given->certificate, given->key, err);

		vrx_key_free(key);
		write_setting(out, path_of("%s_cert", kind).text,
		              path_absolute(given->certificate).text);
		write_setting(out, path_of("%s_key", kind).text, path_absolute(given->key).text);
		return key != NULL;
	}
	vrx_buf_printf(out, "%s_cert = keys/%s.crt\n%s_key = keys/%s.key\n", kind, kind, kind,
	               kind);
	if (!keygen_for_gateway(keys.text, use, plan->state->code, host, err))
		return false;
	note(made, path_of("%s.key", stem.text));
	note(made, path_of("%s.crt", stem.text));
	return true;
}

/* A gateway that is to be reached on loopback listens there alone. */
static bool write_exchange(struct vrx_buf *out, const struct site_plan *plan, struct made *made,
                           struct vrx_error *err)
{
	const char *url = plan->url ? plan->url : "https://127.0.0.1:8443";
	struct address address;
	char host[256];
	int port;

	if (!url_parse(url, host, &port, err))
		return false;

	struct path own = path_of(strchr(host, ':') ? "[%s]:%d" : "%s:%d",
	                          strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, port);

	if (!address_parse(own.text, &address) || !address_is_loopback(&address))
		own = path_of("0.0.0.0:%d", port);
	vrx_buf_puts(out, "\n[exchange]\n");
	write_setting(out, "url", url);
	write_setting(out, "listen", plan->listen ? plan->listen : own.text);
	return provide_key(out, plan, KEY_FOR_TLS, host, made, err) &&
	       provide_key(out, plan, KEY_FOR_SIGNING, host, made, err);
}

static bool write_config(const struct site_plan *plan, struct made *made, struct vrx_error *err)
{
	struct vrx_buf out = { 0 };

	vrx_buf_puts(&out, "# See vrx.conf(5). Paths are relative to this file.\n\n[gateway]\n");
	write_setting(&out, "state", plan->state->code);
	write_setting(&out, "folder", plan->folder ? path_absolute(plan->folder).text : ".");
	vrx_buf_puts(
		&out,
		"\n[database]\n# Without a conninfo, vrx runs a PostgreSQL of its own in the folder.\n");
	if (plan->conninfo != NULL)
		write_setting(&out, "conninfo", plan->conninfo);

	bool ok = write_exchange(&out, plan, made, err);

	vrx_buf_puts(&out, "\n[api]\n");
	write_setting(&out, "listen", plan->api ? plan->api : "127.0.0.1:8080");
	vrx_buf_puts(
		&out,
		"\n[cards]\n# The states' card-signing roots and revocation lists.\ntrust = trust\n");
	for (size_t i = 0; i < plan->trust.count; i++)
		write_setting(&out, "trust", path_absolute(plan->trust.items[i]).text);
	vrx_buf_puts(&out, plan->more);
	ok = ok && (!out.failed || vrx_fail(err, VRX_MALFORMED, "a setting holds a line end")) &&
	     folder_make(path_of("%s/trust", path_folder(plan->path).text).text, 0777, err) &&
	     file_create(plan->path, vrx_buf_span(&out), 0640, err);
	if (ok)
		note(made, path_of("%s", plan->path));
	free_secret(&out);
	return ok;
}

bool site_create(struct site *site, const struct site_plan *plan, struct vrx_error *err)
{
	struct made made = { 0 };

	if (path_exists(plan->path))
		return vrx_fail(err, VRX_MALFORMED, "%s exists already, and is left alone",
		                plan->path);

	bool ok = folder_make(path_folder(plan->path).text, 0777, err) &&
	          write_config(plan, &made, err) && site_open(site, plan->path, true, err);

	for (size_t i = 0; !ok && i < made.paths.count; i++)
		unlink(made.paths.items[i]);
	vrx_arena_free(&made.arena);
	return ok;
}

static bool read_plan(struct site_plan *plan, const struct args *args, struct vrx_error *err)
{
	const char *state;

	if (!arg_needed(args, "state", &state, err))
		return false;
	*plan = (struct site_plan){
		.path = config_path(args),
		.state = vrx_state_by_code(state),
		.url = arg(args, "url"),
		.listen = arg(args, "listen"),
		.api = arg(args, "api"),
		.folder = arg(args, "folder"),
		.conninfo = arg(args, "database"),
		.tls = { arg(args, "tls-cert"), arg(args, "tls-key") },
		.signing = { arg(args, "signing-cert"), arg(args, "signing-key") },
		.trust = arg_list(args, "trust"),
	};
	return plan->state != NULL ||
	       vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a state's code, such as NL", state);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct site site = { 0 };
	struct site_plan plan;
	bool ok = read_plan(&plan, args, err) && site_create(&site, &plan, err);

	if (ok)
		fprintf(stderr,
		        "Made the gateway of %s in %s. Next, each with --config:\n"
		        "  vrx user add NAME --role admin   prints a token for the API\n"
		        "  vrx peer export > %s.json        is for the other states\n"
		        "  vrx peer add OTHER.json          admits one of them\n"
		        "  vrx serve\n",
		        plan.state->name, plan.path, plan.state->code);
	site_close(&site);
	return status_of(ok);
}

const struct command init_command = {
	"init",
	"--state CODE [--url URL] [--config FILE]",
	"Make a gateway: its configuration, keys and database.",
	0,
	0,
	run,
	.options =
		(const struct option_spec[]){
			CONFIG_OPTION,
			{ "state", "CODE", "the gateway's own state, such as NL", 0 },
			{ "url", "URL", "where peers reach it (default: https://127.0.0.1:8443)",
	                  0 },
			{ "listen", "ADDRESS", "of the peer port (default: the URL's port)", 0 },
			{ "api", "ADDRESS", "of the local API (default: 127.0.0.1:8080)", 0 },
			{ "database", "CONNINFO",
	                  "an existing PostgreSQL database (default: a private one)", 0 },
			{ "folder", "DIR",
	                  "for the private database (default: beside the configuration)", 0 },
			TRUST_OPTION,
			{ "tls-cert", "PEM", "from an existing PKI, rather than a new one", 0 },
			{ "tls-key", "PEM", "its private key", 0 },
			{ "signing-cert", "PEM", "from an existing PKI, rather than a new one", 0 },
			{ "signing-key", "PEM", "its private key", 0 },
			{ 0 },
		},
};
