#include "rules/listing.h"

#include <stdio.h>

#include <vrx/text.h>

#include "rules/arguments.h"
#include "rules/holds.h"

enum {
	MAX_TITLE_LINES = 50
};

static bool is_word(struct vrx_span text, const char *word)
{
	return vrx_text_alike(text, vrx_str(word));
}

/* "E", "(e)", "(E) VIN" and "Document number" all name a field. */
static struct heading read_heading(struct vrx_span text)
{
	const uint8_t *bracket =
		text.len > 0 && text.ptr[0] == '(' ? memchr(text.ptr, ')', text.len) : NULL;
	struct heading h = { .kind = COLUMN_FIELD };
	char typed[64];

	if (is_word(text, "id"))
		return (struct heading){ .kind = COLUMN_ID };
	if (is_word(text, "signals") || is_word(text, "signal"))
		return (struct heading){ .kind = COLUMN_SIGNALS };
	if (is_word(text, "part2_issued"))
		return (struct heading){ .kind = COLUMN_PART2_ISSUED };
	text.len = bracket ? (size_t)(bracket - text.ptr) : text.len;
	snprintf(typed, sizeof(typed), "%.*s", VRX_SPAN_ARGS(text));
	for (char *c = typed; (c = strpbrk(c, " _")) != NULL && !bracket;)
		*c = '-';
	h.field = vrx_field_by_typed_key(1, typed, h.key);
	return h.field ? h : (struct heading){ .kind = COLUMN_IGNORED };
}

static bool is_heading(const struct heading *h, enum column_kind kind, const char *key)
{
	return h->kind == kind && (kind != COLUMN_FIELD || strcmp(h->key, key) == 0);
}

bool listing_has(const struct listing *listing, enum column_kind kind, const char *key)
{
	for (size_t i = 0; i < listing->count; i++) {
		if (is_heading(&listing->headings[i], kind, key))
			return true;
	}
	return false;
}

struct search {
	size_t line, known;      /* of the row that has a column E */
	struct listing *listing; /* to fill in; NULL to look only */
};

static bool take_header(struct listing *listing, const struct row *row, struct vrx_error *err)
{
	listing->header_line = row->line;
	listing->headings =
		vrx_arena_alloc(&listing->arena, row->count, sizeof(*listing->headings));
	for (size_t i = 0; i < row->count && listing->headings != NULL; i++) {
		struct heading h = read_heading(row->cells[i]);

		if (h.kind != COLUMN_IGNORED && listing_has(listing, h.kind, h.key))
			return vrx_fail(err, VRX_MALFORMED,
			                "line %zu: the column \"%.*s\" stands twice", row->line,
			                VRX_SPAN_ARGS(row->cells[i]));
		h.text = vrx_arena_string(&listing->arena, row->cells[i]);
		listing->headings[listing->count++] = h;
	}
	return !listing->arena.failed || vrx_no_memory(err);
}

static enum onward look_for_header(void *context, const struct row *row, struct vrx_error *err)
{
	struct search *search = context;
	size_t known = 0;

	for (size_t i = 0; i < row->count; i++) {
		struct heading h = read_heading(row->cells[i]);

		known += h.kind != COLUMN_IGNORED;
		if (is_heading(&h, COLUMN_FIELD, "E"))
			search->line = row->line;
	}
	if (search->line == 0)
		return row->line < MAX_TITLE_LINES ? GO_ON : ENOUGH;
	search->known = known;
	return search->listing == NULL || take_header(search->listing, row, err) ? ENOUGH : FAILED;
}

bool listing_open(struct listing *listing, struct vrx_error *err)
{
	struct sheet trial = listing->sheet;
	struct vrx_error trouble = { 0 };
	struct search best = { 0 };

	for (const char *separator = ",;\t|"; *separator != '\0'; separator++) {
		struct search search = { 0 };

		trial.separator = *separator;
		if (sheet_read(&trial, look_for_header, &search, &trouble) &&
		    search.known > best.known) {
			best = search;
			listing->sheet.separator = *separator;
		}
	}
	if (best.line == 0 && trouble.fault != 0)
		return vrx_fail(err, trouble.fault, "%s", trouble.message);
	if (best.line == 0)
		return vrx_fail(
			err, VRX_MALFORMED,
			"there is no header: a row of harmonised codes, such as A,B,E, with E for the VIN");
	return sheet_read(&listing->sheet, look_for_header, &(struct search){ .listing = listing },
	                  err);
}

void listing_free(struct listing *listing)
{
	vrx_arena_free(&listing->arena);
}

bool listing_is_data(const struct listing *listing, const struct row *row)
{
	for (size_t i = 0; row->line > listing->header_line && i < row->count; i++) {
		if (!vrx_span_equal(row->cells[i],
		                    vrx_str(i < listing->count ? listing->headings[i].text : "")))
			return true;
	}
	return false;
}

