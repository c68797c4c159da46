/* One of the two URLs of the state's own register, with what it takes to call it. */
#ifndef EXCHANGE_REGISTER_LINK_H
#define EXCHANGE_REGISTER_LINK_H

#include "net/client.h"
#include "runtime/config.h"

/* The files' contents. What is not configured is empty. */
struct register_link {
	struct vrx_buf token, certificate, key, authorities, secret;
};

/* `name` is "lookup" or "notify". Call register_link_free afterwards, also on failure. */
VRX_MUST_USE bool register_link_load(struct register_link *link, const struct endpoint *endpoint,
                                     const char *name, struct vrx_error *err);
void register_link_free(struct register_link *link);

/* A POST of JSON. It borrows from all its arguments. */
struct call_out register_link_call(const struct register_link *link, const char *url,
                                   struct vrx_span body, int64_t timeout);

/* Sets an error that is safe to log, for a response whose status is not wanted, and is false. */
bool register_link_fail(const struct response *response, struct vrx_error *err);

#endif
