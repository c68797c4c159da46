#include <vrx/formats.h>
#include <vrx/message.h>

#include "cli/output.h"
#include "cli/setup.h"
#include "exchange/directory.h"
#include "net/client.h"
#include "rules/messages.h"
#include "store/directory.h"
#include "store/exchanges.h"
#include "store/journal.h"
#include "store/outbox.h"

static json_t *with_certificate(json_t *list, const char *path, struct vrx_error *err)
{
	struct vrx_key *key = list != NULL && path != NULL ? load_key(path, NULL, err) : NULL;
	struct vrx_buf pem = { 0 };

	if (path == NULL)
		return list;
	if (key != NULL)
		write_pem(&pem, key);
	list = json_plus(list, key ? json_string(vrx_buf_text(&pem)) : NULL);
	vrx_buf_free(&pem);
	vrx_key_free(key);
	return list;
}

static json_t *certificates(const char *current, const char *next, struct vrx_error *err)
{
	return with_certificate(with_certificate(json_array(), current, err), next, err);
}

json_t *peer_describe(const struct config *config, struct vrx_error *err)
{
	if (config->exchange.url == NULL) {
		vrx_error_set(err, VRX_MALFORMED, "%s: [exchange] needs a url", config->path);
		return NULL;
	}
	return json_pack(
		"{s:i, s:s, s:s, s:o, s:o}", "version", 1, "state", config->state->code, "url",
		config->exchange.url, "tls_certificates",
		certificates(config->exchange.tls.certificate, config->exchange.next_tls, err),
		"signing_certificates",
		certificates(config->exchange.signing.certificate, config->exchange.next_signing,
	                     err));
}

static bool put_certificates(struct site *site, struct txn *txn, const json_t *description,
                             const char *state, const char *purpose, struct vrx_error *err)
{
	struct path member = path_of("%s_certificates", purpose);
	const json_t *list = json_member(description, member.text);

	if (json_array_size(list) < 1 || json_array_size(list) > MAX_PEER_KEYS)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" must list 1 to %d certificates as PEM",
		                member.text, MAX_PEER_KEYS);
	for (size_t i = 0; i < json_array_size(list); i++) {
		struct vrx_key *key =
			vrx_key_load(json_span(json_array_get(list, i)), vrx_str(""), err);

		if (key == NULL)
			return vrx_fail_in(err, "%s", member.text);
		store_put_certificate(txn, state, purpose, key);
		store_audit(txn, site->operator, "peer-certificate", state,
		            path_of("%s %s", purpose, vrx_key_fingerprint(key)).text);
		vrx_key_free(key);
	}
	return true;
}

static void set_rights(struct site *site, struct txn *txn, const char *state, const json_t *rights)
{
	struct vrx_buf text = { 0 };

	json_write(&text, rights);
	store_audit(txn, site->operator, "peer-rights", state, vrx_buf_text(&text));
	store_set_peer(txn, state, rights);
	vrx_buf_free(&text);
}

bool peer_admit(struct site *site, const json_t *description, const json_t *rights,
                struct vrx_error *err)
{
	const struct vrx_state *state = vrx_state_by_code(json_text(description, "state"));
	const char *given = json_text(description, "url");
	char host[256];
	int port;

	if (state == NULL || json_count(description, "version") != 1)
		return vrx_fail(err, VRX_MALFORMED, "this is not what vrx peer export writes");
	if (state == site->config.state)
		return vrx_fail(err, VRX_MALFORMED, "this describes our own state, %s",
		                state->code);
	if (!url_parse(given, host, &port, err))
		return false;

	struct path url =
		path_of("%.*s", (int)strlen(given) - (given[strlen(given) - 1] == '/'), given);
	struct txn *txn = txn_new(site->db);

	store_put_peer(txn, state->code, url.text);
	store_audit(txn, site->operator, "peer-added", state->code, url.text);
	if (!put_certificates(site, txn, description, state->code, "tls", err) ||
	    !put_certificates(site, txn, description, state->code, "signing", err)) {
		txn_discard(txn);
		return false;
	}
	if (json_object_size(rights) > 0)
		set_rights(site, txn, state->code, rights);
	return txn_wait(txn, NULL, err) ||
	       (err->fault == VRX_MALFORMED &&
	        vrx_fail(err, VRX_MALFORMED,
	                 "one of these certificates is, or was, another state's"));
}

