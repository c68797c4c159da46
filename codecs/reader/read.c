/* Which application to select, which files to look for, and where a file ends. */
#include <stdio.h>

#include <vrx/tlv.h>

#include "certificate/table.h"
#include "reader/apdu.h"
#include "trust/chip_proof.h"
#include "trust/security_object.h"

enum {
	BLOCK = 256,
	SMALLEST_BLOCK = 16,
	NO_SIZE = VRX_MAX_FILE_SIZE + 1,
};

/* The ATR says nothing: identity, health and vehicle cards share them. So each way is tried. */
static bool select_application(struct dialogue *d)
{
	static const char *const serbian[][3] = {
		{ "A0000001510000", "A000000077010800070000FE00000100",
		  "A000000077010800070000FE0000ADF2" },
		{ "A000000003000000", "F381000002534552564C040201",
		  "A000000077010800070000FE0000ADF2" },
		{ "A000000018434D00", "A0000000183414010065564C2D303031",
		  "A00000001865564C2D303031" },
	};

	/* Dutch cards may refuse anything but the first form; others want the second. */
	for (int answer = 1; answer >= 0; answer--) {
		if (!apdu_select_application(d, EU_APPLICATION_ID, answer))
			return false;
		if (d->status == SW_OK)
			return true;
	}
	for (size_t i = 0; i < VRX_COUNT(serbian); i++) {
		for (int step = 0; step < 3; step++) {
			if (!apdu_select_application(d, serbian[i][step], step < 2))
				return false;
		}
		if (d->status == SW_OK)
			return true;
	}
	return vrx_fail(d->err, VRX_MALFORMED,
	                "this card is not a vehicle registration certificate");
}

/* Austrian cards give the real size in C5. All the others may be no more than the allocation. */
static size_t size_in(struct vrx_span answer)
{
	static const uint32_t tags[] = { 0xC5, 0x80, 0x81 };
	struct vrx_span control, number;

	if (!vrx_tlv_find(answer, 0x62, &control) && !vrx_tlv_find(answer, 0x6F, &control))
		return NO_SIZE;
	for (size_t i = 0; i < VRX_COUNT(tags); i++) {
		size_t size = 0;

		if (!vrx_tlv_find(control, tags[i], &number) || number.len < 1 || number.len > 4)
			continue;
		for (size_t n = 0; n < number.len; n++)
			size = size << 8 | number.ptr[n];
		return size < NO_SIZE ? size : NO_SIZE;
	}
	return NO_SIZE;
}

/*
 * A short block may be the end, or only the most that this card sends at once. So reading goes on
 * after one, and then takes any refusal for the end. Leaves d->status at SW_OK if the file is
 * whole.
 */
static bool read_blocks(struct dialogue *d, size_t size, struct vrx_buf *file)
{
	size_t length = BLOCK;
	bool was_short = false;

	while (file->len < size && !file->failed) {
		size_t left = size - file->len;

		if (!apdu_read_binary(d, file->len,
		                      length < BLOCK && left < length ? left : length))
			return false;
		if (d->status == SW_WRONG_LENGTH && length > SMALLEST_BLOCK) {
			length = left < length ? left : length / 2;
			continue;
		}
		if (d->status != SW_OK && d->status != SW_END_OF_FILE) {
			d->status = was_short || d->status == SW_BEYOND_END ? SW_OK : d->status;
			return true;
		}
		vrx_buf_add(file, (struct vrx_span){ d->data.ptr,
		                                     d->data.len < left ? d->data.len : left });
		if (d->status == SW_END_OF_FILE || d->data.len == 0)
			break;
		was_short = d->data.len < length;
	}
	d->status = SW_OK;
	return vrx_buf_check(file, d->err);
}

/*
 * Chapter III.2 allows no restriction on reading files A and B. A state's own files may have one.
 */
static bool note_unreadable(struct dialogue *d, uint16_t id)
{
	char message[80];

	snprintf(message, sizeof(message), "%04X: the card refuses to give this file (status %04X)",
	         id, d->status);
	if (id >> 12 >= 0xC &&
	    ((id & 0x0FFF) == (VRX_FILE_A & 0x0FFF) || (id & 0x0FFF) == (VRX_FILE_B & 0x0FFF) ||
	     (id & 0x0FFF) == (VRX_FILE_UPDATES & 0x0FFF)))
		return vrx_fail(d->err, VRX_DEVICE, "%s", message);
	if (d->chip->notice != NULL)
		d->chip->notice(d->chip->self, message);
	return true;
}

