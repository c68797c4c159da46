/* The local API. schema/openapi.yaml describes every route. */
#ifndef API_API_H
#define API_API_H

#include "net/server.h"

/* Takes the gateway as its context. */
void api_handle(void *gateway, struct request *request);

#endif