static bool is_date_column(const struct heading *h)
{
	return h->kind == COLUMN_FIELD &&
	       (h->field->type == VRX_DATE || h->field->type == VRX_PERIOD);
}

/* A registration lies in the past, and the end of a validity some way ahead. */
static struct vrx_date_reading read_date(const struct listing *listing, const struct heading *h,
                                         struct vrx_span text)
{
	return vrx_date_read(text, listing->today + (h->field->type == VRX_PERIOD ? 500000 : 0));
}

static enum onward look_for_order(void *context, const struct row *row, struct vrx_error *err)
{
	struct listing *listing = context;

	(void)err;
	for (size_t i = 0; row->line > listing->header_line && i < row->count && i < listing->count;
	     i++) {
		if (!is_date_column(&listing->headings[i]))
			continue;

		struct vrx_date_reading r =
			read_date(listing, &listing->headings[i], row->cells[i]);

		if ((r.day_first == 0) != (r.month_first == 0)) {
			listing->order = r.day_first ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
			listing->order_line = row->line;
			return ENOUGH;
		}
	}
	return GO_ON;
}

/* One date such as 31/01/2020, anywhere in the file, settles the order for all. */
static bool settle_date(struct listing *listing, const struct heading *h, size_t line,
                        struct vrx_span *text, struct vrx_date_text *room, struct vrx_error *err)
{
	struct vrx_date_reading r = read_date(listing, h, *text);

	if (r.day_first == 0 && r.month_first == 0)
		return h->field->type == VRX_PERIOD ||
		       vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not a date", VRX_SPAN_ARGS(*text));
	if (r.day_first != r.month_first && listing->order == ORDER_UNKNOWN &&
	    !listing->order_sought) {
		listing->order_sought = true;
		if (!sheet_read(&listing->sheet, look_for_order, listing, err))
			return false;
	}
	if (r.day_first != r.month_first && listing->order == ORDER_UNKNOWN)
		return vrx_fail(
			err, VRX_MALFORMED,
			"day and month cannot be told apart in \"%.*s\"; give --date-order dmy or --date-order mdy",
			VRX_SPAN_ARGS(*text));

	vrx_date date = listing->order == ORDER_MONTH_FIRST ? r.month_first : r.day_first;

	if (date == 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "\"%.*s\" is not a date with the %s first, as %s has it",
		                VRX_SPAN_ARGS(*text),
		                listing->order == ORDER_MONTH_FIRST ? "month" : "day",
		                listing->order_line ? "another row" : "--date-order");
	if (r.short_year && listing->short_year_line == 0)
		listing->short_year_line = line;
	*room = vrx_date_format(date);
	*text = vrx_str(room->text);
	return true;
}

/* A spreadsheet that took a long number for a quantity has lost its last digits: 1.23457E+16. */
static bool check_digits(struct vrx_span text, struct vrx_error *err)
{
	const uint8_t *exponent = text.len > 5 ? memmem(text.ptr, text.len, "E+", 2) : NULL;

	return exponent == NULL || (text.ptr[1] != '.' && text.ptr[1] != ',') ||
	       vrx_fail(err, VRX_MALFORMED,
	                "a spreadsheet has rounded this to %.*s; format the column as text",
	                VRX_SPAN_ARGS(text));
}

static bool read_identifier(struct vrx_buf *key, struct vrx_span text, struct vrx_error *err)
{
	vrx_text_fold(key, text);
	return check_digits(text, err) &&
	       (text.len <= MAX_NAME ||
	        vrx_fail(err, VRX_TOO_LARGE, "it passes the limit of 200 bytes"));
}

static bool read_field(struct listing *listing, const struct heading *h, size_t line,
                       struct vrx_span text, struct listed *v, struct vrx_error *err)
{
	struct vrx_buf *key = strcmp(h->key, "E") == 0                 ? &v->vin_key
	                      : strcmp(h->key, "A") == 0               ? &v->plate_key
	                      : strcmp(h->key, "document-number") == 0 ? &v->document_key
	                                                               : NULL;
	struct vrx_date_text room;

	if (is_date_column(h) ? !settle_date(listing, h, line, &text, &room, err)
	                      : !vrx_field_tidy(h->field, &text, &room, err))
		return false;
	vrx_buf_puts(&v->fields, v->fields.len == 0 ? "{\"" : ",\"");
	vrx_buf_puts(&v->fields, h->key);
	vrx_buf_puts(&v->fields, "\":");
	vrx_json_string(&v->fields, text);
	return key == NULL || read_identifier(key, text, err);
}

