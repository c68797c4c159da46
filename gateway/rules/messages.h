/* The types of message, and what a peer's messages and receipts do to a case. */
#ifndef RULES_MESSAGES_H
#define RULES_MESSAGES_H

#include "rules/step.h"

enum sender_role {
	ANY_PEER, /* it belongs to no case, though it may name one */
	THE_NEW_STATE,
	THE_FORMER_STATE,
	THE_RECEIVER, /* of another message, as its answer */
};

/* Its name is the library's: vrx_message_type_name. */
struct message_kind {
	enum sender_role from;
	bool opens_case;

	/* For a message of a case, with the parts that it carries. False if it no longer moves the
	 * case. */
	bool (*take)(struct step *step, const struct vrx_message *message,
	             const struct part parts[2]);

	/* What its receipt does to the sender's case. May be NULL. */
	void (*take_receipt)(struct step *step, const struct vrx_message *receipt);
};

extern const struct message_kind message_kinds[VRX_MESSAGE_TYPE_COUNT];

/*
 * A message of a case. The case has version 0 if we do not have it yet. A message from the case's
 * own peer, in its proper role, is taken even if it moves nothing.
 */
VRX_MUST_USE bool case_receive(struct step *step, const struct vrx_message *message,
                               const struct part parts[2], struct problem *problem);

#endif
