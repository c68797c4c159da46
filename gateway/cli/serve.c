/* The service: two ports, a sender and the scheduler, on one event loop. */
#include <signal.h>
#include <sys/resource.h>

#include "cli/reload.h"
#include "cli/site.h"
#include "console/console.h"
#include "exchange/receive.h"
#include "exchange/scheduler.h"
#include "exchange/sender.h"
#include "runtime/process_log.h"
#include "store/migrate.h"

enum {
	TICK_MILLISECONDS = 250,
	TICKS_A_SECOND = 1000 / TICK_MILLISECONDS,
	DATABASE_WAIT_SECONDS = 10,
	DRAIN_SECONDS = 12, /* enough for an inquiry that has just begun */
};

struct service {
	struct site site;
	struct gateway gateway;
	struct doorkeeper doorkeeper;
	struct server *peer_port, *api_port;
	struct sender *sender;
	struct scheduler scheduler;
	struct reload reload;
	struct event *tick, *signals[3];
	int64_t ticks, abort_at;
};

/* PostgreSQL may be starting beside us, as at boot. */
static bool migrate_when_there(struct site *site, struct vrx_error *err)
{
	int64_t deadline = clock_steady() + DATABASE_WAIT_SECONDS * INT64_C(1000000);
	int before;

	while (!schema_migrate(vrx_buf_text(&site->conninfo), site->config.state->code, &before,
	                       err)) {
		if (err->fault != VRX_DEVICE || clock_steady() > deadline)
			return false;
		sleep_for(250);
	}
	if (before != schema_latest())
		log_info("schema-migrated");
	return true;
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
	struct service *s = context;

	(void)fd, (void)what;
	if (s->gateway.stopping) {
		if (clock_steady() > s->abort_at)
			gateway_abort(&s->gateway);
		return;
	}
	sender_poll(s->sender);
	if (++s->ticks % TICKS_A_SECOND != 0)
		return;
	scheduler_tick(&s->scheduler);
	if (s->site.server != NULL)
		private_database_revive(s->site.server);
}

/* A second signal stops the waiting. */
static void on_stop(evutil_socket_t signal, short what, void *context)
{
	struct service *s = context;

	(void)signal, (void)what;
	s->abort_at = s->gateway.stopping ? 0 : clock_steady() + DRAIN_SECONDS * INT64_C(1000000);
	s->gateway.stopping = true;
	server_stop(s->peer_port);
	server_stop(s->api_port);
	log_info("stopping");
}

static void on_reload(evutil_socket_t signal, short what, void *context)
{
	struct service *s = context;

	(void)signal, (void)what;
	s->reload.gateway = &s->gateway;
	s->reload.doorkeeper = &s->doorkeeper;
	s->reload.peer_port = s->peer_port;
	s->reload.api_port = s->api_port;
	reload_begin(&s->reload);
}

static bool listen_on_both(struct service *s, struct vrx_error *err)
{
	const struct config *config = &s->site.config;
	struct gateway *g = &s->gateway;
	struct contexts tls;

	s->doorkeeper = (struct doorkeeper){ receive_admits, g };
	if (!contexts_make(&tls, config, &s->doorkeeper, err))
		return false;
	s->peer_port =
		server_new(g->base,
	                   &(struct server_options){ "exchange", &config->exchange.listen, tls.peer,
	                                             config->exchange.connections, receive, g },
	                   err);
	if (s->peer_port == NULL) {
		SSL_CTX_free(tls.api);
		return false;
	}
	s->api_port =
		server_new(g->base,
	                   &(struct server_options){ "api", &config->api.listen, tls.api,
	                                             config->api.connections, console_handle, g },
	                   err);
	return s->api_port != NULL;
}

static bool watch_signal(struct service *s, size_t slot, int number, event_callback_fn handler)
{
	s->signals[slot] = evsignal_new(s->gateway.base, number, handler, s);
	return s->signals[slot] != NULL && event_add(s->signals[slot], NULL) == 0;
}

static bool start_work(struct service *s, struct vrx_error *err)
{
	struct timeval period = milliseconds(TICK_MILLISECONDS);

	scheduler_begin(&s->scheduler, &s->gateway);
	s->sender = sender_new(&s->gateway);
	s->tick = event_new(s->gateway.base, -1, EV_PERSIST, on_tick, s);
	return (s->sender != NULL && s->tick != NULL && event_add(s->tick, &period) == 0 &&
	        watch_signal(s, 0, SIGTERM, on_stop) && watch_signal(s, 1, SIGINT, on_stop) &&
	        watch_signal(s, 2, SIGHUP, on_reload)) ||
	       vrx_no_memory(err);
}

static void allow_many_connections(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
}

/* An answer that a client does not take is given up on once all else has been aborted. */
static bool has_work(const struct service *s)
{
	bool overdue = clock_steady() > s->abort_at + 1000000;

	return !s->gateway.stopping || gateway_is_busy(&s->gateway) ||
	       server_is_busy(s->peer_port, !overdue) || server_is_busy(s->api_port, !overdue);
}

static void shut_down(struct service *s)
{
	server_free(s->peer_port);
	server_free(s->api_port);
	for (size_t i = 0; i < VRX_COUNT(s->signals); i++) {
		if (s->signals[i] != NULL)
			event_free(s->signals[i]);
	}
	if (s->tick != NULL)
		event_free(s->tick);
	sender_free(s->sender);
	gateway_close(&s->gateway);
	site_close(&s->site);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct service s = { 0 };
	struct configured_files files = { 0 };
	const struct config *config = &s.site.config;

	allow_many_connections();
	signal(SIGHUP, SIG_IGN); /* until there is something to reload */

	bool ok = site_locate(&s.site, config_path(args), err) &&
	          migrate_when_there(&s.site, err) && configured_files_load(&files, config, err) &&
	          gateway_open(&s.gateway, config, &files, vrx_buf_text(&s.site.conninfo), err) &&
	          start_work(&s, err) && listen_on_both(&s, err);

	if (ok) {
		log_info("started", "version", VRX_RELEASE, "state", config->state->code,
		         "exchange", config->exchange.listen.text, "api", config->api.listen.text);
		log_set_level((enum log_level)config->log.level);
		while (has_work(&s))
			event_base_loop(s.gateway.base, EVLOOP_ONCE);
		sealer_run(&s.scheduler.sealer); /* what was logged while draining */
		while (has_work(&s))
			event_base_loop(s.gateway.base, EVLOOP_ONCE);
		log_info("stopped");
	}
	configured_files_free(&files);
	shut_down(&s);
	return status_of(ok);
}

const struct command serve_command = {
	"serve",
	"[--config FILE]",
	"Run the gateway until SIGTERM. SIGHUP reloads keys, anchors and holidays.",
	0,
	0,
	run,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
