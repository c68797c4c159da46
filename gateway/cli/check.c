/* Tests all that a gateway needs, and says what to do about each problem. */
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>

#include <vrx/text.h>

#include "cli/reload.h"
#include "cli/site.h"
#include "exchange/ask.h"
#include "exchange/expiry.h"
#include "exchange/lookup.h"
#include "exchange/notifier.h"
#include "runtime/process_log.h"
#include "store/health.h"
#include "store/live_register.h"
#include "store/migrate.h"

enum {
	MAX_SKEW_SECONDS = 60
};

enum grade {
	GOOD,
	DOUBTFUL,
	BAD,
};

struct checkup {
	struct site site;
	struct configured_files files; /* until the gateway takes them over */
	struct gateway gateway;
	enum grade worst;
	size_t pings; /* under way, to peers or to the register */
};

/* Prints a line, and under it the advice, unless all is well. True unless the grade is BAD. */
VRX_PRINTF(4)
static bool say(struct checkup *c, enum grade grade, const char *advice, const char *format, ...)
{
	static const char *const marks[] = { "ok", "warning", "FAILED" };
	struct vrx_buf line = { 0 };
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	vrx_text_printable(&line, vrx_str(text));
	printf("%-8s %s\n", marks[grade], vrx_buf_text(&line));
	vrx_buf_free(&line);
	if (grade != GOOD)
		printf("         %s\n", advice);
	c->worst = grade > c->worst ? grade : c->worst;
	return grade != BAD;
}

static void check_secret(struct checkup *c, const char *path)
{
	struct stat status;

	if (path == NULL || stat(path, &status) != 0)
		return; /* loading it says more */
	say(c, status.st_mode & (S_IRWXO | S_IWGRP) ? BAD : GOOD,
	    "Run chmod 600 on it. If others may have read it, replace the secret.",
	    "%s has mode %03o", path, status.st_mode & 0777);
}

static void check_endpoint_secrets(struct checkup *c, const struct endpoint *endpoint)
{
	check_secret(c, endpoint->token_file);
	check_secret(c, endpoint->secret_file);
	check_secret(c, endpoint->tls.key);
}

static void check_trust(struct checkup *c, const struct configured_files *m)
{
	const char *state = c->site.config.state->code;
	bool covered = calendar_last_year(&m->calendar, state) >=
	               vrx_date_add_days(clock_today(), 183) / 10000;
	struct vrx_trust_item item;
	size_t anchors = 0;

	for (size_t i = 0; vrx_trust_item(m->examiner.trust, i, &item); i++)
		anchors += !item.is_list;
	say(c, anchors > 0 ? GOOD : DOUBTFUL,
	    "No card can be authentic. Put the states' card-signing roots where [cards] trust points.",
	    "%zu trust anchors and intermediates", anchors);
	say(c, covered ? GOOD : DOUBTFUL,
	    "Deadlines will not move past missing holidays. List them in [gateway] holidays.",
	    "holidays of %s %s the next six months", state, covered ? "cover" : "do not cover");
}

static bool check_files(struct checkup *c)
{
	const struct config *config = &c->site.config;
	const char *conninfo = config->database.conninfo;
	struct contexts tls = { 0 };
	struct vrx_error err;

	check_secret(c, config->exchange.tls.key);
	check_secret(c, config->exchange.signing.key);
	check_secret(c, config->api.tls.key);
	check_secret(c, config->cards.signing.key);
	check_endpoint_secrets(c, &config->live.lookup);
	check_endpoint_secrets(c, &config->live.notify);
	check_secret(c, conninfo != NULL && strstr(conninfo, "password") ? config->path : NULL);

	bool ok = configured_files_load(&c->files, config, &err) &&
	          contexts_make(&tls, config, NULL, &err);

	if (say(c, ok ? GOOD : BAD, "Mend that file, or the setting that names it.", "%s",
	        ok ? "keys, anchors, profiles and holidays load" : err.message))
		check_trust(c, &c->files);
	SSL_CTX_free(tls.peer);
	SSL_CTX_free(tls.api);
	return ok;
}

