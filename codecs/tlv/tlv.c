#include "base/ascii.h"
#include "tlv/read.h"

enum vrx_tlv_status vrx_tlv_next(struct vrx_span *in, struct vrx_tlv *out)
{
	return tlv_next(in, out);
}

const char *vrx_tlv_explain(enum vrx_tlv_status status)
{
	static const char *const reasons[] = {
		[VRX_TLV_OK] = "no error",
		[VRX_TLV_TRUNCATED] = "the data are truncated inside a tag or a length",
		[VRX_TLV_BAD_TAG] = "the tag is malformed or longer than four bytes",
		[VRX_TLV_BAD_LENGTH] = "the length is indefinite or longer than four bytes",
		[VRX_TLV_OVERRUN] =
			"the length runs past the end: the data are truncated or the length is wrong",
	};

	return reasons[status];
}

struct vrx_span vrx_tlv_unpadded(struct vrx_span file)
{
	for (struct vrx_span rest = file;;) {
		size_t end = file.len - rest.len;
		struct vrx_tlv item;

		vrx_tlv_padding(&rest);
		if (rest.len == 0)
			return (struct vrx_span){ file.ptr, end };
		if (vrx_tlv_next(&rest, &item) != VRX_TLV_OK)
			return file;
	}
}

bool vrx_tlv_find(struct vrx_span in, uint32_t tag, struct vrx_span *value)
{
	struct vrx_tlv item;

	do {
		vrx_tlv_padding(&in);
		if (vrx_tlv_next(&in, &item) != VRX_TLV_OK)
			return false;
	} while (item.tag != tag);
	*value = item.value;
	return true;
}

bool vrx_tlv_parse_tag(const char *hex, uint32_t *tag)
{
	uint8_t bytes[sizeof(*tag)] = { 0 };
	size_t digits = 0;
	struct vrx_tlv item;

	for (struct vrx_span rest = vrx_str(hex), c; vrx_span_take(&rest, 1, &c);) {
		int value = ascii_hex_value(c.ptr[0]);

		if (ascii_is_space(c.ptr[0]))
			continue;
		if (value < 0 || digits == 2 * sizeof(bytes))
			return false;
		bytes[digits / 2] = (uint8_t)(bytes[digits / 2] << 4 | value);
		digits++;
	}

	struct vrx_span in = { bytes, digits / 2 };

	if (digits % 2 != 0 || read_tag(&in, &item) != VRX_TLV_OK || in.len > 0)
		return false;
	*tag = item.tag;
	return true;
}

bool vrx_tlv_is_constructed(uint32_t tag)
{
	return tag >> 8 * (size_of_number(tag) - 1) & CONSTRUCTED;
}

static size_t put_number(uint8_t *place, size_t number, unsigned size)
{
	for (unsigned i = 0; i < size; i++)
		place[i] = (uint8_t)(number >> 8 * (size - 1 - i));
	return size;
}

void vrx_tlv_wrap(struct vrx_buf *out, size_t start, uint32_t tag, unsigned length_bytes)
{
	size_t length = out->len - start;
	unsigned form = shortest_form(length);
	uint8_t header[MAX_NUMBER_SIZE + 1 + sizeof(size_t)];
	size_t size = put_number(header, tag, size_of_number(tag));

	if (length_bytes > form && length_bytes <= MAX_NUMBER_SIZE)
		form = length_bytes;
	header[size++] = (uint8_t)(form == 0 ? length : MORE | form);
	size += put_number(header + size, length, form);
	if (vrx_buf_reserve(out, size) == NULL)
		return;
	memmove(out->ptr + start + size, out->ptr + start, length);
	memcpy(out->ptr + start, header, size);
	vrx_buf_resize(out, out->len + size);
}
