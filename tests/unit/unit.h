/* cmocka, and the few helpers that the unit tests share. */
#ifndef UNIT_H
#define UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <vrx/bytes.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* A string literal that may hold NULs. */
#define BYTES(literal) ((struct vrx_span){ (const uint8_t *)(literal), sizeof(literal) - 1 })

#define assert_contains(text, part)                                                                \
	do {                                                                                       \
		if (strstr(text, part) == NULL)                                                    \
			fail_msg("\"%s\" is not in \"%s\"", part, text);                           \
	} while (0)

#endif
