/* Empties the outbox. Each peer has a lane of its own, so that a hung one delays no other. */
#ifndef EXCHANGE_SENDER_H
#define EXCHANGE_SENDER_H

#include "exchange/gateway.h"

struct sender;

VRX_MUST_USE struct sender *sender_new(struct gateway *gateway);

/*
 * Looks for what other processes have queued and what is due again. Call it several times a second.
 */
void sender_poll(struct sender *sender);

/* The gateway must not be busy. */
void sender_free(struct sender *sender);

/* Milliseconds to wait after so many failures in a row: from a second, with jitter. */
int64_t retry_wait(int64_t failures, uint32_t random);

#endif
