/* A card in a PC/SC reader. These block. */
#ifndef CLI_PCSC_H
#define CLI_PCSC_H

#include <vrx/reader.h>

/* Reads the card in the first reader that has one, among those whose name contains `wanted`. */
VRX_MUST_USE bool pcsc_read(struct vrx_card *card, const char *wanted, struct vrx_chip chip,
                            enum vrx_proof *proof, struct vrx_error *err);

#endif
