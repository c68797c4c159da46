/* What a register can say against a vehicle. */
#ifndef REGISTER_SIGNALS_H
#define REGISTER_SIGNALS_H

#include "runtime/json.h"

enum signal {
	SIGNAL_STOLEN,
	SIGNAL_SCRAPPED,
	SIGNAL_EXPORTED,
	SIGNAL_SUSPENDED,
	SIGNAL_CANCELLED,
	SIGNAL_CERTIFICATE_STOLEN,
	SIGNAL_DUPLICATE_ISSUED,
	SIGNAL_COUNT,
};

extern const char *const signal_names[SIGNAL_COUNT];

/* A set of them. Start it as { 0 }. */
struct signals {
	bool has[SIGNAL_COUNT];
};

/* From a list of names, or NULL for none. False if it is anything else. */
VRX_MUST_USE bool signals_from_json(const json_t *names, struct signals *signals);
json_t *json_of_signals(struct signals signals);

/* "stolen, scrapped, ...", for a message. */
struct signal_list {
	char text[200];
};

struct signal_list all_signals(void);

#endif
