/* This process's counters, in the text format of Prometheus. No label holds what a caller typed. */
#ifndef RUNTIME_COUNTERS_H
#define RUNTIME_COUNTERS_H

#include <vrx/bytes.h>

/* The two names must last as long as the process. `route` is NULL for a path that is none. */
void metrics_count_request(const char *port, const char *route, int status, int64_t microseconds);
void metrics_write_requests(struct vrx_buf *out);

/* Appends the two lines that come before a metric's samples. */
void metrics_describe(struct vrx_buf *out, const char *name, const char *type, const char *help);

#endif
