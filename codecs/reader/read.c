/* Which files to look for, and what to do about one that does not come whole. */
#include "base/shortage.h"
#include "reader/application.h"
#include "trust/chip_proof.h"
#include "trust/security_object.h"

struct reading {
	struct dialogue d;
	struct vrx_card *card;
	uint16_t left_out[VRX_MAX_FILES]; /* so that each is told of once */
	size_t left_out_count;
};

/*
 * Chapter III.2 allows no restriction on reading files A and B. A state's own files may have one.
 */
static bool is_essential(uint16_t id)
{
	uint16_t data = (uint16_t)(0xD000 | (id & 0x0FFF));

	return id >> 12 >= 0xC &&
	       (data == VRX_FILE_A || data == VRX_FILE_B || data == VRX_FILE_UPDATES);
}

/* With nobody to tell, only a national file that is locked may be passed over. */
static bool is_fatal(const struct vrx_chip *chip, const struct chip_file *file)
{
	if (file->outcome == FILE_UNSURE)
		return false;
	if (file->outcome == FILE_LOST || is_essential(file->id))
		return true;
	return chip->notice == NULL &&
	       (file->outcome != FILE_REFUSED || file->id == VRX_FILE_SECURITY_OBJECT);
}

/* A cut file is never kept: it would make a genuine card look forged. */
static bool keep(struct reading *r, const struct chip_file *file)
{
	const struct vrx_chip *chip = r->d.chip;
	char message[160];

	if (file->outcome == FILE_ABSENT)
		return true;
	if (file->outcome != FILE_WHOLE) {
		chip_file_explain(file, message, sizeof(message));
		if (is_fatal(chip, file))
			return vrx_fail(r->d.err, VRX_DEVICE, "%s", message);
		if (chip->notice != NULL)
			chip->notice(chip->self, message);
	}
	if (file->outcome == FILE_WHOLE || file->outcome == FILE_UNSURE)
		return vrx_card_put(r->card, file->id, vrx_buf_span(&file->data), r->d.err);
	if (r->left_out_count < VRX_COUNT(r->left_out))
		r->left_out[r->left_out_count++] = file->id;
	return true;
}

static bool is_dealt_with(const struct reading *r, uint16_t id)
{
	for (size_t i = 0; i < r->left_out_count; i++) {
		if (r->left_out[i] == id)
			return true;
	}
	return vrx_card_get(r->card, id, NULL);
}

static bool read_file(struct reading *r, uint16_t id)
{
	struct chip_file file = { 0 };
	bool ok = is_dealt_with(r, id) ||
	          (chip_file_read(&r->d, SELECT_EF, id, &file) && keep(r, &file));

	vrx_buf_free(&file.data);
	return ok;
}

static bool read_file_a(struct reading *r)
{
	struct chip_file file = { 0 };
	bool ok = application_find(&r->d, &file) && keep(r, &file);

	vrx_buf_free(&file.data);
	return ok;
}

static bool read_with_signature(struct reading *r, uint16_t id)
{
	return read_file(r, id) && (!VRX_IS_DATA_FILE(id) || (read_file(r, VRX_SIGNATURE_OF(id)) &&
	                                                      read_file(r, VRX_SIGNER_OF(id))));
}

/* Reads whatever else the security object lists, and says whether that includes the chip's key. */
static bool read_listed(struct reading *r, bool *lists_key)
{
	struct shortage_watch watch = shortage_watch();
	struct security_object object = { 0 };
	struct vrx_span file, digest;
	bool opened = vrx_card_get(r->card, VRX_FILE_SECURITY_OBJECT, &file) &&
	              security_object_open(&object, file);
	bool ok = shortage_check(watch, r->d.err);
	uint16_t id;

	for (int i = 0;
	     ok && opened && i < VRX_MAX_FILES && security_object_next(&object, &id, &digest);
	     i++) {
		*lists_key |= id == VRX_FILE_CHIP_KEY;
		ok = read_file(r, id);
	}
	security_object_free(&object);
	return ok;
}

/* An answer counts, right or wrong. A refusal may be a stumble, and must not brand the chip. */
static bool ask_for_proof(struct dialogue *d)
{
	for (int tries = 0; tries < TIMES_ASKED; tries++) {
		if ((tries > 0 && !apdu_enter(d)) || !apdu_internal_authenticate(d))
			return false;
		if (d->status == SW_OK && d->data.len > 0)
			break;
	}
	return true;
}

/* A copy might just leave the key out, so a key that is listed must be there. */
static bool challenge(struct dialogue *d, const struct vrx_card *card, bool lists_key,
                      enum vrx_proof *proof)
{
	struct vrx_span asked = { d->chip->challenge, VRX_CHALLENGE_SIZE };

	*proof = lists_key ? VRX_PROOF_FAILED : VRX_PROOF_NOT_OFFERED;
	if (!vrx_card_get(card, VRX_FILE_CHIP_KEY, NULL))
		return true;
	if (!ask_for_proof(d))
		return false;

	struct shortage_watch watch = shortage_watch();

	*proof = d->status == SW_OK && chip_proof_holds(card, asked, vrx_buf_span(&d->data))
	                 ? VRX_PROOF_PASSED
	                 : VRX_PROOF_FAILED;
	return shortage_check(watch, d->err);
}

static bool read_all(struct reading *r, enum vrx_proof *proof)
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
	bool ok = read_file_a(r) && read_with_signature(r, VRX_FILE_A);

	for (size_t i = 0; ok && i < VRX_COUNT(known); i++)
		ok = read_with_signature(r, known[i]);
	for (size_t i = 0; ok && i < r->d.chip->more_file_count; i++)
		ok = read_with_signature(r, r->d.chip->more_files[i]);
	return ok && read_listed(r, &lists_key) && challenge(&r->d, r->card, lists_key, proof);
}

bool vrx_read_chip(struct vrx_card *card, const struct vrx_chip *chip, enum vrx_proof *proof,
                   struct vrx_error *err)
{
	struct reading r = { .d = { .chip = chip, .err = err }, .card = card };
	bool ok = read_all(&r, proof);

	if (!ok)
		vrx_card_free(card);
	vrx_buf_free(&r.d.data);
	return ok;
}
