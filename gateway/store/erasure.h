/* Erasing personal data once their retention period is over. */
#ifndef STORE_ERASURE_H
#define STORE_ERASURE_H

#include "store/db.h"

/*
 * Erases one batch of what has been finished for longer than so many days. Value: how much it was.
 */
void store_erase(struct txn *txn, int days, int most);

#endif