/* Apart by commas, semicolons, bars or blanks; "certificate stolen" is still one. */
static bool read_signals(struct vrx_span text, unsigned *signals, struct vrx_error *err)
{
	struct vrx_buf folded = { 0 };

	vrx_text_fold(&folded, text);

	struct vrx_span rest = is_word(text, "none") ? vrx_str("") : vrx_buf_span(&folded);

	for (size_t before = SIZE_MAX; rest.len < before;) {
		before = rest.len;
		for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
			struct vrx_buf name = { 0 };

			vrx_text_fold(&name, vrx_str(hold_names[signal]));
			*signals |= name.len > 0 && vrx_span_skip(&rest, vrx_buf_text(&name))
			                    ? BIT(signal)
			                    : 0;
			vrx_buf_free(&name);
		}
	}

	bool ok = rest.len == 0 && !folded.failed;

	vrx_buf_free(&folded);
	return ok || vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not a list out of " SIGNAL_LIST,
	                      VRX_SPAN_ARGS(text));
}

static bool read_yes_or_no(struct vrx_span text, int *answer, struct vrx_error *err)
{
	static const char *const words[2][16] = {
		{ "FALSE", "NO", "0", "N", "F", "NEIN", "NEE", "NON", "NEJ", "FALSCH", "FAUX",
		  "ONWAAR", "FALSO", "FALSK" },
		{ "TRUE", "YES", "1", "Y", "T", "JA", "OUI", "SI", "WAHR", "VRAI", "WAAR", "VERO",
		  "VERDADERO", "SAND" },
	};
	struct vrx_buf folded = { 0 };

	vrx_text_fold(&folded, text);
	for (int yes = 0; yes <= 1; yes++)
		*answer = VRX_NAME_INDEX(words[yes], vrx_buf_text(&folded)) >= 0 ? yes : *answer;
	vrx_buf_free(&folded);
	return *answer >= 0 ||
	       vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not yes or no", VRX_SPAN_ARGS(text));
}

static bool read_cell(struct listing *listing, const struct heading *h, size_t line,
                      struct vrx_span text, struct listed *v, struct vrx_error *err)
{
	if (memchr(text.ptr, 0, text.len) != NULL)
		return vrx_fail(err, VRX_MALFORMED, "the text holds a NUL byte");
	if (h->kind == COLUMN_FIELD)
		return read_field(listing, h, line, text, v, err);
	if (h->kind == COLUMN_SIGNALS)
		return read_signals(text, &v->signals, err);
	if (h->kind == COLUMN_PART2_ISSUED)
		return read_yes_or_no(text, &v->part2_issued, err);
	vrx_buf_add(&v->id, text);
	return check_digits(text, err) &&
	       ((text.len <= MAX_NAME && vrx_xml_can_carry(text)) ||
	        vrx_fail(err, VRX_MALFORMED, "an id is up to 200 bytes of text"));
}

static void default_id(struct vrx_buf *id, struct vrx_span vin)
{
	for (size_t i = 0; i < vin.len; i++)
		vrx_buf_byte(id, vin.ptr[i] >= 'a' && vin.ptr[i] <= 'z' ? vin.ptr[i] & 0xDF
		                                                        : vin.ptr[i]);
}

bool listing_read(struct listing *listing, const struct row *row, struct listed *v,
                  struct vrx_error *err)
{
	struct vrx_buf *buffers[] = { &v->id, &v->vin_key, &v->plate_key, &v->document_key,
		                      &v->fields };
	struct vrx_span vin = { 0 };

	for (size_t i = 0; i < VRX_COUNT(buffers); i++)
		vrx_buf_resize(buffers[i], 0);
	v->signals = 0;
	v->part2_issued = -1;
	for (size_t i = 0; i < row->count; i++) {
		const struct heading *h = i < listing->count ? &listing->headings[i] : NULL;

		if (row->cells[i].len == 0 || (h != NULL && h->kind == COLUMN_IGNORED))
			continue;
		if (h == NULL)
			return vrx_fail(
				err, VRX_MALFORMED,
				"the row has more cells than the header; does a text need quotation marks?");
		if (!read_cell(listing, h, row->line, row->cells[i], v, err))
			return vrx_fail_in(err, "%s", h->text);
		vin = is_heading(h, COLUMN_FIELD, "E") ? row->cells[i] : vin;
	}
	if (v->vin_key.len == 0)
		return vrx_fail(err, VRX_MALFORMED, "E: the VIN is missing");
	if (v->id.len == 0)
		default_id(&v->id, vin);
	vrx_buf_byte(&v->fields, '}');
	for (size_t i = 0; i < VRX_COUNT(buffers); i++) {
		if (!vrx_buf_check(buffers[i], err))
			return false;
	}
	return true;
}

void listed_free(struct listed *v)
{
	vrx_buf_free(&v->id);
	vrx_buf_free(&v->vin_key);
	vrx_buf_free(&v->plate_key);
	vrx_buf_free(&v->document_key);
	vrx_buf_free(&v->fields);
}
