/* What is played on the stage. */
#ifndef CLI_DEMO_SCRIPT_H
#define CLI_DEMO_SCRIPT_H

#include "cli/demo/stage.h"

/*
 * Tells of one re-registration, step by step. An empty card is replaced by one of the demo's own.
 */
enum exit_status tell_story(struct stage *stage, struct vrx_card *card, struct vrx_error *err);

/* Adds some thirty cases of every kind between the three states. */
VRX_MUST_USE bool gather_crowd(struct stage *stage, struct vrx_error *err);

/* Takes JSON with `part` and `fields`, and fills an empty card as this state would sign it. */
VRX_MUST_USE bool issue_card(struct vrx_card *card, const struct player *issuer,
                             json_t *certificate, struct vrx_error *err);

/* Waits until a member of a case has this value there, and returns the case. */
VRX_MUST_USE json_t *await_case(struct player *player, const char *id, const char *member,
                                const char *value, struct vrx_error *err);

/* Takes `body`, which may be NULL. */
VRX_MUST_USE bool play_action(struct player *player, const char *id, const char *action,
                              json_t *body, struct vrx_error *err);

#endif
