/* vrx_read_chip against a made-up chip that stumbles, gives up, or lists its application. */
#include <stdio.h>

#include <vrx/reader.h>
#include <vrx/tlv.h>

#include "unit.h"

#define EU_NAME "\xA0\x00\x00\x04\x56\x45\x56\x52\x2D\x30\x31"
#define AUTHORITY "\x78\x0D\x4F\x0B" EU_NAME
#define OWN_NAME "\xD0\x40\x00\x00\x99\x01"
#define OTHER_NAME "\xD0\x40\x00\x00\x99\x02"
#define OWN_ENTRY "\x61\x0C\x4F\x06" OWN_NAME "\x50\x02VR"
#define OTHER_ENTRY "\x61\x0C\x50\x02ID\x4F\x06" OTHER_NAME

enum {
	MOST_COMMANDS = 3000,
	MF = 0x3F00,
	EF_DIR = 0x2F00,
};

enum memory {
	KEEPS_ALL,
	FORGETS_FILE,
	FORGETS_APPLICATION,
};

enum place {
	IN_MF,
	IN_OWN,
	IN_OTHER,
};

struct habits {
	size_t block;    /* the most in one answer, or 0 */
	size_t slack;    /* the allocation beyond each file */
	unsigned ending; /* for a read past the end, if not 6B00 */
	bool no_size, warns_at_end, exact_length;
};

struct fake {
	struct vrx_card files;
	struct habits habits;
	struct vrx_span name; /* of its application, if that is not the EU's */
	struct vrx_span directory, records[4];
	uint8_t directory_p1;
	bool other_has_d001, selects_once;

	/* It stumbles `times` times from command `at` on, and again every `period` commands. */
	int at, times, period;
	unsigned status;
	enum memory memory;

	/* Of this file it gives only `cut_at` bytes, or with `no_select` not even a selection. */
	uint16_t cut;
	size_t cut_at;
	bool no_select;

	enum place place;
	uint16_t current;
	int commands, entries;
	bool nobody_listens;
	struct vrx_buf notices;
	struct vrx_card read;
	struct vrx_error err;
};

static const struct habits all_habits[] = {
	{ 0 },
	{ .block = 100 },
	{ .slack = 700 },
	{ .slack = 700, .warns_at_end = true },
	{ .slack = 9, .ending = 0x9000 },
	{ .slack = 300, .ending = 0x6F00 },
	{ .no_size = true, .block = 200 },
	{ .no_size = true, .ending = 0x6A86 },
};

/* `head`, and then `size` bytes that are no objects. */
static void add_file(struct fake *f, uint16_t id, struct vrx_span head, size_t size)
{
	struct vrx_buf data = { 0 };

	vrx_buf_add(&data, head);
	for (size_t i = 0; i < size; i++)
		vrx_buf_byte(&data, (uint8_t)(0x88 + (i * 7 + i / 256) % 100));
	assert_true(vrx_card_put(&f->files, id, vrx_buf_span(&data), &f->err));
	vrx_buf_free(&data);
}

static void make_files(struct fake *f)
{
	add_file(f, 0xD001, BYTES(AUTHORITY "\x71\x82\x01\x30\x8A\x82\x01\x2C"), 300);
	add_file(f, 0xE001, BYTES("\x30\x44\x02\x42"), 66);
	add_file(f, 0xC001, BYTES("\x30\x82\x04\x00"), 1024);
	add_file(f, 0xD011, BYTES(AUTHORITY "\x72\x04\x98\x02"), 2);
	add_file(f, 0xE011, BYTES("\x30\x82\x7F\x11\x99"), 379); /* raw, though it begins as DER */
	add_file(f, 0xD021, BYTES("\xBF\x87\x00\x82\x09\x6D"), 2413);
	add_file(f, 0xD031, BYTES("\xC1\x01\x01\xC2\x82\x01\x2C"), 300);
	add_file(f, 0xB001, BYTES("some remark in plain words"), 0);
	add_file(f, 0x001D, BYTES("\x30\x82\x01\xFC"), 508);
}

static unsigned select_name(struct fake *f, struct vrx_span name)
{
	bool own = vrx_span_equal(name, f->name.len ? f->name : BYTES(EU_NAME));

	if (!own && !vrx_span_equal(name, BYTES(OTHER_NAME)))
		return 0x6A82;
	if (own && f->selects_once && f->entries++ > 0)
		return 0x6985;
	f->place = own ? IN_OWN : IN_OTHER;
	f->current = 0;
	return 0x9000;
}