static bool read_file(struct dialogue *d, struct vrx_card *card, uint16_t id)
{
	struct vrx_buf file = { 0 };

	if (vrx_card_get(card, id, NULL))
		return true;
	if (!apdu_select_file(d, id))
		return false;
	if (d->status >> 8 == SW_NOT_FOUND >> 8) /* cards differ in the second byte */
		return true;

	bool ok = (d->status != SW_OK || read_blocks(d, size_in(vrx_buf_span(&d->data)), &file)) &&
	          (d->status == SW_OK ? vrx_card_put(card, id, vrx_buf_span(&file), d->err)
	                              : note_unreadable(d, id));

	vrx_buf_free(&file);
	return ok;
}

static bool read_with_signature(struct dialogue *d, struct vrx_card *card, uint16_t id)
{
	return read_file(d, card, id) &&
	       (!VRX_IS_DATA_FILE(id) || (read_file(d, card, VRX_SIGNATURE_OF(id)) &&
	                                  read_file(d, card, VRX_SIGNER_OF(id))));
}

/* Reads whatever else the security object lists, and says whether that includes the chip's key. */
static bool read_listed(struct dialogue *d, struct vrx_card *card, bool *lists_key)
{
	struct security_object object = { 0 };
	struct vrx_span file, digest;
	bool ok = true;
	uint16_t id;

	if (vrx_card_get(card, VRX_FILE_SECURITY_OBJECT, &file) &&
	    security_object_open(&object, file)) {
		for (int i = 0;
		     ok && i < VRX_MAX_FILES && security_object_next(&object, &id, &digest); i++) {
			*lists_key |= id == VRX_FILE_CHIP_KEY;
			ok = read_file(d, card, id);
		}
	}
	security_object_free(&object);
	return ok;
}

/* A copy might just leave the key out, so a key that is listed must be there. */
static bool challenge(struct dialogue *d, const struct vrx_card *card, bool lists_key,
                      enum vrx_proof *proof)
{
	struct vrx_span asked = { d->chip->challenge, VRX_CHALLENGE_SIZE };

	*proof = lists_key ? VRX_PROOF_FAILED : VRX_PROOF_NOT_OFFERED;
	if (!vrx_card_get(card, VRX_FILE_CHIP_KEY, NULL))
		return true;
	if (!apdu_internal_authenticate(d))
		return false;
	*proof = d->status == SW_OK && chip_proof_holds(card, asked, vrx_buf_span(&d->data))
	                 ? VRX_PROOF_PASSED
	                 : VRX_PROOF_FAILED;
	return true;
}

static bool read_all(struct dialogue *d, struct vrx_card *card, enum vrx_proof *proof)
{
	static const uint16_t known[] = {
		VRX_FILE_B,
		VRX_FILE_UPDATES,
		VRX_FILE_NATIONAL_XML,
		0xD021,
		0xD031,
		0xB001,
		VRX_FILE_CHIP_KEY,
		VRX_FILE_CHIP_ALGORITHM,
		VRX_FILE_SECURITY_OBJECT,
	};
	bool lists_key = false;
	bool ok =
		select_application(d) && read_with_signature(d, card, VRX_FILE_A) &&
		(vrx_card_get(card, VRX_FILE_A, NULL) ||
	         vrx_fail(d->err, VRX_MALFORMED, "the card has the application, but no file D001"));

	for (size_t i = 0; ok && i < VRX_COUNT(known); i++)
		ok = read_with_signature(d, card, known[i]);
	for (size_t i = 0; ok && i < d->chip->more_file_count; i++)
		ok = read_with_signature(d, card, d->chip->more_files[i]);
	return ok && read_listed(d, card, &lists_key) && challenge(d, card, lists_key, proof);
}

bool vrx_read_chip(struct vrx_card *card, const struct vrx_chip *chip, enum vrx_proof *proof,
                   struct vrx_error *err)
{
	struct dialogue d = { .chip = chip, .err = err };
	bool ok = read_all(&d, card, proof);

	if (!ok)
		vrx_card_free(card);
	vrx_buf_free(&d.data);
	return ok;
}
