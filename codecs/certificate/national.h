/* Letter C data: naming and unpacking what the directive leaves to each state. */
#ifndef CERTIFICATE_NATIONAL_H
#define CERTIFICATE_NATIONAL_H

#include "certificate/model.h"

struct profile_tag {
	const char *state;
	uint16_t file; /* 0 for every file */
	uint32_t tag;
	const char *name;
	enum vrx_type type;
};

/* The profile's word on a tag, or NULL. With no `state`, any state's profile will do. */
const struct profile_tag *profile_find(const struct vrx_profiles *profiles, const char *state,
                                       uint16_t file, uint32_t tag);

/* Gives `national` to each node that is outside the table or packed. */
VRX_MUST_USE bool national_describe(struct vrx_certificate *certificate,
                                    const struct vrx_profiles *profiles, struct vrx_error *err);

#endif
