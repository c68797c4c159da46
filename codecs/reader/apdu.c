#include "reader/apdu.h"

#include <vrx/tlv.h>

enum {
	MORE_TO_GET = 0x61,  /* as SW1; SW2 says how much */
	RIGHT_LENGTH = 0x6C, /* as SW1; SW2 is the Le to ask again with */
	MAX_ROUNDS = 64,
	MAX_SHORT_OFFSET = 0x7FFF,
};

struct command {
	uint8_t bytes[32];
	size_t len;
	bool has_le;
};

/* Leaves what has come so far in d->data, with this answer's data after it. */
static bool send_once(struct dialogue *d, const struct command *command)
{
	size_t start = d->data.len;

	if (!d->chip->transmit(d->chip->self, (struct vrx_span){ command->bytes, command->len },
	                       &d->data, d->err) ||
	    !vrx_buf_check(&d->data, d->err))
		return false;
	if (d->data.len - start < 2)
		return vrx_fail(d->err, VRX_DEVICE, "the card gave no answer; was it pulled out?");
	d->status = (unsigned)d->data.ptr[d->data.len - 2] << 8 | d->data.ptr[d->data.len - 1];
	vrx_buf_resize(&d->data, d->data.len - 2);
	return true;
}

static bool converse(struct dialogue *d, struct command command)
{
	vrx_buf_resize(&d->data, 0);
	for (int round = 0; round < MAX_ROUNDS; round++) {
		if (!send_once(d, &command))
			return false;
		if (d->status >> 8 == MORE_TO_GET) {
			command = (struct command){ { 0x00, 0xC0, 0x00, 0x00, (uint8_t)d->status },
				                    5,
				                    true };
		} else if (d->status >> 8 == RIGHT_LENGTH) {
			command.len += !command.has_le;
			command.has_le = true;
			command.bytes[command.len - 1] = (uint8_t)d->status;
		} else {
			return true;
		}
	}
	return vrx_fail(d->err, VRX_DEVICE, "the card's answer never ends");
}

bool apdu_select_application(struct dialogue *d, const char *hex, bool answer)
{
	struct command command = { { 0x00, 0xA4, 0x04, answer ? 0x00 : 0x0C }, .has_le = answer };
	struct vrx_buf name = { 0 };

	if (vrx_hex_read(&name, vrx_str(hex)) && name.len > 0 && name.len <= 16) {
		command.bytes[4] = (uint8_t)name.len;
		memcpy(command.bytes + 5, name.ptr, name.len);
		command.len = 5 + name.len + answer;
	}
	vrx_buf_free(&name);
	return command.len > 0 ? converse(d, command) : vrx_no_memory(d->err);
}

bool apdu_select_file(struct dialogue *d, uint16_t id)
{
	return converse(d, (struct command){ { 0x00, 0xA4, 0x02, 0x04, 0x02, (uint8_t)(id >> 8),
	                                       (uint8_t)id, 0x00 },
	                                     8,
	                                     true });
}

/* Beyond 32 KiB the offset goes in a data object 54, and the answer comes in an object 53. */
static bool read_far(struct dialogue *d, size_t offset, size_t length)
{
	struct vrx_span value = { 0 };
	size_t le = length < 250 ? length + 3 : 0;

	if (!converse(d, (struct command){ { 0x00, 0xB1, 0x00, 0x00, 0x05, 0x54, 0x03,
	                                     (uint8_t)(offset >> 16), (uint8_t)(offset >> 8),
	                                     (uint8_t)offset, (uint8_t)le },
	                                   11,
	                                   true }))
		return false;
	if (d->data.len > 0 && !vrx_tlv_find(vrx_buf_span(&d->data), 0x53, &value))
		return vrx_fail(d->err, VRX_DEVICE, "the card's answer is malformed");
	if (value.len > 0)
		memmove(d->data.ptr, value.ptr, value.len);
	vrx_buf_resize(&d->data, value.len);
	return true;
}

bool apdu_read_binary(struct dialogue *d, size_t offset, size_t length)
{
	if (offset > MAX_SHORT_OFFSET)
		return read_far(d, offset, length);
	return converse(d, (struct command){ { 0x00, 0xB0, (uint8_t)(offset >> 8), (uint8_t)offset,
	                                       (uint8_t)length },
	                                     5,
	                                     true });
}

bool apdu_internal_authenticate(struct dialogue *d)
{
	struct command command = { { 0x00, 0x88, 0x00, 0x00, VRX_CHALLENGE_SIZE },
		                   5 + VRX_CHALLENGE_SIZE + 1,
		                   true };

	memcpy(command.bytes + 5, d->chip->challenge, VRX_CHALLENGE_SIZE);
	return converse(d, command);
}