/* For the two operators to compare over another channel. */
static void print_fingerprints(const json_t *description)
{
	static const char *const purposes[] = { "tls", "signing" };

	fputs("SHA-256 fingerprints, to compare with the other operator:\n", stderr);
	for (size_t p = 0; p < VRX_COUNT(purposes); p++) {
		const json_t *list =
			json_member(description, path_of("%s_certificates", purposes[p]).text);

		for (size_t i = 0; i < json_array_size(list); i++) {
			struct vrx_error err;
			struct vrx_key *key =
				vrx_key_load(json_span(json_array_get(list, i)), vrx_str(""), &err);

			fprintf(stderr, "  %-8s %s\n", purposes[p],
			        key ? vrx_key_fingerprint(key) : err.message);
			vrx_key_free(key);
		}
	}
}

static enum exit_status run_export(struct args *args, struct vrx_error *err)
{
	struct config config;
	json_t *description =
		config_load(&config, config_path(args), err) ? peer_describe(&config, err) : NULL;

	if (description != NULL) {
		print_json(description);
		print_fingerprints(description);
	}
	json_decref(description);
	config_free(&config);
	return status_of(description != NULL);
}

static bool read_switch(json_t *rights, const struct args *args, const char *option,
                        const char *column, struct vrx_error *err)
{
	static const char *const choices[] = { "no", "yes" };
	int yes;

	return arg(args, option) == NULL ||
	       (arg_choice(args, option, choices, VRX_COUNT(choices), &yes, err) &&
	        (json_object_set_new(rights, column, json_boolean(yes)) == 0 ||
	         vrx_no_memory(err)));
}

static bool read_types(json_t *rights, const char *list, struct vrx_error *err)
{
	json_t *types = strcmp(list, "all") == 0 ? json_null() : json_array();

	if (json_object_set_new(rights, "may_send", types) != 0)
		return vrx_no_memory(err);
	while (json_is_array(types) && strcmp(list, "none") != 0 && *list != '\0') {
		struct path name = path_of("%.*s", (int)strcspn(list, ", "), list);
		enum vrx_message_type type;

		if (!vrx_message_type_parse(name.text, &type) ||
		    message_kinds[type].from == THE_RECEIVER)
			return vrx_fail(err, VRX_MALFORMED, "\"%s\" is no type of message",
			                name.text);
		if (json_array_append_new(types, json_string(name.text)) != 0)
			return vrx_no_memory(err);
		list += strlen(name.text);
		list += strspn(list, ", ");
	}
	return true;
}

static bool read_rights(json_t *rights, const struct args *args, struct vrx_error *err)
{
	return read_switch(rights, args, "one-part", "one_part", err) &&
	       read_switch(rights, args, "letter-c", "letter_c", err) &&
	       (arg(args, "may-send") == NULL || read_types(rights, arg(args, "may-send"), err));
}

static enum exit_status run_add(struct args *args, struct vrx_error *err)
{
	const char *path = args->words.items[0];
	json_t *rights = json_object(), *description = NULL;
	struct vrx_buf file = { 0 };
	struct site site = { 0 };
	bool ok = read_rights(rights, args, err) &&
	          file_read(&file, path, MAX_DOCUMENT_SIZE, err) &&
	          site_open(&site, config_path(args), false, err) &&
	          (((description = vrx_json_parse(vrx_buf_span(&file), NULL, err)) != NULL &&
	            peer_admit(&site, description, rights, err)) ||
	           vrx_fail_in(err, "%s", path));

	if (ok) {
		fprintf(stderr, "%s is a peer, at %s.\n", json_text(description, "state"),
		        json_text(description, "url"));
		print_fingerprints(description);
	}
	site_close(&site);
	json_decref(description);
	json_decref(rights);
	vrx_buf_free(&file);
	return status_of(ok);
}

/* A command about one peer. Start it as { 0 }, and call site_close at the end. */
struct peer_command {
	struct site site;
	const char *state;
	struct txn *txn;
};

static bool begin_for_peer(struct peer_command *p, const struct args *args, struct vrx_error *err)
{
	const struct vrx_state *state = vrx_state_by_code(args->words.items[0]);

	p->state = state ? state->code : args->words.items[0];
	if (!site_open(&p->site, config_path(args), false, err))
		return false;
	p->txn = txn_new(p->site.db);
	store_require_peer(p->txn, p->state);
	return true;
}

/* `count` takes the transaction's value, and may be NULL. */
static bool commit_for_peer(struct peer_command *p, long long *count, struct vrx_error *err)
{
	json_t *value = NULL;
	bool ok = txn_wait(p->txn, &value, err) ||
	          (err->fault == VRX_MALFORMED &&
	           vrx_fail(err, VRX_MALFORMED, "%s is not a peer", p->state));

	if (count != NULL)
		*count = json_integer_value(value);
	json_decref(value);
	return ok;
}

