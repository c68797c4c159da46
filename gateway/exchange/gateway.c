#include "exchange/gateway.h"

#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/directory.h"
#include "store/journal.h"

enum {
	EXCHANGE_SECONDS = 15,
	ANALYSIS_SECONDS = 25,
	ANALYSIS_CONNECTIONS = 2,
};

static void on_directory(void *context, const struct db_result *result)
{
	struct gateway *g = context;
	struct storage storage = { 0 };
	struct directory_rows rows;
	struct problem problem;

	if (read_directory_rows(result, &rows, &storage, &problem) && rows.version != 0 &&
	    !directory_replace(&g->directory, &rows, &storage, clock_now() / 1000))
		log_error("directory-not-read"); /* its version stays, so it is tried again */
	storage_free(&storage);
	g->reading_directory = false;
	if (g->directory_outdated)
		gateway_refresh(g);
}

void gateway_refresh(struct gateway *g)
{
	g->directory_outdated = g->reading_directory;
	if (g->reading_directory || g->stopping)
		return;

	struct txn *txn = txn_new(g->db);

	g->reading_directory = true;
	store_read_directory(
		txn, clock_now() / 1000 > g->directory.next_expiry ? 0 : g->directory.version);
	txn_run(txn, on_directory, g);
}

static void on_directory_change(void *gateway)
{
	gateway_refresh(gateway);
}

void gateway_record_keys(const struct gateway *g, const struct configured_files *m, struct txn *txn)
{
	store_put_certificate(txn, g->state, "signing", m->signing);
	store_put_certificate(txn, g->state, "tls", m->tls);
}

static bool read_first_directory(struct gateway *g, struct vrx_error *err)
{
	struct txn *txn = txn_new(g->db);
	struct storage storage = { 0 };
	struct directory_rows rows;

	gateway_record_keys(g, &g->files, txn);
	store_time_zone(txn, g->config->time_zone);
	if (g->config->live.notify.url != NULL)
		store_begin_cursor(txn);
	store_read_directory(txn, 0);

	bool ok = wait_for_directory_rows(txn, &rows, &storage, err) &&
	          (directory_replace(&g->directory, &rows, &storage, clock_now() / 1000) ||
	           vrx_no_memory(err));

	storage_free(&storage);
	if (!ok && err->fault == VRX_MALFORMED)
		vrx_error_set(err, VRX_MALFORMED, "our certificates are registered as a peer's");
	return ok;
}

/* The change list saves half of the system calls of a request. It forbids dup() on a socket. */
static struct event_base *loop_new(void)
{
	struct event_config *config = event_config_new();
	struct event_base *base = NULL;

	if (config == NULL)
		return NULL;
	if (event_config_set_flag(config, EVENT_BASE_FLAG_EPOLL_USE_CHANGELIST) == 0)
		base = event_base_new_with_config(config);
	event_config_free(config);
	return base;
}

bool gateway_open(struct gateway *g, const struct config *config, struct configured_files *files,
                  const char *conninfo, struct vrx_error *err)
{
	const char *replica = config->database.replica;
	struct db_options main = { conninfo, config->database.connections, EXCHANGE_SECONDS,
		                   false,    on_directory_change,          g };
	struct db_options analysis = { replica ? replica : conninfo, ANALYSIS_CONNECTIONS,
		                       ANALYSIS_SECONDS, .read_only = replica != NULL };

	*g = (struct gateway){
		.base = loop_new(), .config = config, .state = config->state->code, .files = *files
	};
	*files = (struct configured_files){ 0 };
	if (g->base == NULL || (g->client = client_new(g->base)) == NULL)
		return vrx_no_memory(err);
	return (g->protocol = vrx_protocol_new(err)) != NULL &&
	       (g->db = db_new(g->base, &main, err)) != NULL &&
	       (g->analysis = db_new(g->base, &analysis, err)) != NULL &&
	       read_first_directory(g, err);
}

bool gateway_is_busy(const struct gateway *g)
{
	return client_is_busy(g->client) || db_is_busy(g->db) || db_is_busy(g->analysis);
}

void gateway_abort(struct gateway *g)
{
	g->stopping = true;
	db_abort(g->db);
	db_abort(g->analysis);
	if (g->client != NULL)
		client_abort(g->client);
}

void gateway_close(struct gateway *g)
{
	gateway_abort(g);
	while (gateway_is_busy(g))
		event_base_loop(g->base, EVLOOP_ONCE);
	db_free(g->db);
	db_free(g->analysis);
	client_free(g->client);
	vrx_protocol_free(g->protocol);
	directory_free(&g->directory);
	configured_files_free(&g->files);
	if (g->base != NULL)
		event_base_free(g->base);
}

static bool is_one_part_state(const struct directory *d, const char *state)
{
	const struct peer *peer = peer_by_state(d, state);
	const struct authority_row *authority = authority_by_state(d, state);

	return peer != NULL ? peer->one_part : authority != NULL && authority->one_part;
}

struct circumstances gateway_circumstances(const struct gateway *g, const char *state)
{
	return (struct circumstances){ clock_now(),
		                       clock_today(),
		                       g->state,
		                       &g->files.calendar,
		                       is_one_part_state(&g->directory, state),
		                       g->config->cases.recorded_status_days };
}
