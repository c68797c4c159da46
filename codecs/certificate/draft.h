/* A certificate on its way to becoming bytes: a tree of texts, built from XML or from fields. */
#ifndef CERTIFICATE_DRAFT_H
#define CERTIFICATE_DRAFT_H

#include "certificate/value.h"

/* A data object or a file. With everything but its row and text zero, it takes the plain form. */
struct draft {
	const struct vrx_field *field; /* NULL outside the table */
	struct draft *child, *last_child, *next;
	struct vrx_span text;
	struct vrx_span bytes; /* written as they are, before the text or the children */
	struct vrx_span pad_before, pad_end;
	uint32_t tag;      /* for a file, its identifier */
	unsigned instance; /* the 2 of a second owner, where fields gave one */
	long line;         /* in the XML, or 0 */
	enum form form;
	enum charset encoding;
	uint8_t length_bytes;
	bool has_encoding;
	bool is_group;
	bool exact;    /* neither sorted nor completed */
	bool supplied; /* by draft_complete rather than by the caller */
};

#define DRAFT_FOREACH(item, group)                                                                 \
	for (struct draft *item = (group)->child; item != NULL; item = item->next)

/* Appends a child for a row, which may be NULL. Returns NULL if memory ran out. */
struct draft *draft_add(struct vrx_arena *arena, struct draft *group, const struct vrx_field *row);

/* The first child with this tag, or NULL. */
struct draft *draft_find(const struct draft *group, uint32_t tag);

/* Whether the test holds for any draft below `group`. With `one_template`, not inside another. */
bool draft_any(const struct draft *group, bool one_template, bool (*test)(const struct draft *));

bool draft_is_template(const struct draft *draft);

/* Gives a group, and each below it, its structural objects and the table's order. */
VRX_MUST_USE bool draft_complete(struct vrx_arena *arena, struct draft *group);

/* Encodes each child of `root` as a file and puts it on the card. Consumes the draft. */
VRX_MUST_USE bool draft_encode(struct vrx_arena *arena, struct draft *root, struct vrx_card *card,
                               const struct vrx_encode_options *options, struct vrx_error *err);

VRX_PRINTF(2) void encode_notice(const struct vrx_encode_options *options, const char *format, ...);

#endif
