/* The states whose certificates vrx knows: the EU, the EEA, CH, RS and the UK. */
#ifndef VRX_STATE_H
#define VRX_STATE_H

#include <vrx/bytes.h>

struct vrx_state {
	const char *code;      /* ISO 3166-1 alpha-2 */
	const char *mark;      /* the distinguishing mark */
	const char *name;      /* in English */
	const char *own_names; /* short and formal names in its own languages, split by '|' */
	const char *time_zone; /* of the capital */
	const char *code_page; /* what Windows there uses for text that is not Unicode */
};

/* The states in turn, then NULL. */
const struct vrx_state *vrx_state_at(size_t index);

/* By code in either case. The EU's own EL and UK stand for GR and GB. NULL if unknown. */
const struct vrx_state *vrx_state_by_code(const char *code);

/* By name, code or mark, blind to case, accents and punctuation. NULL if unknown. */
const struct vrx_state *vrx_state_by_name(struct vrx_span name);

#endif
