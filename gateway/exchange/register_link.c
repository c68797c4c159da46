#include "exchange/register_link.h"

#include <vrx/text.h>

#include "net/server.h"
#include "runtime/files.h"

enum {
	SHORTEST_SECRET = 16
};

static bool load_file(struct vrx_buf *out, const char *path, struct vrx_error *err)
{
	return path == NULL || file_read(out, path, MAX_DOCUMENT_SIZE, err);
}

static bool is_one_word(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (text.ptr[i] <= ' ' || text.ptr[i] > '~')
			return false;
	}
	return true;
}

/* Without the byte-order mark and the end of line that an editor adds. */
static bool load_word(struct vrx_buf *out, const char *path, size_t shortest, struct vrx_error *err)
{
	struct vrx_buf file = { 0 }, text = { 0 };
	bool ok = load_file(&file, path, err);

	if (ok && path != NULL) {
		ok = vrx_text_decode(&text, vrx_buf_span(&file), NULL, err);
		vrx_buf_add(out, vrx_span_trim(vrx_buf_span(&text)));
		ok = (ok && out->len >= shortest && is_one_word(vrx_buf_span(out))) ||
		     vrx_fail(err, VRX_MALFORMED,
		              "%s must hold one word in ASCII, of %zu or more characters", path,
		              shortest);
	}
	free_secret(&file);
	free_secret(&text);
	return ok;
}

static bool load_identity(struct register_link *link, const struct key_files *files,
                          struct vrx_error *err)
{
	if (files->key == NULL)
		return true;

	struct vrx_key *pair = load_key(files->certificate, files->key, err);
	bool ok = pair != NULL && load_file(&link->certificate, files->certificate, err) &&
	          load_file(&link->key, files->key, err);

	vrx_key_free(pair);
	return ok;
}

static bool load_authorities(struct vrx_buf *out, const char *path, struct vrx_error *err)
{
	return load_file(out, path, err) &&
	       (path == NULL || strstr(vrx_buf_text(out), "-----BEGIN CERTIFICATE-----") != NULL ||
	        vrx_fail(err, VRX_MALFORMED, "%s holds no certificate as PEM", path));
}

bool register_link_load(struct register_link *link, const struct endpoint *endpoint,
                        const char *name, struct vrx_error *err)
{
	if (endpoint->url == NULL)
		return true;
	if (!url_is_confidential(endpoint->url))
		return vrx_fail(
			err, VRX_MALFORMED,
			"[register] %s_url must be https, or http on loopback, and have no user or password",
			name);
	return load_word(&link->token, endpoint->token_file, 1, err) &&
	       load_word(&link->secret, endpoint->secret_file, SHORTEST_SECRET, err) &&
	       load_identity(link, &endpoint->tls, err) &&
	       load_authorities(&link->authorities, endpoint->ca, err);
}

void register_link_free(struct register_link *link)
{
	free_secret(&link->token);
	free_secret(&link->key);
	free_secret(&link->secret);
	vrx_buf_free(&link->certificate);
	vrx_buf_free(&link->authorities);
}

struct call_out register_link_call(const struct register_link *link, const char *url,
                                   struct vrx_span body, int64_t timeout)
{
	return (struct call_out){
		.url = url,
		.media_type = MEDIA_JSON,
		.accept = MEDIA_JSON,
		.token = link->token.len > 0 ? vrx_buf_text(&link->token) : NULL,
		.body = body,
		.timeout = timeout,
		.certificate = vrx_buf_span(&link->certificate),
		.key = vrx_buf_span(&link->key),
		.authorities = vrx_buf_span(&link->authorities),
	};
}

bool register_link_fail(const struct response *response, struct vrx_error *err)
{
	if (response->too_large)
		return vrx_fail(err, VRX_TOO_LARGE, "the answer passes the limit of 4 MiB");
	if (response->status == 0)
		return vrx_fail(err, VRX_DEVICE, "%s", response->failure);
	return vrx_fail(err, VRX_DEVICE, "the answer has the HTTP status %d", response->status);
}
