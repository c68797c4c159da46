/* One case's messages as files that can be checked without vrx. */
#ifndef EVIDENCE_BUNDLE_H
#define EVIDENCE_BUNDLE_H

#include "runtime/json.h"

/* Takes the value of store_case_evidence. The folder must be new or empty. */
VRX_MUST_USE bool bundle_write(const char *folder, const char *state, const char *case_id,
                               const json_t *evidence, struct vrx_error *err);

#endif