static enum exit_status run_set(struct args *args, struct vrx_error *err)
{
	json_t *rights = json_object();
	struct peer_command p = { 0 };
	bool ok = read_rights(rights, args, err) &&
	          (json_object_size(rights) > 0 ||
	           vrx_fail(err, VRX_MALFORMED, "no right is given to set")) &&
	          begin_for_peer(&p, args, err);

	if (ok) {
		set_rights(&p.site, p.txn, p.state, rights);
		ok = commit_for_peer(&p, NULL, err);
	}
	site_close(&p.site);
	json_decref(rights);
	return status_of(ok);
}

static enum exit_status run_remove(struct args *args, struct vrx_error *err)
{
	struct peer_command p = { 0 };
	long long waiting = 0;
	bool ok = begin_for_peer(&p, args, err);

	if (ok) {
		store_audit(p.txn, p.site.operator, "peer-removed", p.state, NULL);
		store_remove_peer(p.txn, p.state);
		ok = commit_for_peer(&p, &waiting, err);
	}
	if (ok && waiting > 0)
		fprintf(stderr,
		        "%lld messages for %s stay queued, and go out if it is added again.\n",
		        waiting, p.state);
	site_close(&p.site);
	return status_of(ok);
}

static enum exit_status run_resend(struct args *args, struct vrx_error *err)
{
	struct peer_command p = { 0 };
	const char *since;
	long long count = 0;
	int64_t instant;
	bool ok = arg_needed(args, "since", &since, err) &&
	          (vrx_instant_parse(vrx_str(since), &instant) ||
	           vrx_fail(err, VRX_MALFORMED,
	                    "--since takes an instant such as 2026-01-31T02:00:00Z")) &&
	          begin_for_peer(&p, args, err);

	if (ok) {
		store_audit(p.txn, p.site.operator, "messages-resent", p.state, since);
		store_send_again(p.txn, p.state, vrx_instant_format(instant).text);
		ok = commit_for_peer(&p, &count, err);
	}
	if (ok)
		fprintf(stderr, "%lld messages for %s are queued again.\n", count, p.state);
	site_close(&p.site);
	return status_of(ok);
}

static enum exit_status run_list(struct args *args, struct vrx_error *err)
{
	static const struct column columns[] = {
		{ "STATE", "state" },
		{ "URL", "url" },
		{ "AVAILABLE", "heartbeat.available" },
		{ "QUEUED", "queue.queued" },
		{ "PARKED", "queue.parked" },
		{ "ONE-PART", "one_part" },
		{ "LETTER-C", "letter_c" },
		{ "MAY SEND ONLY", "may_send" },
		{ 0 },
	};

	return site_list(args, store_list_peers, columns, err);
}

#define RIGHTS_OPTIONS                                                                             \
	{ "one-part", "yes|no", "the state issues no Part II (default: no)", 0 },                  \
		{ "letter-c", "yes|no",                                                            \
		  "it gets Letter C data with a status response (default: no)", 0 },               \
	{                                                                                          \
		"may-send", "TYPES",                                                               \
			"the messages that it may send, with commas; all (default) or none", 0     \
	}

const struct command peer_export_command = {
	"peer export",
	"[--config FILE]",
	"Print what another state needs to admit this gateway.",
	0,
	0,
	run_export,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};

const struct command peer_add_command = {
	"peer add",
	"FILE [--config FILE]",
	"Admit a state, or take over its new URL and certificates.",
	1,
	1,
	run_add,
	.options = (const struct option_spec[]){ CONFIG_OPTION, RIGHTS_OPTIONS, { 0 } },
};

const struct command peer_set_command = {
	"peer set",
	"STATE [--config FILE]",
	"Change what a peer is and may do.",
	1,
	1,
	run_set,
	.options = (const struct option_spec[]){ CONFIG_OPTION, RIGHTS_OPTIONS, { 0 } },
};

const struct command peer_list_command = {
	"peer list",
	"[--config FILE]",
	"List the peers, their health and their queues.",
	0,
	0,
	run_list,
	.options = (const struct option_spec[]){ CONFIG_OPTION, LIST_FORMAT_OPTION, { 0 } },
};

const struct command peer_remove_command = {
	"peer remove",
	"STATE [--config FILE]",
	"Shut a peer out.",
	1,
	1,
	run_remove,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};

const struct command peer_resend_command = {
	"peer resend",
	"STATE --since INSTANT [--config FILE]",
	"Send a peer its messages again, after it has restored a backup.",
	1,
	1,
	run_resend,
	.options = (const struct option_spec[]){ CONFIG_OPTION,
	                                         { "since", "INSTANT",
	                                           "when its backup began, by RFC 3339", 0 },
	                                         { 0 } },
};
