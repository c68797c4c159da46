#include "exchange/configured_files.h"

#include "runtime/files.h"

static bool load_pair(struct vrx_key **key, const struct key_files *files, struct vrx_error *err)
{
	return files->key == NULL || (*key = load_key(files->certificate, files->key, err)) != NULL;
}

static bool load_holidays(struct calendar *calendar, const char *path, struct vrx_error *err)
{
	struct vrx_buf file = { 0 };
	bool ok = path == NULL || (file_read(&file, path, MAX_DOCUMENT_SIZE, err) &&
	                           (calendar_read(calendar, vrx_buf_span(&file), err) ||
	                            vrx_fail_in(err, "%s", path)));

	vrx_buf_free(&file);
	return ok;
}

bool configured_files_load(struct configured_files *m, const struct config *config,
                           struct vrx_error *err)
{
	const struct key_files *tls = &config->exchange.tls;

	*m = (struct configured_files){ .examiner.strict = config->cards.strict };
	return load_pair(&m->tls, tls, err) &&
	       load_pair(&m->signing, &config->exchange.signing, err) &&
	       load_pair(&m->api_tls, &config->api.tls, err) &&
	       load_pair(&m->card_key, &config->cards.signing, err) &&
	       file_read(&m->tls_certificate, tls->certificate, MAX_DOCUMENT_SIZE, err) &&
	       file_read(&m->tls_secret, tls->key, MAX_DOCUMENT_SIZE, err) &&
	       (m->examiner.trust = load_trust(config->cards.trust, err)) != NULL &&
	       (m->examiner.profiles = load_profiles(config->cards.profiles, err)) != NULL &&
	       register_link_load(&m->lookup, &config->live.lookup, "lookup", err) &&
	       register_link_load(&m->notify, &config->live.notify, "notify", err) &&
	       load_holidays(&m->calendar, config->holidays, err);
}

void configured_files_free(struct configured_files *m)
{
	vrx_key_free(m->tls);
	vrx_key_free(m->signing);
	vrx_key_free(m->api_tls);
	vrx_key_free(m->card_key);
	vrx_buf_free(&m->tls_certificate);
	free_secret(&m->tls_secret);
	vrx_trust_free(m->examiner.trust);
	vrx_profiles_free(m->examiner.profiles);
	calendar_free(&m->calendar);
	register_link_free(&m->lookup);
	register_link_free(&m->notify);
	*m = (struct configured_files){ 0 };
}
