#include "cli/demo/gateways.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/new_keys.h"
#include "runtime/process.h"
#include "runtime/system.h"

enum {
	API_PORT,
	PEER_PORT,
};

enum {
	START_MILLISECONDS = 60000
};

static sigset_t stop_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	return signals;
}

bool demo_pause(int64_t count, struct vrx_error *err)
{
	struct timespec wait = { count / 1000, count % 1000 * 1000000 };
	sigset_t signals = stop_signals();

	return sigtimedwait(&signals, NULL, &wait) < 0 || vrx_fail(err, VRX_DEVICE, "interrupted");
}

static bool make_folder(struct demo *demo, const char *given, struct vrx_error *err)
{
	const char *temporary = getenv("TMPDIR");

	if (given == NULL) {
		demo->folder = path_of("%s/vrx-demo-XXXXXX",
		                       temporary && temporary[0] ? temporary : "/tmp");
		if (mkdtemp(demo->folder.text) == NULL)
			return file_fail(err, demo->folder.text);
	} else if (!folder_make(given, 0777, err) || !folder_require_empty(given, err)) {
		return false;
	}
	demo->folder = path_absolute(given ? given : demo->folder.text);
	return true;
}

/* A process of its own stops PostgreSQL when we are gone, so that even SIGKILL leaves nothing. */
static bool hire_keeper(struct demo *demo, struct private_server *server, bool temporary,
                        struct vrx_error *err)
{
	int ends[2];
	char nothing;

	fflush(NULL);
	if (pipe2(ends, O_CLOEXEC) != 0 || (demo->sealer = fork()) < 0) {
		private_database_close(server);
		return file_fail(err, "fork");
	}
	if (demo->sealer == 0) {
		setsid();
		close(ends[1]);
		while (read(ends[0], &nothing, 1) < 0)
			continue;
		private_database_close(server);
		if (temporary)
			folder_remove(demo->folder.text);
		_exit(0);
	}
	close(ends[0]);
	demo->lifeline = ends[1];
	demo->server = server;
	return true;
}

/* The socket stays bound without listening, which keeps the port from others but not from vrx. */
static bool reserve_port(struct demo_gateway *p, int which, struct vrx_error *err)
{
	struct sockaddr_in address = { .sin_family = AF_INET,
		                       .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	socklen_t size = sizeof(address);
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;

	p->reservations[which] = fd;
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, size) != 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) != 0 ||
	    getsockname(fd, (struct sockaddr *)&address, &size) != 0)
		return file_fail(err, "a loopback port");
	p->ports[which] = ntohs(address.sin_port);
	return true;
}

static struct path url_of(const struct demo_gateway *p, int which)
{
	return path_of("%s://127.0.0.1:%d", which == API_PORT ? "http" : "https", p->ports[which]);
}

/* A root for the state's cards, which all three trust, and a signer under it. */
static bool make_card_keys(const struct demo *demo, struct demo_gateway *p, struct vrx_error *err)
{
	struct path keys = path_of("%s/%s/keys", demo->folder.text, p->state);
	struct path root = path_of("%s/card-root", keys.text),
		    signer = path_of("%s/card", keys.text);
	struct path anchor = path_of("%s/anchors/%s.crt", demo->folder.text, p->state);
	struct vrx_buf pem = { 0 };
	bool ok = folder_make(keys.text, 0750, err) &&
	          folder_make(path_folder(anchor.text).text, 0777, err) &&
	          keygen(&(struct key_order){ root.text, KEY_FOR_ISSUING, p->state,
	                                      "vrx demo card root", .years = 20 },
	                 err) &&
	          keygen(&(struct key_order){ signer.text, KEY_FOR_SIGNING, p->state,
	                                      "vrx demo card signer", NULL, root.text, 10 },
	                 err) &&
	          file_read(&pem, path_of("%s.crt", root.text).text, MAX_DOCUMENT_SIZE, err) &&
	          file_create(anchor.text, vrx_buf_span(&pem), 0644, err) &&
	          (p->card_key = load_key(path_of("%s.crt", signer.text).text,
	                                  path_of("%s.key", signer.text).text, err)) != NULL;

	vrx_buf_free(&pem);
	return ok;
}

