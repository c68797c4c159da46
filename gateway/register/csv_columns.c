#include "register/csv_columns.h"

#include <stdlib.h>
#include <string.h>

static long instance_of(const char *key)
{
	return strchr(key, '#') ? strtol(strchr(key, '#') + 1, NULL, 10) : 1;
}

/* By code, with the data that have none first, and each owner's fields together. */
static int compare_keys(const void *left, const void *right)
{
	const char *a = *(const char *const *)left, *b = *(const char *const *)right;

	if ((a[0] >= 'a') != (b[0] >= 'a'))
		return a[0] >= 'a' ? -1 : 1;
	if (strncmp(a, b, strlen("C.2")) == 0 && instance_of(a) != instance_of(b))
		return instance_of(a) < instance_of(b) ? -1 : 1;
	return strverscmp(a, b);
}

void csv_columns_sort(const char **keys, size_t count)
{
	qsort(keys, count, sizeof(keys[0]), compare_keys);
}
