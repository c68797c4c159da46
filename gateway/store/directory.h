/* Peers, certificates, authorities and users. Each change wakes every gateway process. */
#ifndef STORE_DIRECTORY_H
#define STORE_DIRECTORY_H

#include <vrx/trust.h>

#include "runtime/token.h"
#include "store/db.h"

struct user_row {
	const char *name, *token_hash;
	enum role role;
};
LIST_OF(user_row);

struct certificate_row {
	const char *purpose, *pem;
};
LIST_OF(certificate_row);

struct peer_row {
	const char *state, *url;
	bool one_part, letter_c;
	json_t *may_send; /* NULL for every type */
	struct certificate_row_list certificates;
};
LIST_OF(peer_row);

struct authority_row {
	const char *state;
	const char *name, *email, *language; /* each may be NULL */
	json_t *address;                     /* its lines */
	bool one_part;                       /* it is recorded as issuing no Part II */
};
LIST_OF(authority_row);

struct directory_rows {
	int64_t version;
	struct user_row_list users;
	struct peer_row_list peers;
	struct authority_row_list authorities;
};
DECLARE_READER(directory_rows);
VRX_MUST_USE bool wait_for_directory_rows(struct txn *txn, struct directory_rows *rows,
                                          struct storage *storage, struct vrx_error *err);

/* Value: directory_rows, or none if the version is still `known`. */
void store_read_directory(struct txn *txn, int64_t known);

/* Begins a change to what the directory holds. */
void store_announce(struct txn *txn);

/* Value: [{state, url, rights, certificates, heartbeat, queue}], for people. */
void store_list_peers(struct txn *txn);

/* Adds a peer or changes its URL, and retires its certificates until they are put again. */
void store_put_peer(struct txn *txn, const char *state, const char *url);

/* A conflict if the certificate is, or ever was, another state's. */
void store_put_certificate(struct txn *txn, const char *state, const char *purpose,
                           const struct vrx_key *key);

/* Sets those of one_part, letter_c and may_send that `rights` has. */
void store_set_peer(struct txn *txn, const char *state, const json_t *rights);

/* A conflict unless the state is a peer. */
void store_require_peer(struct txn *txn, const char *state);

/* Value: how many messages still wait for it. */
void store_remove_peer(struct txn *txn, const char *state);

/* Statistics count by the days of this zone. */
void store_time_zone(struct txn *txn, const char *zone);

void store_heartbeat(struct txn *txn, const char *peer, int64_t took, int64_t skew,
                     const char *failure);

/* Value: the states whose last heartbeat is older than this. */
void store_silent_peers(struct txn *txn, int seconds);

/* Value: [{name, role, created_at}] */
void store_list_users(struct txn *txn);

/* A conflict if the name is taken. */
void store_add_user(struct txn *txn, const char *name, const char *role, const char *token_hash);

/* Each is a conflict if there is no such user. */
void store_set_token(struct txn *txn, const char *name, const char *token_hash);
void store_remove_user(struct txn *txn, const char *name);

#endif
