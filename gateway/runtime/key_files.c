#include "runtime/key_files.h"

#include <strings.h>

#include <openssl/crypto.h>

#include "runtime/files.h"

enum {
	MAX_KEY_SIZE = 1 << 20,
	MAX_LIST_SIZE = 64 << 20,
	MAX_FOLDER_DEPTH = 4,
};

void strings_add(struct vrx_arena *arena, struct strings *list, const char *text)
{
	const char **items = vrx_arena_grow(arena, list->items, list->count, sizeof(*items));

	if (items == NULL || text == NULL)
		return;
	list->items = items;
	items[list->count++] = text;
}

void free_secret(struct vrx_buf *secret)
{
	if (secret->ptr != NULL)
		OPENSSL_cleanse(secret->ptr, secret->len);
	vrx_buf_free(secret);
}

struct vrx_key *load_key(const char *certificate_path, const char *key_path, struct vrx_error *err)
{
	struct vrx_buf certificate = { 0 }, secret = { 0 };
	struct vrx_key *key = NULL;
	bool ok = file_read(&certificate, certificate_path, MAX_KEY_SIZE, err) &&
	          (key_path == NULL || file_read(&secret, key_path, MAX_KEY_SIZE, err));

	if (ok && key_path != NULL && secret.len == 0)
		ok = vrx_fail(err, VRX_MALFORMED, "%s: the file is empty", key_path);
	if (ok)
		key = vrx_key_load(vrx_buf_span(&certificate), vrx_buf_span(&secret), err);
	if (ok && key == NULL)
		vrx_error_prefix(err, "%s%s%s", certificate_path, key_path ? " and " : "",
		                 key_path ? key_path : "");
	vrx_buf_free(&certificate);
	free_secret(&secret);
	return key;
}

void write_pem(struct vrx_buf *out, const struct vrx_key *key)
{
	vrx_buf_puts(out, "-----BEGIN CERTIFICATE-----\n");
	for (struct vrx_span der = vrx_key_certificate(key); der.len > 0;) {
		vrx_base64_write(out, vrx_span_cut(&der, 48));
		vrx_buf_byte(out, '\n');
	}
	vrx_buf_puts(out, "-----END CERTIFICATE-----\n");
}

struct loader {
	bool (*add)(void *target, struct vrx_span file, struct vrx_error *err);
	void *target;
	const char *const *extensions; /* of the files that must load when met in a folder */
	int depth;
};

static bool must_load(const struct loader *loader, const char *path)
{
	const char *dot = strrchr(path_name(path), '.');

	for (const char *const *e = loader->extensions; dot != NULL && *e != NULL; e++) {
		if (strcasecmp(dot + 1, *e) == 0)
			return true;
	}
	return loader->depth == 0;
}

/* A folder may hold a README. But a revocation list that is damaged must not be passed over. */
static bool load_path(void *context, const char *path, struct vrx_error *err)
{
	struct loader *loader = context;
	struct vrx_buf file = { 0 };
	bool ok;

	if (is_folder(path)) {
		loader->depth++;
		ok = loader->depth > MAX_FOLDER_DEPTH || folder_each(path, load_path, loader, err);
		loader->depth--;
		return ok;
	}
	ok = file_read(&file, path, MAX_LIST_SIZE, err) &&
	     (loader->add(loader->target, vrx_buf_span(&file), err) ||
	      vrx_fail_in(err, "%s", path));
	vrx_buf_free(&file);
	return ok || !must_load(loader, path);
}

static bool load_paths(struct loader *loader, struct strings paths, struct vrx_error *err)
{
	if (loader->target == NULL)
		return vrx_no_memory(err);
	for (size_t i = 0; i < paths.count; i++) {
		if (!load_path(loader, paths.items[i], err))
			return false;
	}
	return true;
}

static bool add_trust(void *trust, struct vrx_span file, struct vrx_error *err)
{
	return vrx_trust_add(trust, file, err);
}

struct vrx_trust *load_trust(struct strings paths, struct vrx_error *err)
{
	static const char *const extensions[] = { "pem", "der", "cer", "crt", "crl", NULL };
	struct loader loader = { add_trust, vrx_trust_new(), extensions, 0 };

	if (load_paths(&loader, paths, err))
		return loader.target;
	vrx_trust_free(loader.target);
	return NULL;
}

static bool add_profile(void *profiles, struct vrx_span file, struct vrx_error *err)
{
	return vrx_profiles_add(profiles, file, err);
}

struct vrx_profiles *load_profiles(struct strings paths, struct vrx_error *err)
{
	static const char *const extensions[] = { "ini", "profile", NULL };
	struct loader loader = { add_profile, vrx_profiles_new(), extensions, 0 };

	if (load_paths(&loader, paths, err))
		return loader.target;
	vrx_profiles_free(loader.target);
	return NULL;
}
