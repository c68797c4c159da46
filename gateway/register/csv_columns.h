/* The order of the columns in an export. */
#ifndef REGISTER_CSV_COLUMNS_H
#define REGISTER_CSV_COLUMNS_H

#include <stddef.h>

void csv_columns_sort(const char **keys, size_t count);

#endif