static bool get_file(const struct fake *f, uint16_t id, struct vrx_span *data)
{
	*data = f->place == IN_MF ? f->directory : BYTES("\x5F\x20\x02ID");
	if (f->place == IN_MF)
		return id == EF_DIR && (f->directory.len > 0 || f->records[0].len > 0);
	return f->place == IN_OWN ? vrx_card_get(&f->files, id, data)
	                          : id == 0xD001 && f->other_has_d001;
}

static unsigned select_file(struct fake *f, const uint8_t *command, struct vrx_buf *answer)
{
	uint16_t id = (uint16_t)(command[5] << 8 | command[6]);
	struct vrx_span data;

	if (id == MF) {
		f->place = IN_MF;
		f->current = 0;
		return 0x9000;
	}
	if (id == f->cut && f->no_select)
		return f->status;
	if (id == EF_DIR && command[2] != f->directory_p1)
		return 0x6A86;
	if (!get_file(f, id, &data))
		return 0x6A82;

	size_t size = data.len + f->habits.slack;
	uint8_t control[] = { 0x62, 0x04, 0x80, 0x02, (uint8_t)(size >> 8), (uint8_t)size };

	if (!f->habits.no_size)
		vrx_buf_add(answer, (struct vrx_span){ control, sizeof(control) });
	f->current = id;
	return 0x9000;
}

static unsigned read_binary(struct fake *f, size_t offset, size_t length, struct vrx_buf *answer)
{
	struct vrx_span data;

	if (!get_file(f, f->current, &data))
		return 0x6986;
	if (f->current == EF_DIR && f->directory.len == 0)
		return 0x6981;
	if (f->current == f->cut && offset >= f->cut_at)
		return f->status;
	if (offset >= data.len)
		return f->habits.ending ? f->habits.ending : 0x6B00;

	bool beyond = offset + length > data.len;

	if (beyond && f->habits.exact_length)
		return 0x6700;
	if (f->current == f->cut)
		data.len = f->cut_at;
	vrx_span_cut(&data, offset);
	vrx_buf_add(answer, vrx_span_cut(&data, f->habits.block ? f->habits.block : length));
	return beyond && f->habits.warns_at_end && f->current != f->cut ? 0x6282 : 0x9000;
}

static unsigned read_record(struct fake *f, const uint8_t *command, struct vrx_buf *answer)
{
	assert_int_equal(command[3], 0x04); /* the record with the number in P1 */
	if (f->current != EF_DIR)
		return 0x6986;
	if (command[2] > VRX_COUNT(f->records) || f->records[command[2] - 1].len == 0)
		return 0x6A83;
	vrx_buf_add(answer, f->records[command[2] - 1]);
	return 0x9000;
}

static unsigned respond(struct fake *f, const uint8_t *c, struct vrx_buf *answer)
{
	int since = f->commands++ - f->at;

	assert_true(f->commands < MOST_COMMANDS);
	if (since >= 0 && (f->period ? since % f->period : since) < f->times) {
		f->current = f->memory == KEEPS_ALL ? f->current : 0;
		f->place = f->memory == FORGETS_APPLICATION ? IN_MF : f->place;
		if (f->status == 0x6281) /* "part of the data may be corrupted" */
			vrx_buf_puts(answer, "noise");
		return f->status;
	}
	if (c[1] == 0xB0)
		return read_binary(f, (size_t)c[2] << 8 | c[3], c[4] ? c[4] : 256, answer);
	if (c[1] == 0xB2)
		return read_record(f, c, answer);
	assert_int_equal(c[1], 0xA4);
	return c[2] == 0x04 ? select_name(f, (struct vrx_span){ c + 5, c[4] })
	                    : select_file(f, c, answer);
}

static bool transmit(void *self, struct vrx_span command, struct vrx_buf *answer,
                     struct vrx_error *err)
{
	unsigned status = respond(self, command.ptr, answer);

	(void)err;
	vrx_buf_byte(answer, (uint8_t)(status >> 8));
	vrx_buf_byte(answer, (uint8_t)status);
	return true;
}

static void notice(void *self, const char *message)
{
	vrx_buf_printf(&((struct fake *)self)->notices, "%s\n", message);
}

static bool read_fake(struct fake *f)
{
	struct vrx_chip chip = { .transmit = transmit,
		                 .self = f,
		                 .notice = f->nobody_listens ? NULL : notice };
	enum vrx_proof proof;

	if (f->files.count == 0)
		make_files(f);
	return vrx_read_chip(&f->read, &chip, &proof, &f->err);
}

static void free_fake(struct fake *f)
{
	vrx_card_free(&f->files);
	vrx_card_free(&f->read);
	vrx_buf_free(&f->notices);
}

