/* The web console: pages that are built into the program, and use the local API. */
#ifndef CONSOLE_CONSOLE_H
#define CONSOLE_CONSOLE_H

#include "net/server.h"

/* The handler of the API port. What is not a page goes to api_handle. */
void console_handle(void *gateway, struct request *request);

#endif
