/* A gateway's local API, as a command calls it. These block. */
#ifndef CLI_REMOTE_H
#define CLI_REMOTE_H

#include "cli/command.h"
#include "net/client.h"

/* Start it as { 0 }, and call remote_close at the end whatever has failed. */
struct remote {
	struct vrx_buf url, token, pins;
	struct event_base *base;
	struct client *client;
	int status; /* of the last answer; 0 if none came */
};

VRX_MUST_USE bool remote_open(struct remote *remote, const char *url, const char *token,
                              struct vrx_error *err);
void remote_close(struct remote *remote);

/* Takes `body`, which may be NULL. Anything but a 2xx is an error with the gateway's own words. */
VRX_MUST_USE json_t *remote_call(struct remote *remote, const char *method, const char *path,
                                 json_t *body, struct vrx_error *err);

/* Copies the answer to standard output as it comes. */
VRX_MUST_USE bool remote_print(struct remote *remote, const char *path, const char *media_type,
                               struct vrx_error *err);

#endif
