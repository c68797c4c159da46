#include "certificate/misplaced_fields.h"

#include <stdio.h>

#include "certificate/value.h"

enum {
	FIRST_TEMPLATE = 0x71,
	TEMPLATES = 4,
	TAG_PERSONAL_DATA = 0xA1,
};

/* The rows that a path of tags leads to in each of the templates 71 to 74; NULL where none. */
struct place {
	const struct vrx_field *rows[TEMPLATES];
	unsigned instance;
};

struct finder {
	struct vrx_arena *arena;
	enum charset declared; /* for the template */
	unsigned owners;       /* in the file so far */
};

/* A person's group is known by its tag, also where the A1 around it is left out. */
static const struct vrx_field *row_in(const struct vrx_field *parent, const struct node *node)
{
	const struct vrx_field *row = table_by_tag(parent, node->tag);

	if (row == NULL && node->is_group)
		row = table_by_tag(table_by_tag(parent, TAG_PERSONAL_DATA), node->tag);
	return row != NULL && (row->type == VRX_GROUP) == node->is_group ? row : NULL;
}

/* Moves the place into a node. A path means the same in all templates that have it. */
static const struct vrx_field *step(struct place *place, const struct node *node)
{
	const struct vrx_field *found = NULL;

	for (int i = 0; i < TEMPLATES; i++) {
		place->rows[i] = row_in(place->rows[i], node);
		found = found ? found : place->rows[i];
	}
	return found;
}

static const char *name_of(struct finder *f, const struct vrx_field *row)
{
	const struct vrx_field *group = table_parent(row);
	char name[64];

	if (group->labels[VRX_ENGLISH] == NULL)
		return row->name;
	snprintf(name, sizeof(name), "%s-%s", group->name, row->name);
	return vrx_arena_string(f->arena, vrx_str(name));
}

/* In XML it is still an `object`, which can be text or a date, but no flag. */
static void mark(struct finder *f, struct node *node, const struct vrx_field *row,
                 unsigned instance)
{
	struct stray *stray = vrx_arena_alloc(f->arena, 1, sizeof(*stray));
	struct charset_clues clues = { 0 };

	if (stray == NULL)
		return;
	stray->field = row;
	stray->name = name_of(f, row);
	if (instance > 1)
		snprintf(stray->key, sizeof(stray->key), "%s#%u", vrx_field_key(row), instance);
	else
		snprintf(stray->key, sizeof(stray->key), "%s", vrx_field_key(row));
	node->national->stray = stray;
	if (row->type != VRX_OWNERSHIP)
		node->national->type = (enum vrx_type)row->type;
	charset_observe(&clues, node->value);
	node->charset = (uint8_t)charset_conclude(&clues, f->declared);
}

/* What a profile has named is the state's own, with all that is in it. */
static bool has_unnamed(const struct node *node)
{
	if (node->field == NULL)
		return node->national->name == NULL;
	NODE_FOREACH (child, node->child) {
		if (has_unnamed(child))
			return true;
	}
	return false;
}

static bool is_owner(const struct vrx_field *row)
{
	return row != NULL && row->type == VRX_GROUP && row->code != NULL &&
	       strcmp(row->code, "C.2") == 0;
}

static void find_in(struct finder *f, const struct node *group, const struct place *outer)
{
	NODE_FOREACH (node, group->child) {
		if (!has_unnamed(node) && !is_owner(node->field))
			continue;

		struct place place = *outer;
		const struct vrx_field *row = step(&place, node);

		if (row == NULL)
			continue;
		if (is_owner(row))
			place.instance = ++f->owners;
		if (node->is_group)
			find_in(f, node, &place);
		else if (vrx_field_key(row) != NULL)
			mark(f, node, row, place.instance);
	}
}

static void find_in_template(struct finder *f, const struct node *template, enum charset declared)
{
	const struct place top = { { table_template(VRX_FILE_A, 1), table_template(VRX_FILE_B, 1),
		                     table_template(VRX_FILE_A, 2), table_template(VRX_FILE_B, 2) },
		                   1 };
	const struct node *own = node_child(template, TAG_CHARSET);

	f->declared = own ? value_charset(own->value) : declared;
	find_in(f, template, &top);
}

bool stray_describe(struct vrx_certificate *certificate, struct vrx_error *err)
{
	NODE_FOREACH (file, certificate->files) {
		struct finder f = { .arena = &certificate->arena };

		NODE_FOREACH (node, file->child) {
			if (node->tag >= FIRST_TEMPLATE && node->tag < FIRST_TEMPLATE + TEMPLATES &&
			    has_unnamed(node))
				find_in_template(&f, node, certificate->declared);
		}
	}
	return !certificate->arena.failed || vrx_no_memory(err);
}
