/* Building a draft, and bringing it into the plain form. */
#include <stdlib.h>

#include "certificate/draft.h"

static void append(struct draft *group, struct draft *draft)
{
	*(group->last_child ? &group->last_child->next : &group->child) = draft;
	group->last_child = draft;
	draft->next = NULL;
}

struct draft *draft_add(struct vrx_arena *arena, struct draft *group, const struct vrx_field *row)
{
	struct draft *draft = vrx_arena_alloc(arena, 1, sizeof(*draft));

	if (draft == NULL)
		return NULL;
	if (row != NULL)
		*draft = (struct draft){ .field = row,
			                 .tag = row->tag,
			                 .is_group = row->type == VRX_GROUP };
	append(group, draft);
	return draft;
}

struct draft *draft_find(const struct draft *group, uint32_t tag)
{
	DRAFT_FOREACH (draft, group) {
		if (draft->tag == tag)
			return draft;
	}
	return NULL;
}

bool draft_is_template(const struct draft *draft)
{
	return draft->field != NULL && (draft->field->flags & VRX_TEXT_SCOPE);
}

bool draft_any(const struct draft *group, bool one_template, bool (*test)(const struct draft *))
{
	DRAFT_FOREACH (draft, group) {
		if (one_template && draft_is_template(draft))
			continue;
		if (test(draft) || draft_any(draft, one_template, test))
			return true;
	}
	return false;
}

struct rank {
	size_t row, instance, place;
	struct draft *draft;
};

static int compare_ranks(const void *left, const void *right)
{
	const struct rank *a = left, *b = right;

	if (a->row != b->row)
		return a->row < b->row ? -1 : 1;
	if (a->instance != b->instance)
		return a->instance < b->instance ? -1 : 1;
	return a->place < b->place ? -1 : 1;
}

/* An object outside the table stays behind the one that it follows. */
static bool sort_children(struct vrx_arena *arena, struct draft *group)
{
	size_t count = 0, row = 0;

	DRAFT_FOREACH (draft, group)
		count++;

	struct rank *ranks = vrx_arena_alloc(arena, count, sizeof(*ranks));

	if (ranks == NULL)
		return false;
	count = 0;
	DRAFT_FOREACH (draft, group) {
		row = draft->field ? table_index(draft->field) : row;
		ranks[count] = (struct rank){ row, draft->instance, count, draft };
		count++;
	}
	qsort(ranks, count, sizeof(*ranks), compare_ranks);
	group->child = group->last_child = NULL;
	for (size_t i = 0; i < count; i++)
		append(group, ranks[i].draft);
	return true;
}

static bool supply_structure(struct vrx_arena *arena, struct draft *group)
{
	TABLE_FOREACH (row, group->field) {
		if (!(row->flags & VRX_STRUCTURAL) || draft_find(group, row->tag) != NULL)
			continue;

		struct draft *draft = draft_add(arena, group, row);

		if (draft == NULL)
			return false;
		draft->supplied = true;
		draft->line = group->line;
	}
	return true;
}

bool draft_complete(struct vrx_arena *arena, struct draft *group)
{
	if (group->field != NULL && !group->exact &&
	    !(supply_structure(arena, group) && sort_children(arena, group)))
		return false;
	DRAFT_FOREACH (draft, group) {
		if (draft->is_group && !draft_complete(arena, draft))
			return false;
	}
	return true;
}
