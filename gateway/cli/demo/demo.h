/* What the demo does with its gateways. */
#ifndef CLI_DEMO_DEMO_H
#define CLI_DEMO_DEMO_H

#include "cli/demo/gateways.h"

/*
 * Tells of two re-registrations, step by step. An empty card is replaced by one of the demo's own.
 */
enum exit_status walk_through(struct demo *demo, struct vrx_card *card, struct vrx_error *err);

/* Adds some thirty cases of every kind between the three states. */
VRX_MUST_USE bool add_sample_cases(struct demo *demo, struct vrx_error *err);

/* Takes JSON with `part` and `fields`, and fills an empty card as this state would sign it. */
VRX_MUST_USE bool issue_card(struct vrx_card *card, const struct demo_gateway *issuer,
                             json_t *certificate, struct vrx_error *err);

/* Waits until a member of a case has this value there, and returns the case. */
VRX_MUST_USE json_t *await_case(struct demo_gateway *gateway, const char *id, const char *member,
                                const char *value, struct vrx_error *err);

/* Takes `body`, which may be NULL. */
VRX_MUST_USE bool take_action(struct demo_gateway *gateway, const char *id, const char *action,
                              json_t *body, struct vrx_error *err);

/* The actions that both the walkthrough and the sample cases take. */
extern const char ask_action[], confirm_action[], withdraw_action[];

#endif
