/*
 * A chip gives the same answers at the end of a file as when it stumbles, and the size that it
 * announces may be only the allocation. So every stop short of that size is tried again, and is
 * then held against the file's own lengths.
 */
#include "reader/chip_file.h"

#include <stdio.h>

#include <vrx/tlv.h>

#include "reader/completeness.h"

enum {
	BLOCK = 256,
	MAX_TRIES = 8, /* at one offset */
	NO_SIZE = VRX_MAX_FILE_SIZE + 1,
};

enum stage {
	ENTERING,
	SELECTING,
	READING,
};

struct fetch {
	struct dialogue *d;
	struct chip_file *file;
	enum selection how;
	enum stage stage; /* in which the last try stopped */
	size_t limit;     /* up to which to read */
	bool found;
	bool said_end; /* the last bytes came with 6282 */
	int tries;     /* since the last bytes came */
	int repeats;   /* how many of those in a row stopped in the same way */
};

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

static enum extent extent(const struct fetch *f)
{
	return extent_of(f->file->id, vrx_buf_span(&f->file->data));
}

/* Reads on from where the file has got to. A short block may be just the most that comes at once.
 */
static bool read_blocks(struct fetch *f)
{
	struct dialogue *d = f->d;
	struct vrx_buf *data = &f->file->data;
	size_t length = BLOCK;

	while (data->len < f->limit && !data->failed) {
		size_t left = f->limit - data->len;

		if (!apdu_read_binary(d, data->len,
		                      length < BLOCK && left < length ? left : length))
			return false;
		if (d->status == SW_WRONG_LENGTH && length > 1 && (left > 1 || length == BLOCK)) {
			length = left < length ? left : length / 2;
			continue;
		}
		if ((d->status != SW_OK && d->status != SW_END_OF_FILE) || d->data.len == 0)
			break;
		vrx_buf_add(data, (struct vrx_span){ d->data.ptr,
		                                     d->data.len < left ? d->data.len : left });
		f->said_end = d->status == SW_END_OF_FILE;
		f->tries = f->repeats = 0;
		if (data->len == f->limit && extent(f) == EXTENT_CUT)
			f->limit = NO_SIZE; /* the size was too small, or the file is damaged */
	}
	return vrx_buf_check(data, d->err);
}

/*
 * A chip that was reset knows no file until its application is selected again. One that refuses
 * this may still be in it, as file A shows. The master file need not be selectable at all.
 */
static bool enter_again(struct dialogue *d, bool *inside)
{
	bool master = d->application.steps[0][0] == '\0';

	if (!apdu_enter(d) ||
	    (d->status != SW_OK && !master && !apdu_select_file(d, SELECT_EF, VRX_FILE_A)))
		return false;
	*inside = d->status == SW_OK || master;
	return true;
}

/* After a bare 9000 that was a stumble, the file before would be read under this one's name. */
static bool select_file(const struct fetch *f)
{
	struct dialogue *d = f->d;

	for (int tries = 0; tries < TIMES_ASKED; tries++) {
		if (!apdu_select_file(d, f->how, f->file->id))
			return false;
		if (d->status != SW_OK || d->data.len > 0)
			break;
	}
	return true;
}

static bool try_once(struct fetch *f)
{
	struct dialogue *d = f->d;
	bool inside = true;

	f->stage = ENTERING;
	if (f->tries >= TIMES_ASKED - 1 && !enter_again(d, &inside))
		return false;
	if (!inside)
		return true;
	f->stage = SELECTING;
	if (!select_file(f))
		return false;
	if (d->status != SW_OK)
		return true;
	if (!f->found)
		f->limit = f->file->size = size_in(vrx_buf_span(&d->data));
	f->found = true;
	f->stage = READING;
	return read_blocks(f);
}

/* Whether the chip keeps saying that the file ends here, in the standard's way or in its own. */
static bool ends_cleanly(const struct fetch *f)
{
	unsigned status = f->file->status;

	return f->said_end || (f->stage == READING && f->repeats >= TIMES_ASKED &&
	                       (status == SW_OK || status == SW_END_OF_FILE ||
	                        status == SW_BEYOND_END || status == SW_WRONG_PARAMETERS ||
	                        status == SW_WRONG_LENGTH || status == f->d->ending));
}

