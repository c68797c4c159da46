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

#define REMOTE_OPTIONS                                                                             \
	CONFIG_OPTION,                                                                             \
		{ "api", "URL",                                                                    \
		  "the gateway's API (default: $VRX_API, or from the configuration)", 0 },         \
		{ "token", "TOKEN", "default: $VRX_TOKEN, which other users cannot see", 0 },      \
	{                                                                                          \
		"api-cert", "PEM", "the API's own certificate, if no system CA has issued it", 0   \
	}

/* From REMOTE_OPTIONS. */
VRX_MUST_USE bool remote_from(struct remote *remote, const struct args *args,
                              struct vrx_error *err);

/* For a failed call: EXIT_NO if a rule forbade it. */
enum exit_status remote_failure(const struct remote *remote);

/* Appends those of the options that were given as a query. "due-by" is sent as "due_by". */
void query_from(struct vrx_buf *path, const struct args *args, const char *const *names,
                size_t count);
void query_append(struct vrx_buf *path, const char *name, const char *value);

/* The same as a JSON object, for the names up to a NULL. NULL if a value is not UTF-8. */
json_t *body_from(const struct args *args, const char *const *names);

/* The items of a list, page after page, up to `most`. */
VRX_MUST_USE json_t *remote_list(struct remote *remote, const char *path, size_t most,
                                 struct vrx_error *err);

void remote_close(struct remote *remote);

/* Takes `body`, which may be NULL. Anything but a 2xx is an error with the gateway's own words. */
VRX_MUST_USE json_t *remote_call(struct remote *remote, const char *method, const char *path,
                                 json_t *body, struct vrx_error *err);

/* Copies the answer to standard output as it comes. */
VRX_MUST_USE bool remote_print(struct remote *remote, const char *path, const char *media_type,
                               struct vrx_error *err);

#endif
