/* Seeded property tests: any card that decodes comes back from XML byte for byte. */
#include <vrx/tlv.h>
#include <vrx/trust.h>

#include "round_trip.h"
#include "unit.h"

enum {
	SEEDS = 4000
};

static uint64_t chance;

/* Knuth's linear congruential generator, so that a seed means the same everywhere. */
static size_t below(size_t bound)
{
	chance = chance * 6364136223846793005U + 1442695040888963407U;
	return (size_t)(chance >> 33) % bound;
}

static void write_value(struct vrx_buf *out)
{
	static const char *const pieces[] = {
		"20190502",     "2019-05-02",   "0",         "01",
		"\1",           "\2",           " ",         "\r\n",
		"\t",           "<&>\"]]>",     "a",         "ISO-8859-5",
		"85,00 kW",     "\xFC",         "\xC3\xBC",  "\x8A",
		"\x81",         "\xD2",         "\xC2\xBE",  "\xE2\x90\x80",
		"\xEF\xBF\xBF", "\xEF\xBB\xBF", "e\xCC\x81", "Nederland",
		"Srbija",
	};

	for (size_t n = below(4) == 0 ? below(4) : 1; n > 0; n--) {
		if (below(8) == 0)
			vrx_buf_byte(out, (uint8_t)below(256));
		else
			vrx_buf_puts(out, pieces[below(VRX_COUNT(pieces))]);
	}
}

static void write_padding(struct vrx_buf *out)
{
	while (below(30) == 0)
		vrx_buf_byte(out, below(2) ? 0x00 : 0xFF);
}

static void write_stranger(struct vrx_buf *out, int depth)
{
	static const uint32_t tags[] = { 0xC1,     0xC4,     0x9F50,   0xDF26, 0x9F37,    0x9F8702,
		                         0x9F8705, 0x9F8711, 0xBF8700, 0xE7,   0x9F818203 };
	uint32_t tag = tags[below(VRX_COUNT(tags))];
	size_t start = out->len;

	if (vrx_tlv_is_constructed(tag) && depth < 4 && below(3) > 0)
		write_stranger(out, depth + 1);
	else
		write_value(out);
	vrx_tlv_wrap(out, start, tag, 0);
}

static void write_rows(struct vrx_buf *out, size_t parent);

static void write_row(struct vrx_buf *out, size_t index)
{
	write_padding(out);

	size_t start = out->len;

	if (vrx_field_at(index)->type == VRX_GROUP)
		write_rows(out, index);
	else
		write_value(out);
	vrx_tlv_wrap(out, start, vrx_field_at(index)->tag, below(20) == 0 ? (unsigned)below(5) : 0);
}

/* The rows in a group: mostly as the table has them, but some left out, repeated or swapped. */
static void write_rows(struct vrx_buf *out, size_t parent)
{
	size_t rows[64], count = 0;
	int depth = vrx_field_at(parent)->depth;

	for (size_t i = parent + 1; vrx_field_at(i) && vrx_field_at(i)->depth > depth; i++) {
		if (vrx_field_at(i)->depth == depth + 1)
			rows[count++] = i;
	}
	for (size_t i = 0; i < count; i++) {
		if (below(5) > 0)
			write_row(out, rows[below(15) == 0 ? below(count) : i]);
		if (below(25) == 0)
			write_stranger(out, 0);
	}
	write_padding(out);
}

static void put(struct vrx_card *card, uint32_t id, struct vrx_buf *file)
{
	struct vrx_error err;

	assert_true(vrx_card_put(card, (uint16_t)id, vrx_buf_span(file), &err));
	vrx_buf_resize(file, 0);
}

static void make_card(struct vrx_card *card)
{
	struct vrx_buf file = { 0 };

	for (size_t i = 0; vrx_field_at(i) != NULL; i++) {
		if (vrx_field_at(i)->depth == 0 && below(4) > 0) {
			write_rows(&file, i);
			put(card, vrx_field_at(i)->tag, &file);
		}
	}
	write_stranger(&file, 0);
	put(card, 0xD021, &file);
	write_value(&file);
	put(card, (uint32_t)below(0x10000), &file);
	vrx_buf_free(&file);
}

static void hold_property(size_t damaged_bytes)
{
	struct vrx_trust *trust = vrx_trust_new();
	size_t decoded = 0;

	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct vrx_report report = { 0 };
		struct vrx_card card = { 0 };
		struct vrx_error err;

		chance = seed;
		make_card(&card);
		for (size_t n = 0; n < damaged_bytes; n++) {
			struct vrx_buf *file = &card.files[below(card.count)].data;

			if (file->len > 0)
				file->ptr[below(file->len)] = (uint8_t)below(256);
		}

		struct vrx_certificate *certificate = vrx_decode(&card, NULL, &err);

		if (certificate != NULL &&
		    !(vrx_verify(certificate, trust, &(struct vrx_verify_options){ 0 }, &report,
		                 &err) &&
		      vrx_check_rules(certificate, VRX_RULES_2025, &report, &err) &&
		      survives_round_trip(&card, certificate, &report, &err)))
			fail_msg("seed %d: %s", (int)seed, err.message);
		decoded += certificate != NULL;
		vrx_report_free(&report);
		vrx_certificate_free(certificate);
		vrx_card_free(&card);
	}
	vrx_trust_free(trust);
	assert_in_range(decoded, SEEDS / 4, SEEDS);
}

TEST(odd_cards_survive)
{
	hold_property(0);
}

TEST(damaged_cards_survive_if_they_decode)
{
	hold_property(2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(odd_cards_survive),
		cmocka_unit_test(damaged_cards_survive_if_they_decode),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
