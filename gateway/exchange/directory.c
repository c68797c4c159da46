#include "exchange/directory.h"

#include <stdlib.h>

#include <vrx/state.h>
#include <vrx/text.h>

#include "net/tls.h"

static bool read_certificate(struct directory *d, struct peer *peer,
                             const struct certificate_row *row, int64_t now)
{
	bool for_tls = strcmp(row->purpose, "tls") == 0;
	struct keys *keys = for_tls ? &peer->tls : &peer->signing;
	struct vrx_error err;
	struct vrx_key *key = vrx_key_load(vrx_str(row->pem), vrx_str(""), &err);

	if (key == NULL)
		return err.fault != VRX_INTERNAL;
	if (vrx_key_expiry(key) < now || keys->count == MAX_PEER_KEYS) {
		vrx_key_free(key);
		return true;
	}
	keys->items[keys->count++] = key;
	if (vrx_key_expiry(key) < d->next_expiry)
		d->next_expiry = vrx_key_expiry(key);
	if (for_tls)
		tls_add_pin(&peer->pins, key);
	return !peer->pins.failed;
}

static bool read_peer(struct directory *d, const struct peer_row *row, int64_t now)
{
	struct peer *peer = &d->peers[d->peer_count++];

	*peer = (struct peer){ row->state, row->url, row->one_part, .letter_c = row->letter_c };
	for (int type = 0; type < VRX_MESSAGE_TYPE_COUNT; type++)
		peer->may_send[type] = row->may_send == NULL;
	for (size_t i = 0; i < json_array_size(row->may_send); i++) {
		enum vrx_message_type type;

		if (vrx_message_type_parse(json_string_value(json_array_get(row->may_send, i)),
		                           &type))
			peer->may_send[type] = true;
	}
	EACH (certificate_row, certificate, row->certificates) {
		if (!read_certificate(d, peer, certificate, now))
			return false;
	}
	return true;
}

static int compare_users(const void *a, const void *b)
{
	return strcmp(((const struct user *)a)->token_hash, ((const struct user *)b)->token_hash);
}

static bool read_all(struct directory *d, const struct directory_rows *rows, int64_t now)
{
	d->peers = calloc(rows->peers.count + 1, sizeof(*d->peers));
	d->users = calloc(rows->users.count + 1, sizeof(*d->users));
	if (d->peers == NULL || d->users == NULL)
		return false;
	EACH (peer_row, peer, rows->peers) {
		if (!read_peer(d, peer, now))
			return false;
	}
	EACH (user_row, user, rows->users)
		d->users[d->user_count++] =
			(struct user){ user->name, user->token_hash, .role = user->role };
	qsort(d->users, d->user_count, sizeof(*d->users), compare_users);
	return true;
}

bool directory_replace(struct directory *directory, const struct directory_rows *rows,
                       struct storage *storage, int64_t now)
{
	struct directory fresh = { .version = rows->version,
		                   .next_expiry = INT64_MAX,
		                   .authorities = rows->authorities,
		                   .storage = *storage };
	bool ok = read_all(&fresh, rows, now);

	*storage = (struct storage){ 0 };
	directory_free(ok ? directory : &fresh);
	if (ok)
		*directory = fresh;
	return ok;
}

static void free_keys(struct keys *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		vrx_key_free(keys->items[i]);
}

void directory_free(struct directory *d)
{
	for (size_t i = 0; i < d->peer_count; i++) {
		free_keys(&d->peers[i].tls);
		free_keys(&d->peers[i].signing);
		vrx_buf_free(&d->peers[i].pins);
	}
	free(d->peers);
	free(d->users);
	storage_free(&d->storage);
	*d = (struct directory){ 0 };
}

struct peer *peer_by_state(const struct directory *d, const char *state)
{
	for (size_t i = 0; state != NULL && i < d->peer_count; i++) {
		if (strcmp(d->peers[i].state, state) == 0)
			return &d->peers[i];
	}
	return NULL;
}

struct peer *peer_by_certificate(const struct directory *d, const char *fingerprint)
{
	for (size_t i = 0; fingerprint != NULL && i < d->peer_count; i++) {
		const struct keys *keys = &d->peers[i].tls;

		for (size_t k = 0; k < keys->count; k++) {
			if (strcmp(vrx_key_fingerprint(keys->items[k]), fingerprint) == 0)
				return &d->peers[i];
		}
	}
	return NULL;
}

const struct authority_row *authority_by_state(const struct directory *d, const char *state)
{
	EACH (authority_row, authority, d->authorities) {
		if (state != NULL && strcmp(authority->state, state) == 0)
			return authority;
	}
	return NULL;
}

/* Timing can give away no more than a hash, from which no token follows. */
struct user *user_by_token(const struct directory *d, struct vrx_span token)
{
	struct token hash = token_hash(token);
	struct user wanted = { .token_hash = hash.text };

	if (d->user_count == 0)
		return NULL;
	return bsearch(&wanted, d->users, d->user_count, sizeof(wanted), compare_users);
}

size_t state_index(const char *state)
{
	const struct vrx_state *known = vrx_state_by_code(state);

	return known ? (size_t)(known - vrx_state_at(0)) : MAX_STATES - 1;
}
