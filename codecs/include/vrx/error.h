/*
 * How libvrx reports failure.
 *
 * A function that can fail returns false or NULL and fills in the struct vrx_error that it takes
 * as its last argument. On success it leaves that struct alone.
 */
#ifndef VRX_ERROR_H
#define VRX_ERROR_H

#include <stdbool.h>

#define VRX_MUST_USE __attribute__((warn_unused_result))
#define VRX_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum vrx_fault {
	VRX_MALFORMED = 1, /* the input is not what it should be */
	VRX_TOO_LARGE,     /* the input passes a limit, which the message names */
	VRX_UNENCODABLE,   /* a letter has no place in the card's character set */
	VRX_UNVERIFIED,    /* a signature is missing, wrong or of a refused shape */
	VRX_DEVICE,        /* a file, a card or a connection failed */
	VRX_INTERNAL,      /* memory ran out, or a library failed */
};

struct vrx_error {
	enum vrx_fault fault;
	char message[400]; /* one line of valid UTF-8 */
};

VRX_PRINTF(3)
void vrx_error_set(struct vrx_error *err, enum vrx_fault fault, const char *format, ...);

/* Puts a place, such as a file name, and a colon before the message. */
VRX_PRINTF(2) void vrx_error_prefix(struct vrx_error *err, const char *format, ...);

/* The same as expressions whose value is false, for `return vrx_fail(err, ...)`. */
#define vrx_fail(err, ...) (vrx_error_set(err, __VA_ARGS__), false)
#define vrx_fail_in(err, ...) (vrx_error_prefix(err, __VA_ARGS__), false)
#define vrx_no_memory(err) vrx_fail(err, VRX_INTERNAL, "out of memory")

#endif
