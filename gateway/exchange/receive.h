/* The peer port. */
#ifndef EXCHANGE_RECEIVE_H
#define EXCHANGE_RECEIVE_H

#include "net/server.h"

/* Both take the gateway as their context. */
bool receive_admits(void *gateway, const char *fingerprint);
void receive(void *gateway, struct request *request);

#endif