static bool make_site(struct demo_gateway *p, struct strings trust, struct vrx_error *err)
{
	struct path url = url_of(p, PEER_PORT), api = path_of("127.0.0.1:%d", p->ports[API_PORT]);
	struct site_plan plan = {
		.path = p->config.text,
		.state = vrx_state_by_code(p->state),
		.url = url.text,
		.api = api.text,
		.conninfo = vrx_buf_text(&p->conninfo),
		.trust = trust,
		.more = "trust = ../anchors\nsigning_cert = keys/card.crt\nsigning_key = keys/card.key\n"
			"\n[exchange]\nrate = 0\n\n[api]\nrate = 0\n",
	};
	struct site site = { 0 };
	bool ok = site_create(&site, &plan, err) &&
	          (p->description = peer_describe(&site.config, err)) != NULL;

	for (int role = 0; ok && role < ROLE_COUNT; role++)
		ok = user_create(&site, role_names[role], (enum role)role, &p->tokens[role], err);
	site_close(&site);
	return ok;
}

static bool introduce_peers(struct demo *demo, struct demo_gateway *p, struct vrx_error *err)
{
	struct site site = { 0 };
	bool ok = site_open(&site, p->config.text, false, err);

	for (struct demo_gateway *other = demo->gateways;
	     ok && other < demo->gateways + PLACE_COUNT; other++)
		ok = other == p || peer_admit(&site, other->description, NULL, err);
	site_close(&site);
	return ok;
}

static struct path log_of(const struct demo_gateway *p)
{
	return path_of("%s/serve.log", path_folder(p->config.text).text);
}

static bool start_gateway(struct demo_gateway *p, struct vrx_error *err)
{
	struct path program = path_absolute("/proc/self/exe");
	const char *const argv[] = { program.text, "serve", "--config", p->config.text, NULL };
	int log = open(log_of(p).text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);

	if (log < 0)
		return file_fail(err, log_of(p).text);
	p->pid = process_start(&(struct launch){ argv, log, -1, .dies_with_us = true }, err);
	close(log);
	return p->pid > 0 &&
	       remote_open(&p->api, url_of(p, API_PORT).text, p->tokens[ROLE_REGISTRY].text, err);
}

static bool report_death(struct demo_gateway *p, struct vrx_error *err)
{
	struct vrx_buf log = { 0 };

	p->pid = 0;
	if (file_read(&log, log_of(p).text, MAX_DOCUMENT_SIZE, err))
		vrx_error_set(err, VRX_DEVICE, "%s's gateway did not start: %.*s", p->state,
		              VRX_SPAN_ARGS(vrx_span_trim(vrx_buf_span(&log))));
	vrx_buf_free(&log);
	return false;
}

static bool await_gateway(struct demo_gateway *p, struct vrx_error *err)
{
	for (int64_t deadline = clock_now() + START_MILLISECONDS; clock_now() < deadline;) {
		json_t *ready = remote_call(&p->api, "GET", "/readyz", NULL, err);

		json_decref(ready);
		if (ready != NULL)
			return true;
		if (waitpid(p->pid, NULL, WNOHANG) != 0)
			return report_death(p, err);
		if (!demo_pause(20, err))
			return false;
	}
	return false;
}

static bool cast_player(struct demo *demo, enum place place, struct strings trust,
                        struct vrx_error *err)
{
	static const char *const states[] = { "NL", "DE", "FR" };
	static const char *const databases[] = { "nl", "de", "fr" };
	struct demo_gateway *p = &demo->gateways[place];

