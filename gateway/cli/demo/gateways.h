/* Three real gateways on loopback, each a peer of the others, on one private PostgreSQL. */
#ifndef CLI_DEMO_GATEWAYS_H
#define CLI_DEMO_GATEWAYS_H

#include "cli/remote.h"
#include "cli/setup.h"

enum place {
	NL,
	DE,
	FR,
	PLACE_COUNT,
};

struct demo_gateway {
	const char *state;
	struct path config;
	int ports[2], reservations[2]; /* of the API and of the peer port */
	struct vrx_buf conninfo;
	struct token tokens[ROLE_COUNT];
	struct vrx_key *card_key;
	json_t *description;
	pid_t pid;
	struct remote api; /* as the role `registry` */
};

/* Start it as { 0 }, and call demo_strike at the end whatever has failed. */
struct demo {
	struct path folder;
	struct demo_gateway gateways[PLACE_COUNT];
	struct private_server *server;
	pid_t sealer; /* of that */
	int lifeline;
};

/* With no folder, a temporary one is made, and removed again. `trust` is added to each gateway. */
VRX_MUST_USE bool demo_set(struct demo *demo, const char *folder, struct strings trust,
                           struct vrx_error *err);
void demo_strike(struct demo *demo);

/* Writes demo.json. */
VRX_MUST_USE bool demo_describe(const struct demo *demo, struct vrx_error *err);

/* False, with an error, if SIGINT or SIGTERM comes within the time. */
VRX_MUST_USE bool demo_pause(int64_t count_of_milliseconds, struct vrx_error *err);

/* Until SIGINT or SIGTERM. A gateway that dies stays dead. */
void demo_linger(struct demo *demo);

#endif
