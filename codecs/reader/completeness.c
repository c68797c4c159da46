#include "reader/completeness.h"

#include <vrx/card.h>

#include "base/ascii.h"
#include "certificate/table.h"
#include "tlv/read.h"

enum {
	DER_INTEGER = 0x02,
	DER_SEQUENCE = 0x30,
	TAG_AUTHORITY = 0x78,
	TAG_DUTCH_DATA = 0xBF8700,
};

/* Takes a tag and a length, however little of the value follows. Counts the length's bytes. */
static size_t take_header(struct vrx_span *in, struct vrx_tlv *item)
{
	uint8_t byte;

	if (read_tag(in, item) != VRX_TLV_OK || !take_byte(in, &byte))
		return 0;
	return 1 + vrx_span_cut(in, byte & MORE ? byte & (MORE - 1) : 0).len;
}

/* Whether a file is sure to consist of objects. A raw signature may begin with any byte. */
static bool has_known_form(uint16_t id, struct vrx_span in)
{
	struct vrx_tlv item = { 0 };

	if (table_file(id) != NULL || id == VRX_FILE_SECURITY_OBJECT || id == VRX_FILE_CHIP_KEY ||
	    id == VRX_FILE_CHIP_ALGORITHM)
		return true;

	size_t length_bytes = take_header(&in, &item);
	int next = in.len > 0 ? in.ptr[0] : -1;

	if (item.tag == TAG_AUTHORITY)
		return next == TAG_APPLICATION_ID;
	if (item.tag == DER_SEQUENCE && VRX_IS_SIGNATURE_FILE(id))
		return length_bytes <= 3 &&
		       (next < 0 || next == DER_SEQUENCE || next == DER_INTEGER);
	return item.tag == TAG_DUTCH_DATA || (item.tag == DER_SEQUENCE && VRX_IS_SIGNER_FILE(id));
}

static enum vrx_tlv_status next_object(struct vrx_span *in, struct vrx_tlv *item)
{
	vrx_tlv_padding(in);
	return vrx_tlv_next(in, item);
}

static bool runs_out(enum vrx_tlv_status status)
{
	return status == VRX_TLV_TRUNCATED || status == VRX_TLV_OVERRUN;
}

static bool is_plain_text(struct vrx_span in)
{
	for (size_t i = 0; i < in.len; i++) {
		if (ascii_is_control(in.ptr[i]) && !ascii_is_space(in.ptr[i]))
			return false;
	}
	return true;
}

/* Most bytes read as an object that runs out. It takes a whole one, or a long length, as well. */
static bool looks_cut(struct vrx_span in)
{
	struct vrx_tlv item;
	enum vrx_tlv_status status;
	bool some_whole = false;

	while ((status = next_object(&in, &item)) == VRX_TLV_OK)
		some_whole = true;
	if (in.len == 0 || !runs_out(status))
		return false;

	size_t length_bytes = take_header(&in, &item);

	return some_whole || length_bytes == 2 || length_bytes == 3 ||
	       (length_bytes == 1 && item.constructed && next_object(&in, &item) == VRX_TLV_OK);
}

enum extent extent_of(uint16_t id, struct vrx_span file)
{
	struct vrx_span rest = file;
	struct vrx_tlv item;

	vrx_tlv_padding(&rest);
	if (rest.len == 0)
		return id == VRX_FILE_A ? EXTENT_CUT : EXTENT_UNKNOWN;
	if (!has_known_form(id, rest))
		return !VRX_IS_SIGNATURE_FILE(id) && !is_plain_text(file) && looks_cut(file)
		               ? EXTENT_SUSPECT
		               : EXTENT_UNKNOWN;

	enum vrx_tlv_status status = next_object(&rest, &item);

	if (status == VRX_TLV_OK && item.tag == TAG_AUTHORITY) { /* which only announces the data */
		vrx_tlv_padding(&rest);
		if (rest.len == 0)
			return id == VRX_FILE_A ? EXTENT_CUT : EXTENT_SUSPECT;
		status = vrx_tlv_next(&rest, &item);
	}
	if (status != VRX_TLV_OK)
		return runs_out(status) ? EXTENT_CUT : EXTENT_UNKNOWN;
	return looks_cut(file) ? EXTENT_SUSPECT : EXTENT_WHOLE;
}
