/* The national register's vehicles. */
#ifndef STORE_VEHICLES_H
#define STORE_VEHICLES_H

#include "register/vehicle.h"
#include "store/db.h"

DECLARE_READER(vehicle_row);

/*
 * Adds or replaces a vehicle; one that came as a card may have updates, and then `flat`. What a
 * notice has marked stays, and so do the Letter C data. The card stays while the fields are the
 * same, and the updates while what they rest on is. Value: the row.
 */
void store_put_vehicle(struct txn *txn, const struct vehicle_row *vehicle, const json_t *flat);

/* Value: the row; with its card and Letter C data if `whole`. */
void store_get_vehicle(struct txn *txn, const char *id, bool whole);

/* Value: the row with any mark made under a live register, or else that mark alone, as version 0.
 */
void store_get_vehicle_or_mark(struct txn *txn, const char *id);

/* A conflict unless the vehicle still has this version. */
void store_set_updates(struct txn *txn, const char *id, int64_t version, const json_t *updates,
                       const json_t *flat);

/* Value: none if there is no such vehicle. */
void store_set_national_data(struct txn *txn, const char *id, const char *xml);

/* A conflict if it is marked already. Takes `mark`. */
void store_mark_exported(struct txn *txn, const char *id, json_t *mark);

/* A conflict unless the vehicle still has the row's version, or its mark under a live register. */
void store_clear_export(struct txn *txn, const struct vehicle_row *row);

#endif
