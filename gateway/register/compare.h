/* Where the data presented differ from the register's. */
#ifndef REGISTER_COMPARE_H
#define REGISTER_COMPARE_H

#include <vrx/message.h>

#include "register/vehicle.h"

/* Whether two texts for the Part I field with this key are no difference. */
bool texts_agree(const char *key, struct vrx_span a, struct vrx_span b);

/* Adds the keys that differ. They borrow from `shown` and from the arena. */
void find_differences(struct vrx_arena *arena, const struct vehicle *vehicle,
                      const struct vrx_items *shown, bool is_card, struct vrx_items *differs);

#endif
