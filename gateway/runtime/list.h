/* Rows of one struct, which somebody else owns. */
#ifndef RUNTIME_LIST_H
#define RUNTIME_LIST_H

#include <stddef.h>

/* Declares `struct rival_list` for `struct rival`. */
#define LIST_OF(type)                                                                              \
	struct type##_list {                                                                       \
		size_t count;                                                                      \
		struct type *items;                                                                \
	}

#define EACH(type, item, list)                                                                     \
	for (struct type *item = (list).items; item != NULL && item < (list).items + (list).count; \
	     item++)

#endif
