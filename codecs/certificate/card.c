/* The files of a card, and the names and shapes under which people keep them. */
#include <strings.h>

#include <vrx/card.h>
#include <vrx/text.h>
#include <vrx/tlv.h>

#include "base/ascii.h"
#include "certificate/table.h"

enum {
	DUTCH_NATIONAL_FILE = 0xD021,
	DUTCH_NATIONAL_TEMPLATE = 0xBF8700,
};

/* Where the file is, or where it would go. */
static size_t place_of(const struct vrx_card *card, uint16_t id)
{
	size_t i = 0;

	while (i < card->count && card->files[i].id < id)
		i++;
	return i;
}

bool vrx_card_get(const struct vrx_card *card, uint16_t id, struct vrx_span *data)
{
	size_t i = place_of(card, id);
	bool found = i < card->count && card->files[i].id == id;

	if (data != NULL)
		*data = found ? vrx_buf_span(&card->files[i].data) : (struct vrx_span){ 0 };
	return found;
}

bool vrx_card_put(struct vrx_card *card, uint16_t id, struct vrx_span data, struct vrx_error *err)
{
	struct vrx_file file = { .id = id };

	if (data.len > VRX_MAX_FILE_SIZE)
		return vrx_fail(err, VRX_TOO_LARGE, "%04X: the file passes the limit of 64 KiB",
		                id);
	if (card->count == VRX_MAX_FILES && !vrx_card_get(card, id, NULL))
		return vrx_fail(err, VRX_TOO_LARGE, "the card passes the limit of 64 files");
	vrx_buf_add(&file.data, data);
	if (!vrx_buf_check(&file.data, err))
		return false;
	vrx_card_remove(card, id);

	size_t i = place_of(card, id);

	memmove(&card->files[i + 1], &card->files[i], (card->count++ - i) * sizeof(file));
	card->files[i] = file;
	return true;
}

bool vrx_card_add(struct vrx_card *card, uint16_t id, struct vrx_span data, struct vrx_error *err)
{
	if (vrx_card_get(card, id, NULL))
		return vrx_fail(err, VRX_MALFORMED, "the file %04X is given twice", id);
	return vrx_card_put(card, id, data, err);
}

void vrx_card_remove(struct vrx_card *card, uint16_t id)
{
	size_t i = place_of(card, id);

	if (i == card->count || card->files[i].id != id)
		return;
	vrx_buf_free(&card->files[i].data);
	memmove(&card->files[i], &card->files[i + 1], (--card->count - i) * sizeof(card->files[i]));
}

void vrx_card_free(struct vrx_card *card)
{
	while (card->count > 0)
		vrx_buf_free(&card->files[--card->count].data);
}

/* Whether `name` is `stem`, with or without an extension. */
static bool has_stem(const char *name, const char *stem)
{
	size_t len = strlen(stem);

	return strncasecmp(name, stem, len) == 0 && (name[len] == '\0' || name[len] == '.');
}

bool vrx_file_id_parse(const char *name, uint16_t *id)
{
	static const struct {
		const char *name;
		uint16_t id;
	} table_1[] = {
		{ "Registration_A", 0xD001 },
		{ "Signature_A", 0xE001 },
		{ "C.IA_A.DS", 0xC001 },
		{ "Registration_B", 0xD011 },
		{ "Signature_B", 0xE011 },
		{ "C.IA_B.DS", 0xC011 },
		{ "SOd", VRX_FILE_SECURITY_OBJECT },
	};
	unsigned number = 0;

	if (strncasecmp(name, "EF.", 3) == 0 || strncasecmp(name, "EF_", 3) == 0)
		name += 3;
	for (size_t i = 0; i < VRX_COUNT(table_1); i++) {
		if (has_stem(name, table_1[i].name)) {
			*id = table_1[i].id;
			return true;
		}
	}
	for (int i = 0; i < 4; i++) {
		int digit = ascii_hex_value((uint8_t)name[i]);

		if (digit < 0)
			return false;
		number = number << 4 | (unsigned)digit;
	}
	*id = (uint16_t)number;
	return has_stem(name + 4, "");
}

/* Looks at first bytes only, so that a damaged file is still told and its damage can be named. */
bool vrx_file_id_guess(struct vrx_span data, uint16_t *id)
{
	struct vrx_tlv authority;

	vrx_tlv_padding(&data);
	*id = VRX_FILE_A;
	if (data.len > 0 && data.ptr[0] == 0x78 && vrx_tlv_next(&data, &authority) != VRX_TLV_OK)
		return true;
	vrx_tlv_padding(&data);
	if (data.len == 0)
		return false;
	for (const struct vrx_field *row = vrx_field_at(0); row->name != NULL; row++) {
		if (row->depth == 1 && row->tag == data.ptr[0]) {
			*id = (uint16_t)table_parent(row)->tag;
			return true;
		}
	}
	*id = DUTCH_NATIONAL_FILE;
	return vrx_tlv_find(data, DUTCH_NATIONAL_TEMPLATE, &data);
}

/* What stands between the BEGIN and END lines of PEM; other text whole. */
static struct vrx_span pem_body(struct vrx_span text)
{
	struct vrx_span rest = vrx_span_trim(text), skipped;

	if (!vrx_span_skip(&rest, "-----BEGIN "))
		return text;
	while (!vrx_span_skip(&rest, "-----") && vrx_span_take(&rest, 1, &skipped))
		continue;

	const uint8_t *end = memchr(rest.ptr, '-', rest.len);

	return end ? (struct vrx_span){ rest.ptr, (size_t)(end - rest.ptr) } : text;
}

/* Hexadecimal as debuggers and certificate viewers print it: "0x78, 0x0D" and "78:0d". */
static bool read_separated_hex(struct vrx_buf *out, struct vrx_span text)
{
	struct vrx_buf digits = { 0 };
	struct vrx_span c;

	while (text.len > 0) {
		if (!vrx_span_skip(&text, "0x") && vrx_span_take(&text, 1, &c) &&
		    !(c.ptr[0] == ':' || c.ptr[0] == ',' || c.ptr[0] == '-'))
			vrx_buf_add(&digits, c);
	}

	bool ok = !digits.failed && vrx_hex_read(out, vrx_buf_span(&digits));

	out->failed |= digits.failed;
	vrx_buf_free(&digits);
	return ok;
}

bool vrx_file_unarmour(struct vrx_buf *out, struct vrx_span saved)
{
	struct vrx_buf utf8 = { 0 };
	struct vrx_error ignored;
	bool ok = vrx_text_decode(&utf8, saved, NULL, &ignored);
	struct vrx_span text = vrx_span_trim(vrx_buf_span(&utf8));

	ok = ok && text.len > 0 &&
	     (vrx_hex_read(out, text) || read_separated_hex(out, text) ||
	      vrx_base64_read(out, pem_body(text)));
	out->failed |= utf8.failed;
	vrx_buf_free(&utf8);
	return ok;
}
