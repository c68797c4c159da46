/*
 * Noticing that memory ran out inside another library. OpenSSL, libxml2 and Jansson often answer
 * then as they do for bad input, or go on without what they could not store: a revocation list
 * seems not to be its issuer's, or a tree lacks a name. What they all leave is ENOMEM in errno.
 */
#ifndef BASE_SHORTAGE_H
#define BASE_SHORTAGE_H

#include <vrx/error.h>

struct shortage_watch {
	int earlier_errno;
};

/* Watches may nest. Between the two calls there must be no I/O, which could change errno. */
VRX_MUST_USE struct shortage_watch shortage_watch(void);

/* False if an allocation has failed since. Whatever was worked out meanwhile is then void. */
VRX_MUST_USE bool shortage_check(struct shortage_watch watch, struct vrx_error *err);

#endif
