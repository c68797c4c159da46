/* The certificates that speak for an anchor's hierarchy, across changes of key. */
#ifndef TRUST_AUTHORITIES_H
#define TRUST_AUTHORITIES_H

#include "trust/signer.h"

/*
 * The anchor, each certificate under it that may sign certificates or lists, and the same for any
 * held key that a link certificate ties to one of these. `offered` are the certificates that may
 * serve as intermediates. The stack borrows its items; NULL if memory ran out.
 */
STACK_OF(X509) *authorities_of(const struct vrx_trust *trust, X509 *anchor,
                               STACK_OF(X509) *offered);

/*
 * Whether any list names the anchor, or names a link to its key as compromised. We may not hold the
 * key of an anchor's issuer, so the operator's word for the list must do.
 */
bool anchor_is_revoked(const struct vrx_trust *trust, X509 *anchor, STACK_OF(X509) *offered);

#endif
