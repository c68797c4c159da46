/* The parts of a certificate, from wherever they come, in the shape that the rules take. */
#ifndef EXCHANGE_PARTS_H
#define EXCHANGE_PARTS_H

#include "exchange/gateway.h"

/*
 * Part `number` as it is handed in: as card files, or as fields typed from paper. With neither, the
 * part stays absent. Call part_free afterwards, also on failure.
 */
VRX_MUST_USE bool part_hand_in(struct gateway *gateway, struct part *part, int number, json_t *card,
                               json_t *fields, struct vrx_error *err);

/* From its certificate XML. One that cannot be read is kept all the same, as an invalid card. */
VRX_MUST_USE bool part_from_xml(struct gateway *gateway, struct part *part, int number,
                                const char *medium, const char *xml);

#endif
