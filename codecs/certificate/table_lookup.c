/* Finding rows of the field table. */
#include <vrx/card.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "certificate/table.h"

const struct vrx_field *table_file(uint16_t id)
{
	for (const struct vrx_field *row = vrx_field_at(0); row->name != NULL; row++) {
		if (row->depth == 0 && row->tag == id)
			return row;
	}
	return NULL;
}

const struct vrx_field *table_template(uint16_t id, int part)
{
	const struct vrx_field *file = table_file(id);

	if (file == NULL)
		return NULL;
	TABLE_FOREACH (row, file) {
		if ((row->flags & VRX_TEXT_SCOPE) && (row->part == part || row->part == 0))
			return row;
	}
	return NULL;
}

const struct vrx_field *table_parent(const struct vrx_field *field)
{
	const struct vrx_field *row = field;

	if (field->depth == 0)
		return NULL;
	while (row->depth >= field->depth)
		row--;
	return row;
}

const struct vrx_field *table_by_tag(const struct vrx_field *parent, uint32_t tag)
{
	if (parent == NULL)
		return NULL;
	TABLE_FOREACH (row, parent) {
		if (row->tag == tag || ((row->flags & VRX_ALSO_DF) && (row->tag | 0xDF00) == tag))
			return row;
	}
	return NULL;
}

const struct vrx_field *table_by_name(const struct vrx_field *parent, const char *name)
{
	if (parent == NULL)
		return NULL;
	TABLE_FOREACH (row, parent) {
		if (strcmp(row->name, name) == 0)
			return row;
	}
	return NULL;
}

const char *vrx_field_key(const struct vrx_field *field)
{
	if (field->type == VRX_GROUP || field->labels[VRX_ENGLISH] == NULL)
		return NULL;
	return field->code ? field->code : field->name;
}

unsigned key_instance(const char *key)
{
	const char *mark = strchr(key, '#');

	if (mark == NULL)
		return 1;

	int number = ascii_number(vrx_str(mark + 1));

	return number >= 2 && number <= VRX_MAX_OBJECTS && mark[1] != '0' ? (unsigned)number : 0;
}

const struct vrx_field *vrx_field_by_key(int part, const char *key)
{
	size_t len = strcspn(key, "#");
	unsigned instance = key_instance(key);
	int part_here = 0;

	for (const struct vrx_field *row = vrx_field_at(0); row->name && instance > 0; row++) {
		const char *own = vrx_field_key(row);

		if (row->depth == 1)
			part_here = row->part;
		if (own == NULL || own[0] != key[0] || part_here != part ||
		    strncmp(own, key, len) != 0 || own[len] != '\0')
			continue;

		const struct vrx_field *group = table_parent(row);

		if (instance == 1 || (group->code != NULL && (group->flags & VRX_REPEATS)))
			return row;
	}
	return NULL;
}

bool vrx_field_is_update(const struct vrx_field *field)
{
	while (field->depth > 0)
		field--;
	return field->tag == VRX_FILE_UPDATES;
}

bool vrx_language_parse(const char *code, enum vrx_language *language)
{
	static const char *const codes[VRX_LANGUAGE_COUNT] = { "en", "de", "fr", "da" };
	int index = VRX_NAME_INDEX(codes, code);

	if (index >= 0)
		*language = (enum vrx_language)index;
	return index >= 0;
}
