#include "reader/apdu.h"

#include <vrx/tlv.h>

enum {
	MORE_TO_GET = 0x61,  /* as SW1; SW2 says how much */
	RIGHT_LENGTH = 0x6C, /* as SW1; SW2 is the Le to ask again with */
	MAX_ROUNDS = 64,
	MAX_SHORT_OFFSET = 0x7FFF,
	MASTER_FILE = 0x3F00,
	NO_ANSWER = 0x0C, /* as P2 of SELECT */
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

static bool select_application(struct dialogue *d, const char *hex, bool answer)
{
	struct command command = { { 0x00, 0xA4, 0x04, answer ? 0x00 : NO_ANSWER },
		                   .has_le = answer };
	struct vrx_buf name = { 0 };

	if (vrx_hex_read(&name, vrx_str(hex)) && name.len > 0 && name.len <= MAX_NAME_SIZE) {
		command.bytes[4] = (uint8_t)name.len;
		memcpy(command.bytes + 5, name.ptr, name.len);
		command.len = 5 + name.len + answer;
	}
	vrx_buf_free(&name);
	return command.len > 0 ? converse(d, command) : vrx_no_memory(d->err);
}

bool apdu_select_file(struct dialogue *d, enum selection how, uint16_t id)
{
	bool answer = (how & 0xFF) != NO_ANSWER;

	return converse(d, (struct command){ { 0x00, 0xA4, (uint8_t)(how >> 8), (uint8_t)how, 0x02,
	                                       (uint8_t)(id >> 8), (uint8_t)id, 0x00 },
	                                     answer ? 8 : 7,
	                                     answer });
}

bool apdu_enter(struct dialogue *d)
{
	const struct application *a = &d->application;

	if (a->steps[0][0] == '\0')
		return apdu_select_file(d, SELECT_ANY_QUIETLY, MASTER_FILE) &&
		       (d->status == SW_OK || apdu_select_file(d, SELECT_ANY_FOR_FCI, MASTER_FILE));
	for (int i = 0; i < MAX_STEPS && a->steps[i][0] != '\0'; i++) {
		bool last = i + 1 == MAX_STEPS || a->steps[i + 1][0] == '\0';

		if (!select_application(d, a->steps[i], !last || a->answer))
			return false;
	}
	return true;
}

bool apdu_read_record(struct dialogue *d, uint8_t number)
{
	return converse(d, (struct command){ { 0x00, 0xB2, number, 0x04, 0x00 }, 5, true });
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
