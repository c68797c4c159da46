/* The moves that both states make: one by a clerk's action, the other on its message. */
#ifndef RULES_MOVES_H
#define RULES_MOVES_H

#include "rules/step.h"

/* Sets the periods of Article 5(2), which run from the day of the withdrawal. */
void periods_start(struct case_file *c, const struct circumstances *at, vrx_date withdrawn_on);

/* Takes the other state's last day for a return request, if that is later but within reason. */
void periods_extend(struct case_file *c, vrx_date request_return_by);

/* The same from a notice. The new state knows its own holidays best; ours may add to its dates. */
void periods_adopt(struct case_file *c, const struct circumstances *at,
                   const struct vrx_message *notice);

/* Takes `detail`. */
void enter_decided(struct step *step, bool granted, json_t *detail);
void enter_return_requested(struct step *step, vrx_date on, const char *reason);
void leave_return_requested(struct step *step, const char *reason);
void enter_returned(struct step *step);
void enter_acknowledged(struct step *step);

/* The texts of a list. */
json_t *json_of_items(const struct vrx_items *list);

/* {holds}, and {notes} if any of them has one: for the history. */
json_t *holds_detail(const struct case_file *c, unsigned holds);

#endif
