/* Profiles: the names and types that a state gives to its own tags (Chapter III.2 C). */
#ifndef VRX_PROFILE_H
#define VRX_PROFILE_H

#include <vrx/bytes.h>

/* Wherever profiles are taken, NULL means the built-in Dutch and Serbian ones alone. */
struct vrx_profiles;

struct vrx_profiles *vrx_profiles_new(void);
void vrx_profiles_free(struct vrx_profiles *profiles);

/* Adds a profile file. Its names win over the built-in ones. An error names the line. */
VRX_MUST_USE bool vrx_profiles_add(struct vrx_profiles *profiles, struct vrx_span file,
                                   struct vrx_error *err);

#endif