static bool check_schema(struct checkup *c)
{
	struct vrx_error err;
	int version;

	if (!site_find_database(&c->site, &err) ||
	    !schema_inspect(vrx_buf_text(&c->site.conninfo), c->site.config.state->code, &version,
	                    &err))
		return say(
			c, BAD,
			err.fault == VRX_DEVICE
				? "See that PostgreSQL runs, and that [database] conninfo is right."
				: "Install the release that wrote it, or name another database.",
			"%s", err.message);
	return say(c, version == schema_latest() ? GOOD : BAD, "Run vrx migrate.",
	           "the database has schema version %d of %d", version, schema_latest());
}

static void check_durability(struct checkup *c, struct db *db, const char *name)
{
	struct txn *txn = txn_new(db);
	json_t *unsafe = NULL;
	struct vrx_error err;

	store_unsafe_settings(txn);
	if (!txn_wait(txn, &unsafe, &err))
		say(c, BAD, "See that it runs, and that its setting under [database] is right.",
		    "%s: %s", name, err.message);
	else if (json_array_size(unsafe) > 0 && db == c->gateway.db)
		say(c, BAD, "A crash could lose an acknowledged notice. Turn it on in PostgreSQL.",
		    "%s has %s off", name, json_string_value(json_array_get(unsafe, 0)));
	else
		say(c, GOOD, NULL, "%s answers", name);
	json_decref(unsafe);
}

static void check_expiries(struct checkup *c)
{
	json_t *list = expiries_of_all(&c->gateway), *item;
	size_t i, pressing = 0;

	json_array_foreach (list, i, item) {
		const char *peer = json_text(item, "peer"), *purpose = json_text(item, "purpose");
		bool for_cards =
			strcmp(purpose, "trust") == 0 || strcmp(purpose, "revocation-list") == 0;
		bool over = json_date(item, "expires_on") < clock_today();

		if (!expiry_is_pressing(item, clock_today()))
			continue;
		pressing++;
		say(c, over && !for_cards ? BAD : DOUBTFUL,
		    peer        ? "Ask that state for a new export, and run vrx peer add on it."
		    : for_cards ? "Get the next one from its state, add it, and send SIGHUP."
		                : "Change the key; the manual's page on operations has the steps.",
		    "%s %s %s %s on %s", peer ? peer : "our", purpose, json_text(item, "name"),
		    over ? "expired" : "expires", json_text(item, "expires_on"));
	}
	if (pressing == 0)
		say(c, GOOD, NULL, "nothing expires within %d days", EXPIRY_WARNING_DAYS);
	json_decref(list);
}

static const char *advice_for(const char *code)
{
	if (strcmp(code, "peer-unreachable") == 0)
		return "Check its URL and the firewalls, and that each side has the other's latest export.";
	if (strcmp(code, "peer-unknown") == 0 || strcmp(code, "bad-answer") == 0)
		return "Ask that state for a new export, and run vrx peer add on it.";
	if (strcmp(code, "peer-distrusts-us") == 0)
		return "Send that state the output of vrx peer export.";
	return "Tell that state's operator. Messages for it stay queued meanwhile.";
}

static void on_pong(struct question *q)
{
	const struct problem *why = q->problem.status != 0 ? &q->problem : &q->posting.failure;
	const struct vrx_message *receipt = question_answer(q);
	struct checkup *c = q->context;

	if (receipt == NULL)
		say(c, BAD, advice_for(why->code), "peer %s: %s", q->peer, why->detail);
	else
		say(c, llabs(question_skew(q)) > MAX_SKEW_SECONDS * 1000LL ? DOUBTFUL : GOOD,
		    "Synchronise both clocks: messages are evidence of their dates.",
		    "peer %s answers, with its clock %+.1f s from ours", q->peer,
		    (double)question_skew(q) / 1000);
	question_free(q);
	c->pings--;
}

