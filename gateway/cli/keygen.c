#include "cli/new_keys.h"
#include "cli/site.h"
#include "net/client.h"
#include "runtime/files.h"

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct path folder = path_absolute(args->words.items[0]);
	struct config config;
	char host[256] = "localhost";
	int port;
	bool ok =
		config_load(&config, config_path(args), err) &&
		(config.exchange.url == NULL || url_parse(config.exchange.url, host, &port, err)) &&
		keygen_for_gateway(folder.text, KEY_FOR_TLS, config.state->code, host, err) &&
		keygen_for_gateway(folder.text, KEY_FOR_SIGNING, config.state->code, host, err);

	if (ok)
		fprintf(stderr,
		        "Made new keys. To announce them, add this under [exchange]:\n"
		        "next_tls_cert = %s/tls.crt\nnext_signing_cert = %s/signing.crt\n",
		        folder.text, folder.text);
	config_free(&config);
	return status_of(ok);
}

const struct command keygen_command = {
	"keygen",
	"DIR [--config FILE]",
	"Make the gateway's next TLS and signing keys in a folder.",
	1,
	1,
	run,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
