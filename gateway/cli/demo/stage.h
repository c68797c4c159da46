/* Three real gateways on loopback, each a peer of the others, on one private PostgreSQL. */
#ifndef CLI_DEMO_STAGE_H
#define CLI_DEMO_STAGE_H

#include "cli/remote.h"
#include "cli/setup.h"

enum place {
	NL,
	DE,
	FR,
	PLACE_COUNT,
};

struct player {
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

/* Start it as { 0 }, and call stage_strike at the end whatever has failed. */
struct stage {
	struct path folder;
	struct player players[PLACE_COUNT];
	struct private_server *server;
	pid_t keeper; /* of that */
	int lifeline;
};

/* With no folder, a temporary one is made, and removed again. `trust` is added to each gateway. */
VRX_MUST_USE bool stage_set(struct stage *stage, const char *folder, struct strings trust,
                            struct vrx_error *err);
void stage_strike(struct stage *stage);

/* Writes demo.json. */
VRX_MUST_USE bool stage_describe(const struct stage *stage, struct vrx_error *err);

/* False, with an error, if SIGINT or SIGTERM comes within the time. */
VRX_MUST_USE bool stage_pause(int64_t count_of_milliseconds, struct vrx_error *err);

/* Until SIGINT or SIGTERM. A gateway that dies stays dead. */
void stage_linger(struct stage *stage);

#endif
