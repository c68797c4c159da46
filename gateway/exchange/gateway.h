/* What one gateway process holds. Everything that must last is in PostgreSQL. */
#ifndef EXCHANGE_GATEWAY_H
#define EXCHANGE_GATEWAY_H

#include "exchange/configured_files.h"
#include "exchange/directory.h"
#include "net/client.h"
#include "rules/step.h"
#include "store/db.h"

#define MESSAGES_PATH "/v1/messages"

/* This process's look-ups in a live register. */
struct lookup_tally {
	int under_way;
	int64_t answered, failed;
	struct vrx_error last_cause;
	int64_t last_told; /* on the steady clock */
};

struct gateway {
	struct event_base *base;
	const struct config *config;
	const char *state;
	struct configured_files files;
	struct directory directory;
	struct vrx_protocol *protocol;
	struct client *client;
	struct db *db;
	struct db *analysis; /* connections of their own, so that no query holds up an exchange */
	bool stopping, reload_failed;
	struct lookup_tally lookups;

	/* Called when a message for a peer has been queued. May be NULL. */
	void (*on_queued)(void *context, const char *peer);
	void *on_queued_context;

	bool reading_directory, directory_outdated;
};

/* Takes over the files, and waits for the database. Call gateway_close afterwards, also on failure.
 */
VRX_MUST_USE bool gateway_open(struct gateway *gateway, const struct config *config,
                               struct configured_files *files, const char *conninfo,
                               struct vrx_error *err);
void gateway_close(struct gateway *gateway);

/* Whether a transaction or a call to a peer is under way. */
bool gateway_is_busy(const struct gateway *gateway);

/* Fails all of those. */
void gateway_abort(struct gateway *gateway);

/* Reads the peers and users again if they have changed. */
void gateway_refresh(struct gateway *gateway);

/* Keeps our own certificates in the database, where evidence is checked by them. */
void gateway_record_keys(const struct gateway *gateway, const struct configured_files *files,
                         struct txn *txn);

/* For a case with this peer, which may be NULL. */
struct circumstances gateway_circumstances(const struct gateway *gateway, const char *peer);

#endif
