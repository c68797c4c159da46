#include "register/csv_vehicle.h"

#include <vrx/text.h>

#include "register/csv_damage.h"
#include "register/csv_dates.h"
#include "register/lookup_key.h"

static bool read_identifier(struct vrx_buf *key, struct vrx_span text, struct vrx_error *err)
{
	lookup_key_write(key, text);
	return cell_check_digits(text, err) &&
	       (text.len <= MAX_NAME ||
	        vrx_fail(err, VRX_TOO_LARGE, "it passes the limit of 200 bytes"));
}

static bool read_field(struct csv_file *csv, const struct heading *h, size_t line,
                       struct vrx_span text, struct csv_vehicle *v, struct vrx_error *err)
{
	struct vrx_buf *key = strcmp(h->key, "E") == 0                 ? &v->vin_key
	                      : strcmp(h->key, "A") == 0               ? &v->plate_key
	                      : strcmp(h->key, "document-number") == 0 ? &v->document_key
	                                                               : NULL;
	struct vrx_date_text room;

	if (is_date_column(h) ? !date_cell_read(csv, h, line, &text, &room, err)
	                      : !vrx_field_tidy(h->field, &text, &room, err))
		return false;
	if (text.len == 0)
		return true;
	vrx_buf_puts(&v->fields, v->fields.len == 0 ? "{\"" : ",\"");
	vrx_buf_puts(&v->fields, h->key);
	vrx_buf_puts(&v->fields, "\":");
	vrx_json_string(&v->fields, text);
	return key == NULL || read_identifier(key, text, err);
}

/* How databases write an empty cell. */
static bool is_null(struct vrx_span text)
{
	return vrx_span_equal(text, vrx_str("NULL")) || vrx_span_equal(text, vrx_str("null")) ||
	       vrx_span_equal(text, vrx_str("\\N"));
}

/* "***", "###" and "?" hide what the cell holds, and must not pass for a clean vehicle. */
static bool is_masked(struct vrx_span text)
{
	return memchr(text.ptr, '*', text.len) || memchr(text.ptr, '#', text.len) ||
	       memchr(text.ptr, '?', text.len) || memchr(text.ptr, '.', text.len);
}

/* Apart by commas, semicolons, bars or blanks; "certificate stolen" is still one. */
static bool read_signals(struct vrx_span text, struct signals *signals, struct vrx_error *err)
{
	struct vrx_buf folded = { 0 };

	vrx_text_fold(&folded, text);

	bool none = is_null(text) || strcmp(vrx_buf_text(&folded), "NONE") == 0;
	struct vrx_span rest = none ? vrx_str("") : vrx_buf_span(&folded);

	for (size_t before = SIZE_MAX; rest.len < before;) {
		before = rest.len;
		for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
			struct vrx_buf name = { 0 };

			vrx_text_fold(&name, vrx_str(signal_names[signal]));
			signals->has[signal] |=
				name.len > 0 && vrx_span_skip(&rest, vrx_buf_text(&name));
			vrx_buf_free(&name);
		}
	}

	bool ok = rest.len == 0 && !folded.failed && (folded.len > 0 || !is_masked(text));

	vrx_buf_free(&folded);
	return ok || vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not a list out of %s",
	                      VRX_SPAN_ARGS(text), all_signals().text);
}

static bool read_yes_or_no(struct vrx_span text, int *answer, struct vrx_error *err)
{
	static const char *const words[2][24] = {
		{ "FALSE", "NO",     "0",    "N",      "F",     "NEIN",  "NEE", "NON",
		  "NEJ",   "FALSCH", "FAUX", "ONWAAR", "FALSO", "FALSK", "NE",  "NIE",
		  "NEM",   "NU",     "NAO",  "EI",     "LE",    "ΟΧΙ",   "НЕ" },
		{ "TRUE", "YES",  "1",    "Y",     "T",         "JA",   "OUI", "SI",
		  "WAHR", "VRAI", "WAAR", "VERO",  "VERDADERO", "SAND", "ANO", "TAK",
		  "IGEN", "DA",   "SIM",  "KYLLA", "JAH",       "TAIP", "ΝΑΙ", "ДА" },
	};
	struct vrx_buf folded = { 0 };

	vrx_text_fold(&folded, text);
	for (int yes = 0; yes <= 1; yes++)
		*answer = VRX_NAME_INDEX(words[yes], vrx_buf_text(&folded)) >= 0 ? yes : *answer;
	vrx_buf_free(&folded);
	return *answer >= 0 ||
	       vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not yes or no", VRX_SPAN_ARGS(text));
}

