#include "reader/ef_dir.h"

#include <vrx/tlv.h>

#include "certificate/table.h"
#include "reader/chip_file.h"

enum {
	EF_DIR = 0x2F00,
	TAG_APPLICATION_TEMPLATE = 0x61,
	MAX_RECORDS = 254,
};

/* An identifier stands in a template, or alone. What precedes a damaged entry still counts. */
static void add_names(struct vrx_buf *names, struct vrx_span in)
{
	struct vrx_tlv item;

	for (vrx_tlv_padding(&in); vrx_tlv_next(&in, &item) == VRX_TLV_OK; vrx_tlv_padding(&in)) {
		struct vrx_span name = item.value;
		size_t start = names->len;
		bool named = item.tag == TAG_APPLICATION_TEMPLATE
		                     ? vrx_tlv_find(item.value, TAG_APPLICATION_ID, &name)
		                     : item.tag == TAG_APPLICATION_ID;

		if (named && name.len > 0 && name.len <= MAX_NAME_SIZE) {
			vrx_buf_add(names, name);
			vrx_tlv_wrap(names, start, TAG_APPLICATION_ID, 0);
		}
	}
}

static bool has_record(const struct dialogue *d)
{
	return d->status == SW_OK || d->status == SW_END_OF_FILE;
}

static bool read_record(struct dialogue *d, enum selection how, uint8_t number)
{
	for (int tries = 0; tries < TIMES_ASKED; tries++) {
		if ((tries > 0 && !apdu_select_file(d, how, EF_DIR)) ||
		    !apdu_read_record(d, number))
			return false;
		if ((has_record(d) && d->data.len > 0) || d->status == SW_NO_RECORD)
			break;
	}
	return true;
}

static bool read_records(struct dialogue *d, enum selection how, struct vrx_buf *names)
{
	for (int number = 1; number <= MAX_RECORDS; number++) {
		if (!read_record(d, how, (uint8_t)number))
			return false;
		if (!has_record(d))
			break;
		add_names(names, vrx_buf_span(&d->data));
	}
	return true;
}

/* The file is transparent or has records, and not every card says which. */
static bool read_either(struct dialogue *d, enum selection how, struct vrx_buf *names)
{
	struct chip_file file = { 0 };
	bool ok = chip_file_read(d, how, EF_DIR, &file);

	add_names(names, vrx_buf_span(&file.data));
	ok = ok && (file.data.len > 0 || read_records(d, how, names));
	vrx_buf_free(&file.data);
	return ok && vrx_buf_check(names, d->err);
}

bool ef_dir_read(struct dialogue *d, struct vrx_buf *names)
{
	static const enum selection ways[] = { SELECT_EF,          SELECT_ANY,
		                               SELECT_FROM_MF,     SELECT_EF_QUIETLY,
		                               SELECT_ANY_FOR_FCI, SELECT_ANY_QUIETLY };

	d->application = (struct application){ 0 };
	if (!apdu_enter(d))
		return false;
	for (size_t i = 0; i < VRX_COUNT(ways); i++) {
		if (!apdu_select_file(d, ways[i], EF_DIR))
			return false;
		if (d->status == SW_OK)
			return read_either(d, ways[i], names);
	}
	return true;
}
