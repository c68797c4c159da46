#ifndef BASE_GZIP_H
#define BASE_GZIP_H

#include <vrx/bytes.h>

VRX_MUST_USE bool gzip_pack(struct vrx_buf *out, struct vrx_span plain, struct vrx_error *err);

/* Stops with VRX_TOO_LARGE as soon as more than `limit` bytes have come out. */
VRX_MUST_USE bool gzip_unpack(struct vrx_buf *out, struct vrx_span packed, size_t limit,
                              struct vrx_error *err);

#endif
