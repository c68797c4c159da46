/* The ATR says nothing: identity, health and vehicle cards share them. So each way is tried. */
#include "reader/application.h"

#include <stdio.h>

#include <vrx/tlv.h>

#include "certificate/table.h"
#include "reader/ef_dir.h"

enum {
	MAX_LISTED = 64
};

struct search {
	struct dialogue *d;
	struct chip_file *file_a;
	bool found;
	bool known;       /* a known application has answered, but has given no file A */
	unsigned refusal; /* the status with which D001 was refused, or 0 */
};

/* Another kind of application may have a file D001 too. */
static bool is_certificate(const struct chip_file *file)
{
	struct vrx_span data = vrx_buf_span(&file->data);
	uint16_t id;

	return vrx_file_id_guess(data, &id) && id == VRX_FILE_A;
}

static bool try_application(struct search *s, const struct application *application, bool known)
{
	struct dialogue *d = s->d;
	const struct chip_file *file = s->file_a;

	if (s->found)
		return true;
	d->application = *application;
	if (!apdu_enter(d))
		return false;
	if (d->status != SW_OK)
		return true;
	d->exact_sizes = false;
	d->ending = 0;
	if (!chip_file_read(d, SELECT_EF, VRX_FILE_A, s->file_a))
		return false;

	bool refused = file->outcome == FILE_REFUSED ||
	               (file->outcome == FILE_LOST && file->data.len == 0);

	s->found = known ? file->outcome != FILE_ABSENT && !refused : is_certificate(file);
	if (!s->found && (known || (refused && !s->known))) {
		s->known = known;
		s->refusal = refused ? file->status : 0;
	}
	return true;
}

/* Dutch cards may refuse anything but the first form; others want the second. */
static bool try_name(struct search *s, struct application application, bool known)
{
	application.answer = true;
	if (!try_application(s, &application, known))
		return false;
	application.answer = false;
	return try_application(s, &application, known);
}

static bool try_listed(struct search *s)
{
	struct vrx_buf names = { 0 };
	bool ok = s->found || ef_dir_read(s->d, &names);
	struct vrx_span rest = vrx_buf_span(&names);
	struct vrx_tlv name;

	for (int n = 0; ok && n < MAX_LISTED && vrx_tlv_next(&rest, &name) == VRX_TLV_OK; n++) {
		struct application application = { 0 };

		for (size_t i = 0; i < name.value.len; i++)
			snprintf(application.steps[0] + 2 * i, 3, "%02X", name.value.ptr[i]);
		ok = try_name(s, application, false);
	}
	vrx_buf_free(&names);
	return ok;
}

/* The Serbian ways come last: they select a card manager, behind which EF.DIR may be out of reach.
 */
static bool try_all(struct search *s)
{
	static const struct application eu = { .steps = { EU_APPLICATION_ID } };
	static const struct application serbian[] = {
		{ .steps = { "A0000001510000", "A000000077010800070000FE00000100",
		             "A000000077010800070000FE0000ADF2" } },
		{ .steps = { "A000000003000000", "F381000002534552564C040201",
		             "A000000077010800070000FE0000ADF2" } },
		{ .steps = { "A000000018434D00", "A0000000183414010065564C2D303031",
		             "A00000001865564C2D303031" } },
	};
	bool ok = try_name(s, eu, true) && try_listed(s);

	for (size_t i = 0; ok && i < VRX_COUNT(serbian); i++)
		ok = try_application(s, &serbian[i], true);
	return ok;
}

static bool explain(const struct search *s, struct vrx_error *err)
{
	static const char other[] = "this card is not a vehicle registration certificate";

	if (s->known && s->refusal != 0)
		return vrx_fail(err, VRX_DEVICE,
		                "D001: the card refuses to give this file (status %04X)",
		                s->refusal);
	if (s->known)
		return vrx_fail(err, VRX_MALFORMED,
		                "the card has the application, but no file D001");
	if (s->refusal != 0)
		return vrx_fail(err, VRX_MALFORMED, "%s, or it refuses to give D001 (status %04X)",
		                other, s->refusal);
	return vrx_fail(err, VRX_MALFORMED, "%s", other);
}

bool application_find(struct dialogue *d, struct chip_file *file_a)
{
	struct search s = { .d = d, .file_a = file_a };

	for (int round = 0; round < TIMES_ASKED; round++) {
		if (!try_all(&s))
			return false;
		if (s.found)
			return true;
	}
	return explain(&s, d->err);
}
