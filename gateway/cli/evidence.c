/* vrx log verify, checkpoint and export, which go to the database itself. */
#include <vrx/formats.h>

#include "cli/site.h"
#include "evidence/bundle.h"
#include "evidence/inspect.h"
#include "runtime/system.h"
#include "store/journal.h"

static bool load_keys(struct inspection *in, const struct config *config, struct args *args,
                      struct vrx_error *err)
{
	struct strings paths = arg_list(args, "cert");

	strings_add(&args->arena, &paths, config->exchange.signing.certificate);
	strings_add(&args->arena, &paths, config->exchange.next_signing);
	for (size_t i = 0; i < config->exchange.old_signing.count; i++)
		strings_add(&args->arena, &paths, config->exchange.old_signing.items[i]);
	in->keys = vrx_arena_alloc(&args->arena, paths.count, sizeof(void *));
	if (args->arena.failed)
		return vrx_no_memory(err);
	for (; in->key_count < paths.count; in->key_count++) {
		in->keys[in->key_count] = load_key(paths.items[in->key_count], NULL, err);
		if (in->keys[in->key_count] == NULL)
			return false;
	}
	return true;
}

static bool read_checkpoint(const char *path, json_t **json, struct checkpoint *c,
                            struct vrx_error *err)
{
	struct vrx_buf file = { 0 };
	bool ok = file_read(&file, path, MAX_DOCUMENT_SIZE, err) &&
	          ((*json = vrx_json_parse(vrx_buf_span(&file), NULL, err)) != NULL ||
	           vrx_fail_in(err, "%s", path));

	*c = (struct checkpoint){ json_count(*json, "first"), json_count(*json, "number"),
		                  json_text(*json, "hash"),   json_text(*json, "at"),
		                  json_text(*json, "signer"), json_text(*json, "signature") };
	vrx_buf_free(&file);
	return ok && ((c->hash && c->at && c->signer && c->signature) ||
	              vrx_fail(err, VRX_MALFORMED, "%s: this is not what vrx log checkpoint writes",
	                       path));
}

static void show_progress(void *progress, int64_t entries)
{
	progress_show(progress, (size_t)entries, 0);
}

static enum exit_status run_verify(struct args *args, struct vrx_error *err)
{
	const char *path = arg(args, "checkpoint");
	struct progress progress = { .unit = "entries" };
	struct checkpoint kept;
	struct inspection in = { .kept = path ? &kept : NULL,
		                 .progress = show_progress,
		                 .context = &progress };
	struct site site = { 0 };
	json_t *json = NULL;
	bool ok = (path == NULL || read_checkpoint(path, &json, &kept, err)) &&
	          site_open(&site, config_path(args), false, err) &&
	          load_keys(&in, &site.config, args, err);

	in.state = ok ? site.config.state->code : NULL;
	ok = ok && inspect_log(&in, vrx_buf_text(&site.conninfo), err);
	progress_end(&progress);

	enum exit_status status = !ok && err->fault == VRX_UNVERIFIED ? EXIT_NO : status_of(ok);

	if (ok)
		printf("The log is intact: %lld entries, up to the hash %s.\n",
		       (long long)in.chain.number, chain_text(&in.chain).text);
	if (status == EXIT_NO) {
		printf("The log is broken: %s.\n", err->message);
		*err = (struct vrx_error){ 0 };
	}
	for (size_t i = 0; i < in.key_count; i++)
		vrx_key_free(in.keys[i]);
	json_decref(json);
	site_close(&site);
	return status;
}

static enum exit_status run_checkpoint(struct args *args, struct vrx_error *err)
{
	struct site site = { 0 };
	json_t *checkpoint = NULL;
	bool ok = site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		store_last_checkpoint(txn);
		ok = txn_wait(txn, &checkpoint, err) &&
		     (!json_is_null(checkpoint) ||
		      vrx_fail(err, VRX_MALFORMED, "nothing is sealed yet; vrx serve does that"));
	}
	if (ok)
		print_json(checkpoint);
	json_decref(checkpoint);
	site_close(&site);
	return status_of(ok);
}

static enum exit_status run_export(struct args *args, struct vrx_error *err)
{
	struct site site = { 0 };
	struct storage storage = { 0 };
	struct evidence evidence;
	const char *folder;
	struct id id;
	bool ok = arg_needed(args, "output", &folder, err) &&
	          arg_case_id(args->words.items[0], &id, err) &&
	          site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		store_audit(txn, site.operator, "case-exported", id.text, NULL);
		ok = wait_for_evidence(txn, id.text, &evidence, &storage, err) &&
		     (evidence.messages.count + evidence.records.count > 0 ||
		      vrx_fail(err, VRX_MALFORMED, "the log has no message of case %s", id.text)) &&
		     bundle_write(folder, site.config.state->code, id.text, &evidence, err);
	}
	if (ok)
		fprintf(stderr, "%s/README.txt says how to check them.\n", folder);
	storage_free(&storage);
	site_close(&site);
	return status_of(ok);
}

const struct command log_verify_command = {
	"log verify",
	"[--checkpoint FILE] [--config FILE]",
	"Check the whole log against its signed hash chain.",
	0,
	0,
	run_verify,
	.options =
		(const struct option_spec[]){
			CONFIG_OPTION,
			{ "checkpoint", "FILE",
	                  "one that was kept elsewhere, to find a log that was cut short", 0 },
			{ "cert", "PEM...",
	                  "a signing certificate of ours that the configuration does not name", 0 },
			{ 0 },
		},
};

const struct command log_checkpoint_command = {
	"log checkpoint",
	"[--config FILE]",
	"Print the latest checkpoint, to be kept elsewhere.",
	0,
	0,
	run_checkpoint,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};

const struct command log_export_command = {
	"log export",
	"CASE -o DIR [--config FILE]",
	"Write a case's signed messages, to be checked with xmlsec1.",
	1,
	1,
	run_export,
	.options = (const struct option_spec[]){ CONFIG_OPTION,
	                                         { "output", "DIR", "a new or empty folder", 'o' },
	                                         { 0 } },
};
