/* What the revocation lists that are held say of a chain. */
#ifndef TRUST_REVOCATION_H
#define TRUST_REVOCATION_H

#include "trust/signer.h"

/*
 * Fills in the signer's `revoked`, `suspicion`, `list_missing` and `lists_until`. `offered` are the
 * certificates that may serve as intermediates. False if memory ran out.
 */
VRX_MUST_USE bool revocation_judge(const struct vrx_trust *trust, STACK_OF(X509) *chain,
                                   STACK_OF(X509) *offered, struct signer *signer);

#endif
