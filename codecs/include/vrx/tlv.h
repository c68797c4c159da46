/* BER-TLV data objects as ISO/IEC 7816-4 has them. */
#ifndef VRX_TLV_H
#define VRX_TLV_H

#include <vrx/bytes.h>

#define VRX_MAX_TLV_DEPTH 16

struct vrx_tlv {
	uint32_t tag;          /* its one to four bytes as a number: 0x9F33 */
	bool constructed;      /* the value holds further objects */
	uint8_t length_bytes;  /* bytes after 8x in a length that is longer than needed, else 0 */
	struct vrx_span value; /* borrowed from the input */
};

enum vrx_tlv_status {
	VRX_TLV_OK,
	VRX_TLV_TRUNCATED,
	VRX_TLV_BAD_TAG,
	VRX_TLV_BAD_LENGTH,
	VRX_TLV_OVERRUN,
};

/* Reads the next object. On failure neither argument changes. */
VRX_MUST_USE enum vrx_tlv_status vrx_tlv_next(struct vrx_span *in, struct vrx_tlv *out);
const char *vrx_tlv_explain(enum vrx_tlv_status status);

/* Takes the 00 and FF bytes that may stand before, between and after objects. */
static inline struct vrx_span vrx_tlv_padding(struct vrx_span *in)
{
	size_t n = 0;

	while (n < in->len && (in->ptr[n] == 0x00 || in->ptr[n] == 0xFF))
		n++;
	return vrx_span_cut(in, n);
}

/* A file up to the end of its last object. One that is no TLV is returned whole. */
struct vrx_span vrx_tlv_unpadded(struct vrx_span file);

/* Finds the first object with this tag among those that stand side by side in `in`. */
VRX_MUST_USE bool vrx_tlv_find(struct vrx_span in, uint32_t tag, struct vrx_span *value);

/* Reads a tag from hexadecimal digits; false unless they are exactly one well-formed tag. */
VRX_MUST_USE bool vrx_tlv_parse_tag(const char *hex, uint32_t *tag);
bool vrx_tlv_is_constructed(uint32_t tag);

/*
 * Makes an object of all that was appended to `out` since its length was `start`. The length takes
 * its shortest form, or `length_bytes` bytes after 8x if that is longer.
 */
void vrx_tlv_wrap(struct vrx_buf *out, size_t start, uint32_t tag, unsigned length_bytes);

#endif