/* Returns the number of commands that it took. */
static int assert_read_whole(struct fake f)
{
	bool same = read_fake(&f) && f.read.count == f.files.count && f.notices.len == 0;

	for (size_t i = 0; same && i < f.files.count; i++)
		same = vrx_span_equal(vrx_buf_span(&f.files.files[i].data),
		                      vrx_buf_span(&f.read.files[i].data));
	if (!same)
		fail_msg("%04X at command %d, %d times, memory %d: %s%s", f.status, f.at, f.times,
		         f.memory, f.err.message, vrx_buf_text(&f.notices));
	free_fake(&f);
	return f.commands;
}

static void stumble_everywhere(struct fake f, int times)
{
	static const unsigned statuses[] = { 0x6B00, 0x6282, 0x6281, 0x6581, 0x6700, 0x6982,
		                             0x6986, 0x6A82, 0x6A83, 0x6F00, 0x9000 };
	int commands = assert_read_whole(f);

	f.times = times;
	for (size_t i = 0; i < VRX_COUNT(statuses); i++) {
		f.status = statuses[i];
		for (f.at = 0; f.at < commands; f.at++) {
			for (f.memory = KEEPS_ALL; f.memory <= FORGETS_APPLICATION; f.memory++)
				assert_read_whole(f);
		}
	}
}

TEST(one_stumble_at_any_command_changes_nothing)
{
	for (size_t i = 0; i < VRX_COUNT(all_habits); i++)
		stumble_everywhere((struct fake){ .habits = all_habits[i] }, 1);
}

TEST(nor_do_two_in_a_row)
{
	for (size_t i = 0; i < VRX_COUNT(all_habits); i++)
		stumble_everywhere((struct fake){ .habits = all_habits[i] }, 2);
}

TEST(nor_do_many_in_one_file)
{
	for (int period = 7; period < 12; period++)
		assert_read_whole((struct fake){ .habits.block = 20,
		                                 .at = 2,
		                                 .times = 1,
		                                 .period = period,
		                                 .status = 0x6986,
		                                 .memory = FORGETS_FILE });
}

TEST(a_chip_that_wants_the_exact_length_and_announces_none)
{
	assert_read_whole((struct fake){ .habits = { .no_size = true, .exact_length = true } });
}

TEST(a_size_that_is_too_small_is_read_past)
{
	struct fake f = { .habits.slack = (size_t)-3 };

	add_file(&f, 0xD001, BYTES(AUTHORITY "\x71\x13\x8A\x11"), 17);
	assert_read_whole(f);
}

TEST(an_application_that_is_selected_only_once)
{
	assert_read_whole((struct fake){ .selects_once = true, .habits.slack = 50 });
}

static void assert_told(struct fake f, bool fails, bool kept)
{
	char name[8];

	snprintf(name, sizeof(name), "%04X: ", f.cut);
	if (read_fake(&f) == fails)
		fail_msg("%s%04X after %zu bytes: %s", name, f.status, f.cut_at, f.err.message);

	const char *told = fails ? f.err.message : vrx_buf_text(&f.notices);

	assert_contains(told, name);
	assert_int_equal(vrx_card_get(&f.read, f.cut, NULL), kept);
	if (fails)
		assert_int_equal(f.err.fault, VRX_DEVICE);
	free_fake(&f);
}

TEST(a_file_whose_rest_never_comes_is_named_and_not_kept)
{
	static const unsigned statuses[] = { 0x6B00, 0x9000, 0x6282, 0x6F00, 0x6986, 0x6700 };
	static const struct {
		size_t at;
		uint16_t id;
		bool essential;
	} cuts[] = {
		{ 0, 0xD001, true },     { 15, 0xD001, true },   { 100, 0xD001, true },
		{ 256, 0xD001, true },   { 768, 0xC001, true },  { 1, 0xC001, true },
		{ 40, 0xE001, true },    { 16, 0xD011, true },   { 1024, 0xD021, false },
		{ 2418, 0xD021, false }, { 256, 0x001D, false },
	};

	for (size_t n = 0; n < VRX_COUNT(all_habits) * VRX_COUNT(statuses); n++) {
		struct fake f = { .habits = all_habits[n / VRX_COUNT(statuses)],
			          .status = statuses[n % VRX_COUNT(statuses)] };

		for (size_t i = 0; i < VRX_COUNT(cuts); i++) {
			f.cut = cuts[i].id;
			f.cut_at = cuts[i].at;
			f.nobody_listens = false;
			assert_told(f, cuts[i].essential, false);
			f.nobody_listens = true;
			assert_told(f, true, false);
		}
	}
}

