/* Keys, trust anchors and profiles from their files. */
#ifndef RUNTIME_KEY_FILES_H
#define RUNTIME_KEY_FILES_H

#include <vrx/trust.h>

/* Strings, such as the paths of an option that may repeat. */
struct strings {
	size_t count;
	const char **items;
};

/* Keeps the pointer. If memory runs out, arena->failed says so. */
void strings_add(struct vrx_arena *arena, struct strings *list, const char *text);

/* `key_path` may be NULL. */
VRX_MUST_USE struct vrx_key *load_key(const char *certificate_path, const char *key_path,
                                      struct vrx_error *err);

/* Each path is a file or a folder of them. */
VRX_MUST_USE struct vrx_trust *load_trust(struct strings paths, struct vrx_error *err);
VRX_MUST_USE struct vrx_profiles *load_profiles(struct strings paths, struct vrx_error *err);

/* Appends a certificate as PEM. */
void write_pem(struct vrx_buf *out, const struct vrx_key *key);

/* Wipes a buffer that held a secret, and frees it. */
void free_secret(struct vrx_buf *secret);

#endif
