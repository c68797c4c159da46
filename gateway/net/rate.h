/* A limit on requests a second, with a burst of as many. */
#ifndef NET_RATE_H
#define NET_RATE_H

#include <stdbool.h>
#include <stdint.h>

/* Start it as { 0 }. */
struct rate {
	int64_t paid_until; /* on the steady clock */
};

/* Whether one more request is within `per_second`; 0 is no limit. `now` is in microseconds. */
static inline bool rate_allows(struct rate *rate, int per_second, int64_t now)
{
	const int64_t second = 1000000;

	if (per_second == 0)
		return true;

	int64_t next = (rate->paid_until > now ? rate->paid_until : now) + second / per_second;

	if (next > now + second)
		return false;
	rate->paid_until = next;
	return true;
}

#endif
