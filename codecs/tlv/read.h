/* Reading one object. It is inline because the decoder spends most of its time here. */
#ifndef TLV_READ_H
#define TLV_READ_H

#include <vrx/tlv.h>

enum {
	CONSTRUCTED = 0x20,  /* in the first byte of a tag */
	LONG_TAG = 0x1F,     /* likewise: more bytes follow */
	MORE = 0x80,         /* in a later byte of a tag, and in the first of a length */
	MAX_NUMBER_SIZE = 4, /* bytes of a tag, and of a length after its first */
};

static inline bool take_byte(struct vrx_span *in, uint8_t *byte)
{
	struct vrx_span one;

	if (!vrx_span_take(in, 1, &one))
		return false;
	*byte = one.ptr[0];
	return true;
}

static inline enum vrx_tlv_status read_tag(struct vrx_span *in, struct vrx_tlv *item)
{
	uint8_t byte;

	if (!take_byte(in, &byte))
		return VRX_TLV_TRUNCATED;
	if (byte == 0x00 || byte == 0xFF)
		return VRX_TLV_BAD_TAG;
	item->tag = byte;
	item->constructed = byte & CONSTRUCTED;
	if ((byte & LONG_TAG) != LONG_TAG)
		return VRX_TLV_OK;
	for (int size = 1; size < MAX_NUMBER_SIZE; size++) {
		if (!take_byte(in, &byte))
			return VRX_TLV_TRUNCATED;
		item->tag = item->tag << 8 | byte;
		if (!(byte & MORE))
			return VRX_TLV_OK;
	}
	return VRX_TLV_BAD_TAG;
}

static inline unsigned size_of_number(size_t number)
{
	unsigned size = 1;

	while (number >>= 8)
		size++;
	return size;
}

/* The bytes that follow the first in the shortest form of a length. */
static inline unsigned shortest_form(size_t length)
{
	return length < MORE ? 0 : size_of_number(length);
}

static inline enum vrx_tlv_status read_value(struct vrx_span *in, struct vrx_tlv *item)
{
	uint8_t byte;

	if (!take_byte(in, &byte))
		return VRX_TLV_TRUNCATED;

	size_t length = byte;

	item->length_bytes = 0;
	if (byte & MORE) {
		uint8_t size = byte & (MORE - 1);

		if (size == 0 || size > MAX_NUMBER_SIZE)
			return VRX_TLV_BAD_LENGTH;
		length = 0;
		for (unsigned i = 0; i < size; i++) {
			if (!take_byte(in, &byte))
				return VRX_TLV_TRUNCATED;
			length = length << 8 | byte;
		}
		if (size > shortest_form(length))
			item->length_bytes = size;
	}
	return vrx_span_take(in, length, &item->value) ? VRX_TLV_OK : VRX_TLV_OVERRUN;
}

static inline enum vrx_tlv_status tlv_next(struct vrx_span *in, struct vrx_tlv *out)
{
	struct vrx_span rest = *in;
	struct vrx_tlv item;
	enum vrx_tlv_status status = read_tag(&rest, &item);

	if (status == VRX_TLV_OK)
		status = read_value(&rest, &item);
	if (status == VRX_TLV_OK) {
		*in = rest;
		*out = item;
	}
	return status;
}

#endif
