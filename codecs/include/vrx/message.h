/* The signed messages between states. schema/exchange.xsd says which parts each type has. */
#ifndef VRX_MESSAGE_H
#define VRX_MESSAGE_H

#include <vrx/trust.h>

#define VRX_EXCHANGE_NAMESPACE "urn:vrx:exchange:1"

enum vrx_message_type {
	VRX_PING,
	VRX_STATUS_REQUEST,
	VRX_CONFIRMATION_REQUEST,
	VRX_WITHDRAWAL_NOTICE,
	VRX_REJECTION_NOTICE,
	VRX_RETURN_NOTICE,
	VRX_RETURN_REFUSAL,
	VRX_CONFIRMATION,
	VRX_RETURN_REQUEST,
	VRX_RETURN_ACKNOWLEDGEMENT,
	VRX_RECEIPT, /* this and the next are answers only */
	VRX_STATUS_RESPONSE,
	VRX_MESSAGE_TYPE_COUNT,
};

/* The name of the type's element: "withdrawal-notice". */
const char *vrx_message_type_name(enum vrx_message_type type);
VRX_MUST_USE bool vrx_message_type_parse(const char *name, enum vrx_message_type *type);

/* An element that repeats, each time with its text and perhaps an attribute. */
struct vrx_item {
	const char *label; /* the attribute: a field's key, or a certificate's medium */
	const char *text;
};

struct vrx_items {
	size_t count;
	struct vrx_item *items;
};

/* Keeps the pointers, not copies. If memory runs out, arena->failed says so. */
void vrx_items_add(struct vrx_arena *arena, struct vrx_items *list, const char *label,
                   const char *text);

/* One match in a status response. */
struct vrx_vehicle_status {
	struct vrx_items fields;
	struct vrx_items signals;
	struct vrx_items differs;      /* the keys on which the data presented differ */
	struct vrx_items confirmed_to; /* other states that hold a confirmation */
	const char *part2_issued;      /* "true", "false", or NULL if the register does not say */
	const char *national_data;     /* XML */
};

/* All text is UTF-8, and what a message does not have is NULL. Dates are YYYY-MM-DD. */
struct vrx_message {
	enum vrx_message_type type;
	const char *id, *case_id, *from, *to, *sent_at;

	const char *answers_id, *answers_digest;
	const char *purpose, *user;
	const char *vin, *plate, *document, *new_plate;
	const char *applicant, *decision, *medium, *part2;
	const char *date, *notify_by, *request_return_by, *keep_until;
	const char *tracking;
	struct vrx_items reasons;
	struct vrx_items fields;
	struct vrx_items certificates; /* each text is a certificate XML document */
	size_t vehicle_count;
	struct vrx_vehicle_status *vehicles;

	/* SHA-256 of the canonical message without its signature, in base64. Set by signing too. */
	char digest[45];
	char signer[65]; /* the fingerprint of the key that signed it */
	struct vrx_arena arena;
};

/* Frees the arena, and with it all text of a message that was opened. */
void vrx_message_free(struct vrx_message *message);

/*
 * The compiled schema, for one thread at a time. The first one sets up libxml2 and xmlsec for the
 * whole process, so make it before starting threads.
 */
struct vrx_protocol;

VRX_MUST_USE struct vrx_protocol *vrx_protocol_new(struct vrx_error *err);
void vrx_protocol_free(struct vrx_protocol *protocol);

/* Appends the message as signed XML, once it has proved valid by the schema. */
VRX_MUST_USE bool vrx_message_sign(struct vrx_protocol *protocol, struct vrx_message *message,
                                   const struct vrx_key *key, struct vrx_buf *out,
                                   struct vrx_error *err);

/* Appends a signed message with a new signature. Its digest stays the same. */
VRX_MUST_USE bool vrx_message_sign_again(struct vrx_span xml, const struct vrx_key *key,
                                         struct vrx_buf *out, struct vrx_error *err);

/*
 * Checks a message against the schema and its signature against `keys`, and reads it. A key inside
 * the message is never used. Call vrx_message_free afterwards, also on failure.
 */
VRX_MUST_USE bool vrx_message_open(struct vrx_protocol *protocol, struct vrx_span xml,
                                   struct vrx_key *const *keys, size_t key_count,
                                   struct vrx_message *message, struct vrx_error *err);

/*
 * The same for a status response that the schema refuses, so that a signal in it is not lost. The
 * signature must still verify. A signal may have any name. If the schema has another objection,
 * `flaw` tells it and any member may be missing; otherwise flaw->fault is 0.
 */
VRX_MUST_USE bool vrx_message_salvage(struct vrx_protocol *protocol, struct vrx_span xml,
                                      struct vrx_key *const *keys, size_t key_count,
                                      struct vrx_message *message, struct vrx_error *flaw,
                                      struct vrx_error *err);

#endif