/* The placeholders of a plain text, such as the colour. */
static bool is_unknown(struct vrx_span text)
{
	return !vrx_field_has_value(vrx_field_by_key(1, "R"), text);
}

static bool read_cell(struct csv_file *csv, const struct heading *h, size_t line,
                      struct vrx_span text, struct csv_vehicle *v, struct vrx_error *err)
{
	if (memchr(text.ptr, 0, text.len) != NULL)
		return vrx_fail(err, VRX_MALFORMED, "the text holds a NUL byte");
	if (h->kind == COLUMN_FIELD)
		return read_field(csv, h, line, text, v, err);
	if (h->kind == COLUMN_SIGNALS)
		return read_signals(text, &v->signals, err);
	if (h->kind == COLUMN_PART2_ISSUED)
		return is_unknown(text) || read_yes_or_no(text, &v->part2_issued, err);
	if (h->kind != COLUMN_ID)
		return true;
	if (is_null(text))
		return vrx_fail(err, VRX_MALFORMED, "\"%.*s\" stands for no id",
		                VRX_SPAN_ARGS(text));
	vrx_buf_add(&v->id, text);
	return cell_check_digits(text, err) &&
	       ((text.len <= MAX_NAME && vrx_xml_can_carry(text)) ||
	        vrx_fail(err, VRX_MALFORMED, "an id is up to 200 bytes of text"));
}

static void default_id(struct vrx_buf *id, struct vrx_span vin)
{
	for (size_t i = 0; i < vin.len; i++)
		vrx_buf_byte(id, vin.ptr[i] >= 'a' && vin.ptr[i] <= 'z' ? vin.ptr[i] & 0xDF
		                                                        : vin.ptr[i]);
}

bool csv_vehicle_read(struct csv_file *csv, const struct row *row, struct csv_vehicle *v,
                      struct vrx_error *err)
{
	struct vrx_buf *buffers[] = { &v->id, &v->vin_key, &v->plate_key, &v->document_key,
		                      &v->fields };

	if (!row_check(csv, row, err))
		return false;
	for (size_t i = 0; i < VRX_COUNT(buffers); i++)
		vrx_buf_resize(buffers[i], 0);
	v->signals = (struct signals){ 0 };
	v->part2_issued = -1;
	for (size_t i = 0; i < csv->named; i++) {
		const struct heading *h = &csv->headings[i];

		if (row->cells[i].len == 0 || h->kind == COLUMN_IGNORED)
			continue;
		if (!read_cell(csv, h, row->line, row->cells[i], v, err))
			return vrx_fail_in(err, "%s", h->text);
	}
	if (v->vin_key.len == 0)
		return vrx_fail(err, VRX_MALFORMED, "E: the VIN is missing");
	if (v->id.len == 0)
		default_id(&v->id, row->cells[csv->vin_column]);
	vrx_buf_byte(&v->fields, '}');
	for (size_t i = 0; i < VRX_COUNT(buffers); i++) {
		if (!vrx_buf_check(buffers[i], err))
			return false;
	}
	return true;
}

void csv_vehicle_free(struct csv_vehicle *v)
{
	vrx_buf_free(&v->id);
	vrx_buf_free(&v->vin_key);
	vrx_buf_free(&v->plate_key);
	vrx_buf_free(&v->document_key);
	vrx_buf_free(&v->fields);
}
