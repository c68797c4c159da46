/* One case's messages as files that can be checked without vrx. */
#ifndef EVIDENCE_BUNDLE_H
#define EVIDENCE_BUNDLE_H

#include "store/seals.h"

/* The folder must be new or empty. */
VRX_MUST_USE bool bundle_write(const char *folder, const char *state, const char *case_id,
                               const struct evidence *evidence, struct vrx_error *err);

#endif
