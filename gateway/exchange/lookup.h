/* The vehicles that bear on a case or a message, from the live register and not from a copy. */
#ifndef EXCHANGE_LOOKUP_H
#define EXCHANGE_LOOKUP_H

#include "exchange/gateway.h"
#include "register/live_answer.h"
#include "store/cases.h"

enum {
	IDENTIFIER_COUNT = VRX_DOCUMENT_NUMBER + 1
};

/* Start it as { 0 }, and set the first two. */
struct lookup {
	void (*done)(struct lookup *lookup);
	void *context;

	struct gateway *gateway; /* NULL until it has begun */
	bool failed;
	struct vrx_error cause; /* safe to log */
	struct live_answer answer;

	const char *identifiers[IDENTIFIER_COUNT], *vehicle;
	enum vrx_identifier asked_by;
	int64_t deadline; /* on the steady clock */
	json_t *marks;
	struct vrx_arena arena;
};

static inline bool register_is_live(const struct gateway *gateway)
{
	return gateway->config->live.lookup.url != NULL;
}

/* The instant on the steady clock until which the configuration lets a look-up wait. */
int64_t lookup_deadline(const struct gateway *gateway);

/* Whether the register is live, and the load would otherwise have had vehicles from the copy. */
bool lookup_is_needed(const struct gateway *gateway, const struct wanted *wanted,
                      const struct loaded_case *loaded);

/* For a look-up that is needed. `done` is called exactly once, perhaps at once. */
void lookup_begin(struct lookup *lookup, struct gateway *gateway, const struct wanted *wanted,
                  const struct loaded_case *loaded, int64_t deadline);

/* Takes an array, and returns it with the ids of the vehicles found, for store_read_marks. */
VRX_MUST_USE json_t *lookup_add_ids(const struct lookup *lookup, json_t *ids);

/*
 * Gives `loaded` the vehicles, with our marks laid over them, or says there that the register is
 * unavailable. `marks` may be NULL if no vehicle was found. The look-up must outlive `loaded`.
 */
void lookup_apply(struct lookup *lookup, json_t *marks, struct loaded_case *loaded);

/* It can then be used again. */
void lookup_free(struct lookup *lookup);

#endif
