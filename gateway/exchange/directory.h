/*
 * This process's copy of the peers, authorities and users. It is replaced whole when they change,
 * so a pointer into it must not be kept beyond the current turn of the event loop.
 */
#ifndef EXCHANGE_DIRECTORY_H
#define EXCHANGE_DIRECTORY_H

#include <vrx/message.h>

#include "net/rate.h"
#include "store/directory.h"

enum {
	MAX_PEER_KEYS = 4, /* of each purpose */
	MAX_STATES = 64,
};

struct keys {
	size_t count;
	struct vrx_key *items[MAX_PEER_KEYS];
};

struct peer {
	const char *state, *url;
	bool one_part, letter_c;
	bool may_send[VRX_MESSAGE_TYPE_COUNT];
	struct keys tls, signing;
	struct vrx_buf pins;
	struct rate rate;
};

struct user {
	const char *name, *token_hash;
	enum role role;
	struct rate rate;
};

/* Start it as { 0 }. */
struct directory {
	int64_t version;
	int64_t next_expiry; /* of a key in it, in seconds: then it must be read again */
	size_t peer_count, user_count;
	struct peer *peers;
	struct user *users; /* by their hashes */
	struct authority_row_list authorities;
	struct storage storage;
};

/* Takes over the storage. Leaves out the certificates that have expired. */
VRX_MUST_USE bool directory_replace(struct directory *directory, const struct directory_rows *rows,
                                    struct storage *storage, int64_t now);
void directory_free(struct directory *directory);

/* Each gives NULL for a stranger, and for NULL. */
struct peer *peer_by_state(const struct directory *directory, const char *state);
struct peer *peer_by_certificate(const struct directory *directory, const char *fingerprint);
const struct authority_row *authority_by_state(const struct directory *directory,
                                               const char *state);
struct user *user_by_token(const struct directory *directory, struct vrx_span token);

/* A number below MAX_STATES for each state that can be a peer. */
size_t state_index(const char *state);

#endif
