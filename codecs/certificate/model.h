/* A decoded certificate: the tree of data objects in each of its files. */
#ifndef CERTIFICATE_MODEL_H
#define CERTIFICATE_MODEL_H

#include <vrx/certificate.h>
#include <vrx/state.h>

#include "base/charset.h"
#include "certificate/table.h"

/* An object that has the tags of a field, but stands where the directive does not have it. */
struct stray {
	const struct vrx_field *field;
	char key[VRX_KEY_SIZE]; /* "C.2.1#2", counted within its file */
	const char *name;       /* "further-owner-surname" */
};

/* What is known about an object that holds a state's own data. */
struct national {
	const char *name; /* from a profile, or NULL */
	enum vrx_type type;
	struct vrx_span unpacked;  /* of VRX_PACKED_XML; its ptr is NULL if it does not unpack */
	const struct stray *stray; /* or NULL */
};

/* A data object, or a whole file. Nothing is converted: `value` points into the card. */
struct node {
	const struct vrx_field *field; /* NULL for a tag that the table does not have here */
	struct national *national;     /* for such a tag and for packed data, else NULL */
	struct node *child, *next;
	struct vrx_span value;
	const uint8_t *start; /* of its tag */
	uint32_t tag;         /* for a file, its identifier */
	uint32_t pad_before;  /* bytes of padding before `start` */
	uint32_t pad_end;     /* bytes of padding at the end of a group's value */
	uint8_t length_bytes; /* as in struct vrx_tlv */
	uint8_t charset;      /* enum charset: what its text is really in */
	bool is_group;
};

struct vrx_certificate {
	const struct vrx_card *card;
	struct node *files; /* those that hold data objects, in the card's order */
	int part;
	enum charset declared; /* by file A */
	struct vrx_arena arena;
};

#define NODE_FOREACH(item, first) for (struct node *item = (first); item != NULL; item = item->next)

/* The first node with this tag in a list of siblings, or NULL. */
struct node *node_find(struct node *first, uint32_t tag);

/* The same among the children of a group, which may be NULL. */
struct node *node_child(const struct node *group, uint32_t tag);

/* The name that a profile or the directive gives to an object outside the table, or NULL. */
const char *national_name(const struct national *national);

/* The character set that a group names in its 9F37, or else `otherwise`. */
enum charset node_declared(const struct node *group, enum charset otherwise);

/* Whether a group has its structural objects, and its objects in the table's order. */
bool node_is_plain(const struct node *group);

/* The template of a file that the table describes, in the certificate's own part, or NULL. */
struct node *certificate_template(const struct vrx_certificate *certificate, uint16_t id);

/* Gives the state that file A names, or NULL. */
VRX_MUST_USE bool certificate_named_state(const struct vrx_certificate *certificate,
                                          const struct vrx_state **state, struct vrx_error *err);

/* The digest by which an extension file names its card: SHA-256 of D001 without its padding. */
VRX_MUST_USE bool card_digest(const struct vrx_card *card, struct vrx_digest *digest);

#endif
