/* The clock, and chance. */
#ifndef RUNTIME_SYSTEM_H
#define RUNTIME_SYSTEM_H

#include <sys/time.h>

#include <vrx/date.h>

/* Milliseconds since 1970. */
int64_t clock_now(void);

/* Microseconds that never step back, for measuring. */
int64_t clock_steady(void);

/* The date in the process's time zone. */
vrx_date clock_today(void);

/* False if the system has no such zone. */
bool is_time_zone(const char *zone);
VRX_MUST_USE bool clock_set_zone(const char *zone, struct vrx_error *err);

static inline struct timeval milliseconds(int64_t count)
{
	return (struct timeval){ .tv_sec = count / 1000, .tv_usec = count % 1000 * 1000 };
}

void sleep_for(int64_t count_of_milliseconds);

/* Ends the process if the system has no randomness to give: nothing made after that is safe. */
void random_fill(void *bytes, size_t size);

struct id {
	char text[37];
};

/* A UUID of version 7 (RFC 9562). Its leading time keeps new index entries close together. */
struct id id_new(void);

/* Takes either case, and gives lower case. */
VRX_MUST_USE bool id_parse(const char *text, struct id *id);

#endif