	p->state = states[place];
	p->config = path_of("%s/%s/vrx.conf", demo->folder.text, p->state);
	return reserve_port(p, API_PORT, err) && reserve_port(p, PEER_PORT, err) &&
	       private_database_create(demo->server, databases[place], &p->conninfo, err) &&
	       make_card_keys(demo, p, err) && make_site(p, trust, err) && demo_pause(0, err);
}

bool demo_set(struct demo *demo, const char *folder, struct strings trust, struct vrx_error *err)
{
	sigset_t signals = stop_signals();

	sigprocmask(SIG_BLOCK, &signals, NULL);
	if (!make_folder(demo, folder, err))
		return false;

	struct private_server *server =
		private_database_open(path_of("%s/postgres", demo->folder.text).text, err);
	bool ok = server != NULL && hire_keeper(demo, server, folder == NULL, err);

	for (int place = 0; ok && place < PLACE_COUNT; place++)
		ok = cast_player(demo, (enum place)place, trust, err);
	for (int place = 0; ok && place < PLACE_COUNT; place++)
		ok = introduce_peers(demo, &demo->gateways[place], err) &&
		     start_gateway(&demo->gateways[place], err);
	for (int place = 0; ok && place < PLACE_COUNT; place++)
		ok = await_gateway(&demo->gateways[place], err);
	return ok;
}

void demo_strike(struct demo *demo)
{
	for (struct demo_gateway *p = demo->gateways; p < demo->gateways + PLACE_COUNT; p++) {
		remote_close(&p->api);
		if (p->pid > 0) {
			kill(p->pid, SIGTERM);
			kill(p->pid, SIGCONT);
		}
	}
	for (struct demo_gateway *p = demo->gateways; p < demo->gateways + PLACE_COUNT; p++) {
		process_wait(p->pid);
		for (int which = 0; which < 2 && p->ports[which] != 0; which++)
			close(p->reservations[which]);
		vrx_buf_free(&p->conninfo);
		vrx_key_free(p->card_key);
		json_decref(p->description);
	}
	if (demo->sealer > 0) {
		close(demo->lifeline);
		process_wait(demo->sealer);
		private_database_close(demo->server);
	}
}

static json_t *describe_player(const struct demo_gateway *p)
{
	json_t *tokens = json_object();

	for (int role = 0; role < ROLE_COUNT; role++)
		tokens = json_with(tokens, role_names[role], json_string(p->tokens[role].text));
	return json_pack("{s:s, s:s, s:i, s:s, s:s, s:s, s:o}", "api", url_of(p, API_PORT).text,
	                 "peer", url_of(p, PEER_PORT).text, "pid", p->pid, "config", p->config.text,
	                 "database", vrx_buf_text(&p->conninfo), "signing_cert",
	                 path_of("%s/keys/signing.crt", path_folder(p->config.text).text).text,
	                 "tokens", tokens);
}

bool demo_describe(const struct demo *demo, struct vrx_error *err)
{
	json_t *all = json_object();

	for (const struct demo_gateway *p = demo->gateways; p < demo->gateways + PLACE_COUNT; p++)
		all = json_with(all, p->state, describe_player(p));

	char *text = json_dumps(all, JSON_INDENT(2));
	bool ok = text ? file_replace(path_of("%s/demo.json", demo->folder.text).text,
	                              vrx_str(text), 0600, err)
	               : vrx_no_memory(err);

	free(text);
	json_decref(all);
	return ok;
}

void demo_linger(struct demo *demo)
{
	struct vrx_error interrupted;

	fflush(stdout);
	while (demo_pause(100, &interrupted)) {
		for (struct demo_gateway *p = demo->gateways; p < demo->gateways + PLACE_COUNT;
		     p++) {
			if (p->pid > 0 && waitpid(p->pid, NULL, WNOHANG) == p->pid) {
				fprintf(stderr, "%s's gateway has ended, and is left so.\n",
				        p->state);
				p->pid = 0;
			}
		}
	}
}
