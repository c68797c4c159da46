/* A Dutch chip's answer to INTERNAL AUTHENTICATE. */
#ifndef TRUST_CHIP_PROOF_H
#define TRUST_CHIP_PROOF_H

#include <vrx/card.h>

/* Whether the answer is a signature over the challenge, by the key in the card's file 000D. */
bool chip_proof_holds(const struct vrx_card *card, struct vrx_span challenge,
                      struct vrx_span answer);

#endif
