/* The live register's vehicles for cases that are only looked at. */
#ifndef EXCHANGE_LOOKUP_FOR_VIEWS_H
#define EXCHANGE_LOOKUP_FOR_VIEWS_H

#include "exchange/lookup.h"

/*
 * Takes cases as they were loaded for a clerk. `done` is called exactly once, perhaps at once, and
 * the vehicles last until it returns. A list waits only briefly, however long it is.
 */
void lookup_for_views(struct gateway *gateway, struct loaded_case_list cases, bool is_list,
                      void (*done)(void *context), void *context);

#endif
