#include <stdalign.h>
#include <stdlib.h>

#include <vrx/bytes.h>

enum {
	BLOCK_SIZE = 4000,
	FIRST_ARRAY_SIZE = 8,
};

struct vrx_arena_block {
	struct vrx_arena_block *older;
	size_t used, size;
	alignas(max_align_t) uint8_t bytes[];
};

static void *out_of_memory(struct vrx_arena *arena)
{
	arena->failed = true;
	return NULL;
}

void *vrx_arena_alloc(struct vrx_arena *arena, size_t count, size_t size)
{
	struct vrx_arena_block *block = arena->block;
	size_t wanted;

	if (__builtin_mul_overflow(count, size, &wanted) || wanted > SIZE_MAX / 2)
		return out_of_memory(arena);
	wanted = (wanted + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
	if (block == NULL || block->size - block->used < wanted) {
		size_t block_size = wanted > BLOCK_SIZE ? wanted : BLOCK_SIZE;

		block = malloc(sizeof(*block) + block_size);
		if (block == NULL)
			return out_of_memory(arena);
		*block = (struct vrx_arena_block){ .older = arena->block, .size = block_size };
		arena->block = block;
	}
	block->used += wanted;
	return memset(block->bytes + block->used - wanted, 0, wanted);
}

struct vrx_span vrx_arena_copy(struct vrx_arena *arena, struct vrx_span bytes)
{
	uint8_t *copy = vrx_arena_alloc(arena, bytes.len + 1, 1);

	if (copy == NULL)
		return (struct vrx_span){ 0 };
	if (bytes.len > 0)
		memcpy(copy, bytes.ptr, bytes.len);
	return (struct vrx_span){ copy, bytes.len };
}

const char *vrx_arena_string(struct vrx_arena *arena, struct vrx_span text)
{
	return (const char *)vrx_arena_copy(arena, text).ptr;
}

/* An array's capacity is not stored: it doubles whenever its length reaches a power of two. */
void *vrx_arena_grow(struct vrx_arena *arena, void *items, size_t count, size_t size)
{
	if (count == 0)
		return vrx_arena_alloc(arena, FIRST_ARRAY_SIZE, size);
	if (count < FIRST_ARRAY_SIZE || (count & (count - 1)) != 0)
		return items;

	void *grown = vrx_arena_alloc(arena, count * 2, size);

	return grown ? memcpy(grown, items, count * size) : NULL;
}

void vrx_arena_free(struct vrx_arena *arena)
{
	while (arena->block != NULL) {
		struct vrx_arena_block *older = arena->block->older;

		free(arena->block);
		arena->block = older;
	}
	arena->failed = false;
}
