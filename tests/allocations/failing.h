/* Runs an operation of libvrx again and again, and fails another allocation each time. */
#ifndef FAILING_H
#define FAILING_H

#include <vrx/formats.h>
#include <vrx/trust.h>

#include "../unit/unit.h"

/*
 * Calls libvrx between start_failing and stop_failing, then describes all that it got in `result`
 * and frees the rest.
 */
typedef bool operation(const void *input, struct vrx_buf *result, struct vrx_error *err);

void start_failing(void);
void stop_failing(void);

/*
 * With enough memory the result, or else the error's message, must hold `expected`. Without, the
 * operation must end the same way or with VRX_INTERNAL, and leave nothing allocated.
 */
void fail_each_allocation(operation *run, const void *input, const char *expected);

/*
 * Takes over the allocators of libxml2, Jansson and OpenSSL, before their first use. When one of
 * those fails, `slack` blocks of theirs may stay behind, for the leaks inside those libraries.
 */
void hook_allocators(long slack);

/* A file that samples.py wrote, or one of the checkout. It is kept until the exit. */
struct vrx_span sample(const char *name, const char *suffix);
struct vrx_span source_file(const char *path);
void read_sample_card(struct vrx_card *card, const char *name);
struct vrx_key *sample_key(const char *name);

void describe_card(struct vrx_buf *result, const struct vrx_card *card);

#endif
