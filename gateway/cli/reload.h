/* Taking up new keys, anchors, revocation lists, profiles and holidays: all of them, or none. */
#ifndef CLI_RELOAD_H
#define CLI_RELOAD_H

#include "exchange/gateway.h"
#include "net/server.h"
#include "net/tls.h"

struct contexts {
	SSL_CTX *peer, *api; /* the second is NULL for plain HTTP */
};

VRX_MUST_USE bool contexts_make(struct contexts *tls, const struct config *config,
                                struct doorkeeper *doorkeeper, struct vrx_error *err);

struct reload {
	struct gateway *gateway;
	struct doorkeeper *doorkeeper;
	struct server *peer_port, *api_port;

	struct configured_files files;
	struct contexts tls;
	bool under_way, again;
};

/* Reads the configuration again, for the files that it names. The outcome goes to the log. */
void reload_begin(struct reload *reload);

#endif
