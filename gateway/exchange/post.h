/* Signing a message, posting it to a peer, and checking the answer. */
#ifndef EXCHANGE_POST_H
#define EXCHANGE_POST_H

#include "exchange/gateway.h"

/* Gives the message a new id and the rest of its header, and appends it as signed XML. */
VRX_MUST_USE bool post_sign(struct gateway *gateway, struct vrx_message *message, const char *to,
                            struct vrx_buf *xml, struct problem *problem);

enum outcome {
	ANSWERED,
	UNANSWERED, /* worth trying again */
	UNUSABLE,   /* likewise, but something came that cannot be relied on */
	REFUSED,    /* for good */
};

struct posting {
	struct gateway *gateway;
	const char *peer, *id, *digest;
	enum vrx_message_type expected;
	void (*done)(struct posting *posting);

	/* The result. Free it with posting_free. */
	enum outcome outcome;
	struct problem failure;
	bool salvaged; /* an unusable status response is the peer's own, and `answer` has what it
	                  says */
	struct vrx_message answer;
	struct vrx_buf answer_xml;
};

/* `done` is called exactly once, perhaps at once. */
void post(struct posting *posting, struct vrx_span xml, int64_t timeout);
void posting_free(struct posting *posting);

#endif
