#include "cli/reload.h"

#include "exchange/expiry.h"
#include "runtime/process_log.h"

bool contexts_make(struct contexts *tls, const struct config *config, struct doorkeeper *doorkeeper,
                   struct vrx_error *err)
{
	*tls = (struct contexts){ tls_server_context(&config->exchange.tls, doorkeeper, err),
		                  NULL };
	if (tls->peer == NULL || config->api.tls.key == NULL)
		return tls->peer != NULL;
	tls->api = tls_server_context(&config->api.tls, NULL, err);
	if (tls->api == NULL) {
		SSL_CTX_free(tls->peer);
		tls->peer = NULL;
	}
	return tls->api != NULL;
}

/* Frees the set that has lost: the old one, or after a failure the new. */
static void conclude(struct reload *r, const char *failure)
{
	if (failure != NULL)
		log_error("reload-failed", "reason", failure);
	else
		log_warning("reloaded");
	r->gateway->reload_failed = failure != NULL;
	configured_files_free(&r->files);
	SSL_CTX_free(r->tls.peer);
	SSL_CTX_free(r->tls.api);
	r->tls = (struct contexts){ 0 };
	r->under_way = false;
	if (r->again)
		reload_begin(r);
}

/* No key signs anything before its certificate is in the database, where evidence needs it. */
static void on_recorded(void *context, const struct db_result *result)
{
	struct reload *r = context;
	struct configured_files old = r->gateway->files;

	if (result->status != DB_OK) {
		conclude(r, result->status == DB_CONFLICT
		                    ? "a certificate is registered as a peer's"
		                    : result->reason);
		return;
	}
	r->gateway->files = r->files;
	r->files = old;
	server_set_tls(r->peer_port, r->tls.peer);
	server_set_tls(r->api_port, r->tls.api);
	r->tls = (struct contexts){ 0 };
	expiries_log(r->gateway);
	conclude(r, NULL);
}

/* A new token must not go to the old URL. */
static bool keeps_url(const struct endpoint *fresh, const struct endpoint *running,
                      struct vrx_error *err)
{
	return vrx_span_equal(vrx_str(fresh->url), vrx_str(running->url)) ||
	       vrx_fail(err, VRX_MALFORMED, "the register's URLs change only with a restart");
}

static bool load(struct reload *r, struct vrx_error *err)
{
	const struct config *running = r->gateway->config;
	struct config fresh;
	bool ok =
		config_load(&fresh, running->path, err) &&
		((fresh.state == running->state &&
	          (fresh.api.tls.key == NULL) == (running->api.tls.key == NULL)) ||
	         vrx_fail(err, VRX_MALFORMED,
	                  "the state, and whether the API has TLS, change only with a restart")) &&
		keeps_url(&fresh.live.lookup, &running->live.lookup, err) &&
		keeps_url(&fresh.live.notify, &running->live.notify, err) &&
		configured_files_load(&r->files, &fresh, err) &&
		contexts_make(&r->tls, &fresh, r->doorkeeper, err);

	config_free(&fresh);
	return ok;
}

void reload_begin(struct reload *r)
{
	struct vrx_error err;

	r->again = r->under_way;
	if (r->under_way || r->gateway->stopping)
		return;
	r->under_way = true;
	if (!load(r, &err)) {
		conclude(r, err.message);
		return;
	}

	struct txn *txn = txn_new(r->gateway->db);

	gateway_record_keys(r->gateway, &r->files, txn);
	txn_run(txn, on_recorded, r);
}
