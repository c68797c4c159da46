/* Each state's registration authority. Gateways read them with the directory. */
#ifndef STORE_AUTHORITIES_H
#define STORE_AUTHORITIES_H

#include "store/db.h"

/* Value: [{state, name, address, email, language, issues_part2}], by state. */
void store_list_authorities(struct txn *txn);

/* Adds the state if it is new, and sets those columns that `changes` has. */
void store_set_authority(struct txn *txn, const char *state, const json_t *changes);

/* A conflict if none is recorded. */
void store_remove_authority(struct txn *txn, const char *state);

#endif
