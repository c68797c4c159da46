/* Making a gateway and introducing it to others. The commands and the demo share these. */
#ifndef CLI_SETUP_H
#define CLI_SETUP_H

#include "cli/site.h"
#include "runtime/token.h"

/* What is NULL gets a default. Keys that are not given are made. */
struct site_plan {
	const char *path; /* of the configuration */
	const struct vrx_state *state;
	const char *url, *listen, *api, *folder, *conninfo;
	struct key_files tls, signing;
	struct strings trust;
	const char *more; /* lines to end the configuration with */
};

/* Writes the keys and the configuration, and opens the site. On failure it leaves neither. */
VRX_MUST_USE bool site_create(struct site *site, const struct site_plan *plan,
                              struct vrx_error *err);

/* What another state needs to know of us. Nothing in it is secret. */
VRX_MUST_USE json_t *peer_describe(const struct config *config, struct vrx_error *err);

/* Adds or renews a peer from its description, with `rights` as store_set_peer takes them. */
VRX_MUST_USE bool peer_admit(struct site *site, const json_t *description, const json_t *rights,
                             struct vrx_error *err);

VRX_MUST_USE bool user_create(struct site *site, const char *name, enum role role,
                              struct token *token, struct vrx_error *err);

#endif