TEST(where_a_file_has_no_sure_lengths_the_chip_is_judged_by_its_habits)
{
	assert_told((struct fake){ .cut = 0xE011, .cut_at = 100, .status = 0x6F00 }, true, false);
	assert_told((struct fake){ .cut = 0xE011, .cut_at = 256, .status = 0x6B00 }, false, true);
	assert_told((struct fake){ .cut = 0xD031, .cut_at = 256, .status = 0x6B00 }, false, false);
	assert_told(
		(struct fake){ .cut = 0xD031, .cut_at = 256, .status = 0x6B00, .habits.slack = 9 },
		false, true);
	assert_told((struct fake){ .cut = 0xC001, .status = 0x6B00, .habits.no_size = true }, false,
	            true);
}

TEST(a_security_object_that_cannot_be_selected_does_not_vanish)
{
	struct fake f = { .cut = 0x001D, .no_select = true, .status = 0x6F00 };

	assert_told(f, false, false);
	f.nobody_listens = true;
	assert_told(f, true, false);
}

TEST(a_chip_that_dies_is_an_error)
{
	int commands = assert_read_whole((struct fake){ 0 });

	for (int at = 0; at < commands; at++) {
		struct fake f = { .at = at, .times = MOST_COMMANDS, .status = 0x6A82 };

		assert_false(read_fake(&f));
		free_fake(&f);
	}
}

TEST(an_application_is_found_through_a_transparent_directory)
{
	const struct vrx_span directories[] = {
		BYTES(OWN_ENTRY),
		BYTES(OTHER_ENTRY OWN_ENTRY),
		BYTES("\x00\x00" OTHER_ENTRY "\xFF\xFF" OWN_ENTRY "\x00\x00\x00"),
		BYTES("\x61\x04\x51\x02\x3F\x00\x61\x02\x4F\x00" OWN_ENTRY "\x61\x7F\x4F"),
		BYTES("\x61\x13\x4F\x11seventeen letters\x4F\x06" OWN_NAME),
	};
	struct fake f = { .name = BYTES(OWN_NAME) };

	for (size_t i = 0; i < VRX_COUNT(directories) * VRX_COUNT(all_habits); i++) {
		f.directory = directories[i / VRX_COUNT(all_habits)];
		f.habits = all_habits[i % VRX_COUNT(all_habits)];
		f.directory_p1 = (uint8_t[]){ 0x00, 0x02, 0x08 }[i % 3];
		f.other_has_d001 = i % 2;
		assert_read_whole(f);
	}
	f.directory = directories[1];
	stumble_everywhere(f, 1);
}

TEST(or_through_one_of_records)
{
	struct fake f = { .name = BYTES(OWN_NAME),
		          .habits.slack = 64,
		          .records = { BYTES(OTHER_ENTRY "\xFF\xFF"), BYTES("\xFF\xFF\xFF\xFF"),
		                       BYTES("\x61\x7F"), BYTES(OWN_ENTRY "\xFF") } };

	stumble_everywhere(f, 1);
	f.habits.slack = 0;
	assert_read_whole(f);
}

TEST(a_card_that_lists_no_certificate_is_refused)
{
	for (int with_d001 = 0; with_d001 < 2; with_d001++) {
		struct fake f = { .name = BYTES(OWN_NAME),
			          .directory = BYTES(OTHER_ENTRY),
			          .other_has_d001 = with_d001 };

		assert_false(read_fake(&f));
		assert_int_equal(f.err.fault, VRX_MALFORMED);
		assert_string_equal(f.err.message,
		                    "this card is not a vehicle registration certificate");
		free_fake(&f);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_stumble_at_any_command_changes_nothing),
		cmocka_unit_test(nor_do_two_in_a_row),
		cmocka_unit_test(nor_do_many_in_one_file),
		cmocka_unit_test(a_chip_that_wants_the_exact_length_and_announces_none),
		cmocka_unit_test(a_size_that_is_too_small_is_read_past),
		cmocka_unit_test(an_application_that_is_selected_only_once),
		cmocka_unit_test(a_file_whose_rest_never_comes_is_named_and_not_kept),
		cmocka_unit_test(where_a_file_has_no_sure_lengths_the_chip_is_judged_by_its_habits),
		cmocka_unit_test(a_security_object_that_cannot_be_selected_does_not_vanish),
		cmocka_unit_test(a_chip_that_dies_is_an_error),
		cmocka_unit_test(an_application_is_found_through_a_transparent_directory),
		cmocka_unit_test(or_through_one_of_records),
		cmocka_unit_test(a_card_that_lists_no_certificate_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