static void check_peers(struct checkup *c)
{
	static struct question questions[MAX_STATES];
	const struct directory *directory = &c->gateway.directory;

	if (directory->peer_count == 0)
		say(c, DOUBTFUL, "Admit another state with vrx peer add.", "there is no peer");
	for (size_t i = 0; i < directory->peer_count; i++) {
		struct vrx_message ping = { .type = VRX_PING };

		c->pings++;
		questions[i] = (struct question){ .done = on_pong, .context = c };
		ask(&questions[i], &c->gateway, directory->peers[i].state, &ping, FULL_PATIENCE);
		vrx_message_free(&ping);
	}
	while (c->pings > 0)
		event_base_loop(c->gateway.base, EVLOOP_ONCE);
}

static void check_lookup_faults(struct checkup *c)
{
	struct storage storage = { 0 };
	struct lookup_faults faults;
	struct vrx_error err;

	if (wait_for_lookup_faults(c->gateway.db, &faults, &storage, &err)) {
		EACH (lookup_fault, fault, faults.items)
			say(c, DOUBTFUL,
			    "The register counted as unavailable. If that goes on, mend its adapter.",
			    "a look-up failed at %s: %s", fault->last_at, fault->cause);
	} else {
		say(c, BAD, "See that the database runs.", "%s", err.message);
	}
	storage_free(&storage);
}

static void on_looked_up(struct lookup *lookup)
{
	struct checkup *c = lookup->context;

	say(c, lookup->failed ? BAD : GOOD,
	    "Until it answers, other states learn nothing, and notices wait. See [register].",
	    "lookup_url: %s", lookup->failed ? lookup->cause.message : "the register answers");
	c->pings--;
}

static void on_notified(void *context, const struct response *response)
{
	struct checkup *c = context;
	struct vrx_error err;
	bool ok = notifier_was_heard(response, &err);

	say(c, ok ? GOOD : BAD, "Events wait meanwhile. See [register], and compare the secrets.",
	    "notify_url: %s", ok ? "the register takes events" : err.message);
	c->pings--;
}

/* It asks for a VIN that no vehicle has, and posts a page without events. */
static void check_register(struct checkup *c)
{
	struct gateway *g = &c->gateway;
	struct lookup lookup = { .done = on_looked_up, .context = c };

	if (register_is_live(g)) {
		check_lookup_faults(c);
		c->pings++;
		lookup_begin(&lookup, g, &(struct wanted){ .vin = "XXXVRXCHECK000000" },
		             &(struct loaded_case){ 0 }, lookup_deadline(g));
	}
	if (g->config->live.notify.url != NULL) {
		c->pings++;
		if (!notifier_post(g, vrx_str("{\"items\": [], \"next\": null}"), on_notified, c))
			on_notified(c, &(struct response){ .failure = "out of memory" });
	}
	while (c->pings > 0)
		event_base_loop(g->base, EVLOOP_ONCE);
	lookup_free(&lookup);
}

static void check_gateway(struct checkup *c)
{
	struct vrx_error err;

	if (gateway_open(&c->gateway, &c->site.config, &c->files, vrx_buf_text(&c->site.conninfo),
	                 &err)) {
		check_durability(c, c->gateway.db, "the database");
		if (c->site.config.database.replica != NULL)
			check_durability(c, c->gateway.analysis, "the replica");
		check_expiries(c);
		check_register(c);
		check_peers(c);
	} else {
		say(c, BAD, "vrx serve would stop for the same reason.", "%s", err.message);
	}
	gateway_close(&c->gateway);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	struct checkup c = { 0 };
	struct vrx_error why;
	bool loaded = site_configure(&c.site, config_path(args), &why);

	(void)err;
	log_set_level(LEVEL_SILENT);
	if (say(&c, loaded ? GOOD : BAD, "Mend the configuration; vrx.conf(5) has every setting.",
	        "%s", loaded ? c.site.config.path : why.message)) {
		bool files = check_files(&c);

		if (check_schema(&c) && files)
			check_gateway(&c);
	}
	configured_files_free(&c.files);
	site_close(&c.site);
	return c.worst == BAD ? EXIT_NO : EXIT_OK;
}

const struct command check_command = {
	"check",
	"[--config FILE]",
	"Test the configuration, keys, database, register and peers. Exits with 1 on a failure.",
	0,
	0,
	run,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
