#define ZLIB_CONST
#include <zlib.h>

#include <vrx/card.h>

#include "base/gzip.h"

enum {
	GZIP_WINDOW = 16 + MAX_WBITS, /* zlib's way to ask for a gzip header */
	STEP = 16384,
};

static bool too_large(struct vrx_error *err)
{
	return vrx_fail(err, VRX_TOO_LARGE, "unpacked Letter C data pass the limit of 1 MiB");
}

bool gzip_pack(struct vrx_buf *out, struct vrx_span plain, struct vrx_error *err)
{
	z_stream z = { .next_in = plain.ptr, .avail_in = (uInt)plain.len };

	if (plain.len > VRX_MAX_UNPACKED_SIZE)
		return too_large(err);
	if (deflateInit2(&z, Z_BEST_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, 8, 0) != Z_OK)
		return vrx_no_memory(err);
	z.avail_out = (uInt)deflateBound(&z, plain.len);
	z.next_out = vrx_buf_reserve(out, z.avail_out);

	bool ok = z.next_out != NULL && deflate(&z, Z_FINISH) == Z_STREAM_END;

	vrx_buf_resize(out, out->len + z.total_out);
	deflateEnd(&z);
	return ok || vrx_no_memory(err);
}

bool gzip_unpack(struct vrx_buf *out, struct vrx_span packed, size_t limit, struct vrx_error *err)
{
	z_stream z = { .next_in = packed.ptr, .avail_in = (uInt)packed.len };
	int status = inflateInit2(&z, GZIP_WINDOW);

	while (status == Z_OK && z.total_out <= limit) {
		z.avail_out = STEP;
		z.next_out = vrx_buf_reserve(out, STEP);
		status = z.next_out ? inflate(&z, Z_NO_FLUSH) : Z_MEM_ERROR;
		vrx_buf_resize(out, out->len + STEP - z.avail_out);
	}
	inflateEnd(&z);
	if (status == Z_MEM_ERROR)
		return vrx_no_memory(err);
	if (z.total_out > limit)
		return too_large(err);
	if (status != Z_STREAM_END || z.avail_in > 0)
		return vrx_fail(err, VRX_MALFORMED, "the data are not one whole gzip stream");
	return true;
}