static bool is_padded(struct vrx_span data)
{
	return vrx_tlv_unpadded(data).len < data.len;
}

/* For a file that was selected, and has stopped short of its limit. */
static enum file_outcome judge_stop(const struct fetch *f)
{
	const struct chip_file *file = f->file;
	bool clean = ends_cleanly(f), sized = file->size != NO_SIZE;
	bool too_short = sized && f->d->exact_sizes, padded = is_padded(vrx_buf_span(&file->data));
	enum extent own = extent(f);

	if (file->data.len == 0 && !clean)
		return FILE_REFUSED;
	if (own == EXTENT_CUT)
		return file->data.len < file->size ? FILE_CUT : FILE_UNSURE;
	if (own == EXTENT_WHOLE)
		return (too_short && (!clean || padded)) || (sized && !clean && padded)
		               ? FILE_UNSURE
		               : FILE_WHOLE;
	if (!clean || (too_short && (own == EXTENT_SUSPECT || file->data.len == 0)))
		return FILE_CUT;
	return too_short || own == EXTENT_SUSPECT || file->data.len == 0 ? FILE_UNSURE : FILE_WHOLE;
}

static enum file_outcome judge(const struct fetch *f)
{
	if (f->stage == ENTERING)
		return FILE_LOST;
	if (f->found)
		return judge_stop(f);

	/* Cards differ in the second byte. */
	return f->file->status >> 8 == SW_NOT_FOUND >> 8 && f->repeats >= TIMES_ASKED
	               ? FILE_ABSENT
	               : FILE_REFUSED;
}

/* Files that are surely whole show how to judge those whose lengths say nothing. */
static void learn(const struct fetch *f)
{
	const struct chip_file *file = f->file;

	if (extent(f) != EXTENT_WHOLE)
		return;
	if (file->id == VRX_FILE_A)
		f->d->exact_sizes = file->data.len == file->size;
	else if (file->outcome == FILE_WHOLE && file->data.len != file->size)
		f->d->exact_sizes = false;
	if (f->stage == READING && f->repeats >= TIMES_ASKED && !f->d->exact_sizes)
		f->d->ending = file->status;
}

static bool is_settled(const struct fetch *f)
{
	enum file_outcome outcome = f->file->outcome;

	return f->tries >= MAX_TRIES ||
	       (f->repeats >= TIMES_ASKED &&
	        (outcome == FILE_ABSENT || (outcome == FILE_WHOLE && f->stage == READING)));
}

bool chip_file_read(struct dialogue *d, enum selection how, uint16_t id, struct chip_file *file)
{
	struct fetch f = { .d = d, .file = file, .how = how, .limit = NO_SIZE };

	vrx_buf_free(&file->data);
	*file = (struct chip_file){ .id = id, .size = NO_SIZE };
	do {
		enum stage before = f.stage;

		if (!try_once(&f))
			return vrx_fail_in(d->err, "%04X", id);
		if (file->data.len >= f.limit) {
			file->outcome = FILE_WHOLE;
			break;
		}
		f.repeats = f.stage == before && d->status == file->status ? f.repeats + 1 : 1;
		f.tries++;
		file->status = d->status;
		file->outcome = judge(&f);
	} while (!is_settled(&f));
	learn(&f);
	return true;
}

void chip_file_explain(const struct chip_file *file, char *message, size_t room)
{
	char of[32] = "";

	if (file->size != NO_SIZE)
		snprintf(of, sizeof(of), " of %zu", file->size);
	if (file->outcome == FILE_REFUSED)
		snprintf(message, room, "%04X: the card refuses to give this file (status %04X)",
		         file->id, file->status);
	else if (file->outcome == FILE_LOST)
		snprintf(message, room, "%04X: the card has lost its application (status %04X)",
		         file->id, file->status);
	else
		snprintf(message, room,
		         "%04X: the card gives %zu%s bytes and no more (status %04X); %s", file->id,
		         file->data.len, of, file->status,
		         file->outcome == FILE_CUT ? "the file is cut, and is not kept"
		                                   : "the file is kept, but may be cut");
}
