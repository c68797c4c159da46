/* Reading a chip while memory runs out. */
#include <vrx/reader.h>

#include "../unit/round_trip.h"
#include "failing.h"

#define EU_NAME "\xA0\x00\x00\x04\x56\x45\x56\x52\x2D\x30\x31"
#define OWN_NAME "\xD0\x40\x00\x00\x99\x01"

struct chip {
	struct vrx_card files;
	struct vrx_span name, proof;
	bool entered;
	struct vrx_span current;
};

/* Outside the application there is only EF.DIR. */
static unsigned select_file(struct chip *chip, const uint8_t *command)
{
	uint16_t id = (uint16_t)(command[5] << 8 | command[6]);

	if (command[2] == 0x04) {
		if (!vrx_span_equal(chip->name, (struct vrx_span){ command + 5, command[4] }))
			return 0x6A82;
		chip->entered = true;
		return 0x9000;
	}
	chip->entered &= id != 0x3F00;
	if (chip->entered)
		return vrx_card_get(&chip->files, id, &chip->current) ? 0x9000 : 0x6A82;
	chip->current = BYTES("\x61\x08\x4F\x06" OWN_NAME);
	return id == 0x3F00 || id == 0x2F00 ? 0x9000 : 0x6A82;
}

static unsigned respond(struct chip *chip, const uint8_t *command, struct vrx_buf *answer)
{
	struct vrx_span rest = chip->current;

	if (command[1] == 0xA4)
		return select_file(chip, command);
	if (command[1] == 0x88) {
		vrx_buf_add(answer, chip->proof);
		return 0x9000;
	}
	if (command[1] != 0xB0)
		return 0x6D00;
	vrx_span_cut(&rest, (size_t)(command[2] << 8 | command[3]));
	if (rest.len == 0)
		return 0x6B00;
	vrx_buf_add(answer, vrx_span_cut(&rest, command[4] ? command[4] : 256));
	return 0x9000;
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

static bool read_chip(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	static const char *const proofs[] = { "not offered", "passed", "failed" };
	struct chip chip = *(const struct chip *)input;
	struct vrx_chip reader = { .transmit = transmit, .self = &chip, .challenge = "12345678" };
	struct vrx_card card = { 0 };
	enum vrx_proof proof;

	start_failing();

	bool ok = vrx_read_chip(&card, &reader, &proof, err);

	stop_failing();
	if (ok)
		vrx_buf_printf(result, "%s, %s", same_cards(&card, &chip.files) ? "whole" : "other",
		               proofs[proof]);
	else
		assert_int_equal(card.count, 0);
	vrx_card_free(&card);
	return ok;
}

static void check(const char *name, struct vrx_span application, const char *expected)
{
	struct chip chip = { .name = application, .proof = sample(name, ".proof") };

	read_sample_card(&chip.files, name);
	fail_each_allocation(read_chip, &chip, expected);
	vrx_card_free(&chip.files);
}

TEST(genuine_chips)
{
	check("rsa-chip", BYTES(EU_NAME), "whole, passed");
	check("ec-chip", BYTES(OWN_NAME), "whole, passed");
}

TEST(a_copy_without_the_key)
{
	check("copied-chip", BYTES(EU_NAME), "whole, failed");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(genuine_chips),
		cmocka_unit_test(a_copy_without_the_key),
	};

	hook_allocators(0);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
