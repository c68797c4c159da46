/* Replays the two recorded readings of the Dutch specimen. Skipped where it is not at hand. */
#include <stdlib.h>

#include <vrx/reader.h>

#include "runtime/files.h"
#include "unit.h"

/* The recorded chip. It answers a command as it did then, in whatever order files are asked for. */
struct trace {
	struct vrx_buf text;
	const char *selected; /* where in the text the current file was selected */
};

static struct path specimen(const char *name)
{
	const char *folder = getenv("VRX_SPECIMEN");

	return path_of("%s/%s", folder ? folder : SOURCE_DIR "/../shared/cards/nl-specimen", name);
}

static bool replay(void *self, struct vrx_span command, struct vrx_buf *answer,
                   struct vrx_error *err)
{
	struct trace *trace = self;
	struct vrx_buf line = { 0 };
	bool reads = command.ptr[1] == 0xB0;

	(void)err;
	vrx_buf_puts(&line, "> ");
	vrx_hex_write(&line, command);
	vrx_buf_puts(&line, "\n< ");

	const char *found =
		strstr(reads ? trace->selected : vrx_buf_text(&trace->text), vrx_buf_text(&line));

	if (reads) {
		const char *next_file = strstr(trace->selected, "> 00A4");

		assert_true(found != NULL && (next_file == NULL || found < next_file));
	}
	if (found != NULL) {
		found += line.len;
		assert_true(vrx_hex_read(
			answer, (struct vrx_span){ (const uint8_t *)found, strcspn(found, "\n") }));
		trace->selected = reads ? trace->selected : found;
	} else {
		vrx_buf_puts(answer, "\x6A\x82");
	}
	vrx_buf_free(&line);
	return true;
}

/* Reads the trace's chip, and checks each file against the specimen's. */
static enum vrx_proof read_trace(const char *name, size_t files, bool same_challenge)
{
	struct trace trace = { 0 };
	struct vrx_chip chip = { .transmit = replay, .self = &trace };
	struct vrx_card card = { 0 };
	struct vrx_buf bytes = { 0 };
	struct vrx_error err;
	enum vrx_proof proof;

	if (!path_exists(specimen(name).text))
		skip();
	assert_true(file_read(&trace.text, specimen(name).text, MAX_DOCUMENT_SIZE, &err));

	char *asked = strstr(vrx_buf_text(&trace.text), "> 0088000008");

	if (asked != NULL) {
		asked += strlen("> 0088000008");
		if (!same_challenge)
			asked[0] = '0';
		assert_true(vrx_hex_read(&bytes, (struct vrx_span){ (uint8_t *)asked, 16 }));
		memcpy(chip.challenge, vrx_buf_text(&bytes), bytes.len);
	}
	assert_true(vrx_read_chip(&card, &chip, &proof, &err));
	assert_int_equal(card.count, files);
	for (size_t i = 0; i < card.count; i++) {
		vrx_buf_resize(&bytes, 0);
		assert_true(file_read(&bytes,
		                      specimen(path_of("card/%04X", card.files[i].id).text).text,
		                      MAX_DOCUMENT_SIZE, &err));
		assert_true(
			vrx_span_equal(vrx_buf_span(&bytes), vrx_buf_span(&card.files[i].data)));
	}
	vrx_card_free(&card);
	vrx_buf_free(&bytes);
	vrx_buf_free(&trace.text);
	return proof;
}

TEST(the_six_standard_files_and_the_national_one)
{
	assert_int_equal(read_trace("trace-signatures.apdu", 7, true), VRX_PROOF_NOT_OFFERED);
}

TEST(the_recorded_chip_proof_verifies)
{
	assert_int_equal(read_trace("trace-security-object.apdu", 5, true), VRX_PROOF_PASSED);
}

TEST(but_not_for_another_challenge)
{
	assert_int_equal(read_trace("trace-security-object.apdu", 5, false), VRX_PROOF_FAILED);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_six_standard_files_and_the_national_one),
		cmocka_unit_test(the_recorded_chip_proof_verifies),
		cmocka_unit_test(but_not_for_another_challenge),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
