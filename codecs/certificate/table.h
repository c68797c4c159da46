/* Walking the field table. */
#ifndef CERTIFICATE_TABLE_H
#define CERTIFICATE_TABLE_H

#include <vrx/field.h>

/* No more rows than this; lets a walker keep a mark for each on the stack. */
#define TABLE_CAPACITY 256

/* The tags that code outside the table has to know. */
enum {
	TAG_APPLICATION_ID = 0x4F,
	TAG_STATE_NAME = 0x9F33,
	TAG_CHARSET = 0x9F37,
	TAG_FIRST_REGISTRATION_DATE = 0x82,
	TAG_REGISTRATION_DATE = 0x8E,
	TAG_CARD_DIGEST = 0xC1,
	TAG_UPDATE = 0xE2,
	TAG_UPDATE_NUMBER = 0xC2,
	TAG_UPDATE_DATE = 0xC3,
	TAG_NATIONAL_TEMPLATE = 0xE4,
	TAG_NATIONAL_XML = 0xCC,
};

#define EU_APPLICATION_ID "A0000004564556522D3031"

size_t table_index(const struct vrx_field *field);

/* The row of a file, or NULL for a file that the table does not describe. */
const struct vrx_field *table_file(uint16_t id);

/* The template that a file has in this part, or NULL. */
const struct vrx_field *table_template(uint16_t id, int part);

/* NULL for a file. */
const struct vrx_field *table_parent(const struct vrx_field *field);

/* The row directly in `parent` that comes after `previous`, or the first for NULL. */
static inline const struct vrx_field *table_next(const struct vrx_field *parent,
                                                 const struct vrx_field *previous)
{
	const struct vrx_field *row = (previous ? previous : parent) + 1;

	while (row->depth > parent->depth + 1)
		row++;
	return row->depth > parent->depth ? row : NULL;
}

#define TABLE_FOREACH(row, parent)                                                                 \
	for (const struct vrx_field *row = table_next(parent, NULL); row != NULL;                  \
	     row = table_next(parent, row))

/* The row in `parent` for a tag or an XML name. NULL if there is none, or no parent. */
const struct vrx_field *table_by_tag(const struct vrx_field *parent, uint32_t tag);
const struct vrx_field *table_by_name(const struct vrx_field *parent, const char *name);

/* The 2 of "C.2.1#2"; 1 for a key without a number; 0 for a bad number. */
unsigned key_instance(const char *key);

#endif
