#include "exchange/notifier.h"

#include <inttypes.h>
#include <stdlib.h>

#include <openssl/hmac.h>

#include <vrx/text.h>

#include "runtime/process_log.h"
#include "store/journal.h"

enum {
	PAGE_SIZE = 100,
	TIMEOUT_SECONDS = 10,
	LEASE_SECONDS = 2 * TIMEOUT_SECONDS,
};

/* "t=SECONDS,v1=HEX", where HEX is the HMAC-SHA256 of "SECONDS.BODY". */
static bool write_signature(struct vrx_buf *out, const struct vrx_buf *secret, struct vrx_span body)
{
	int64_t seconds = clock_now() / 1000;
	struct vrx_buf covered = { 0 };
	struct vrx_digest mac;

	vrx_buf_printf(&covered, "%" PRId64 ".", seconds);
	vrx_buf_add(&covered, body);

	bool ok = !covered.failed && HMAC(EVP_sha256(), secret->ptr, (int)secret->len, covered.ptr,
	                                  covered.len, mac.bytes, NULL) != NULL;

	vrx_buf_free(&covered);
	vrx_buf_printf(out, "t=%" PRId64 ",v1=", seconds);
	for (size_t i = 0; ok && i < sizeof(mac.bytes); i++)
		vrx_buf_printf(out, "%02x", mac.bytes[i]);
	return ok && !out->failed;
}

bool notifier_post(struct gateway *g, struct vrx_span page, response_handler *done, void *context)
{
	struct call_out call = register_link_call(&g->files.notify, g->config->live.notify.url,
	                                          page, TIMEOUT_SECONDS * INT64_C(1000));
	struct vrx_buf signature = { 0 };
	bool ok = write_signature(&signature, &g->files.notify.secret, page);

	call.signature = vrx_buf_text(&signature);
	ok = ok && client_call(g->client, &call, done, context);
	vrx_buf_free(&signature);
	return ok;
}

/* A proxy's sign-in page comes with a 200 too, and would swallow the events. */
bool notifier_was_heard(const struct response *response, struct vrx_error *err)
{
	struct vrx_span body = response->body;

	if (response->status / 100 != 2)
		return register_link_fail(response, err);
	vrx_text_sniff(&body);
	body = vrx_span_trim(body);
	return !vrx_span_skip(&body, "<") || vrx_fail(err, VRX_DEVICE, "the answer is a web page");
}

static void on_advanced(void *context, const struct db_result *result)
{
	struct notifier *n = context;

	n->busy = false;
	if (result->status == DB_OK)
		notifier_tick(n);
}

static void on_response(void *context, const struct response *response)
{
	struct notifier *n = context;
	struct txn *txn = txn_new(n->gateway->db);
	struct vrx_error err;

	if (notifier_was_heard(response, &err)) {
		store_advance_cursor(txn, n->attempt.text, n->last);
	} else {
		log_warning("notify-failed", "reason", err.message);
		store_delay_cursor(txn, n->attempt.text);
	}
	txn_run(txn, on_advanced, n);
}

static void on_page(void *context, const struct db_result *result)
{
	struct notifier *n = context;
	json_t *page = db_json(result);
	const char *last = json_text(page, "next");

	n->last = last ? strtoll(last, NULL, 10) : 0;
	n->busy = last != NULL && notifier_post(n->gateway, result->value, on_response, n);
	json_decref(page);
}

void notifier_tick(struct notifier *n)
{
	if (n->busy || n->gateway->stopping || n->gateway->config->live.notify.url == NULL)
		return;

	struct txn *txn = txn_new(n->gateway->db);

	n->busy = true;
	n->attempt = id_new();
	store_claim_events(txn, n->attempt.text, LEASE_SECONDS, PAGE_SIZE);
	txn_run(txn, on_page, n);
}
