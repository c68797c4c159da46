/* When certificates and revocation lists run out. Each item is {purpose, name, expires_on}. */
#ifndef EXCHANGE_EXPIRY_H
#define EXCHANGE_EXPIRY_H

#include "exchange/gateway.h"

#define EXPIRY_WARNING_DAYS 60

/* Our keys, named by fingerprint, and all that we trust for cards. */
json_t *expiries_of_ours(const struct configured_files *files);

/* Those, and for each peer its longest-lasting key of each purpose, with `peer` added. */
json_t *expiries_of_all(const struct gateway *gateway);

/*
 * Whether an operator should hear of it. A revocation list is renewed too often to be warned of
 * ahead, and an anchor that has expired is still needed for the cards signed under it.
 */
bool expiry_is_pressing(const json_t *item, vrx_date today);

void expiries_log(const struct gateway *gateway);

#endif
