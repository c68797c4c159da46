#include "register/csv_damage.h"

#include <vrx/identifier.h>
#include <vrx/text.h>

enum {
	VIN_LENGTH = 17
};

/* How many bytes at the start of the text are none of `stops`. */
static size_t length_before(struct vrx_span text, const char *stops)
{
	size_t n = 0;

	while (n < text.len && (text.ptr[n] == '\0' || strchr(stops, text.ptr[n]) == NULL))
		n++;
	return n;
}

static bool has_line_break(struct vrx_span text)
{
	return text.len > 0 &&
	       (memchr(text.ptr, '\n', text.len) || memchr(text.ptr, '\r', text.len));
}

static size_t count_digits(struct vrx_span text)
{
	size_t count = 0;

	for (size_t i = 0; i < text.len; i++)
		count += text.ptr[i] >= '0' && text.ptr[i] <= '9';
	return count;
}

static bool is_full_vin(struct vrx_span text)
{
	return text.len == VIN_LENGTH && count_digits(text) > 0 && count_digits(text) < text.len &&
	       length_before(text, " .,:;/-@") == text.len;
}

/* One line of a cell, taken for a piece of a row. */
struct piece {
	size_t last_column;
	struct vrx_span vin;
	bool prose; /* a blank follows a separator */
};

static struct piece read_piece(const struct csv_file *csv, struct vrx_span line, size_t column)
{
	const char separator[] = { csv->sheet.separator, '\0' };

	for (struct piece piece = { .last_column = column };; piece.last_column++) {
		struct vrx_span cell = vrx_span_cut(&line, length_before(line, separator));

		if (piece.last_column == csv->vin_column)
			piece.vin = vrx_span_trim(cell);
		if (!vrx_span_skip(&line, separator))
			return piece;
		piece.prose |= line.len > 0 && line.ptr[0] == ' ';
	}
}

/*
 * Between two stray quotation marks lie the rest of one row, any whole rows, and the start of
 * another. An address has neither that shape, nor a VIN in the place of one.
 */
static bool holds_rows(const struct csv_file *csv, struct vrx_span cell, size_t column)
{
	bool shaped = true, numbered = false;

	for (size_t start = column; cell.len > 0; start = 0) {
		struct vrx_span line = vrx_span_cut(&cell, length_before(cell, "\r\n"));
		struct piece piece = read_piece(csv, line, start);

		while (vrx_span_skip(&cell, "\r") || vrx_span_skip(&cell, "\n"))
			continue;
		if (piece.last_column > start && is_full_vin(piece.vin))
			return true;
		shaped &= !piece.prose &&
		          piece.last_column >= (cell.len > 0 ? csv->named - 1 : column);
		numbered |= count_digits(piece.vin) > 0;
	}
	return shaped && numbered;
}

bool row_check_quotes(const struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	if (row->misquoted)
		return vrx_fail(
			err, VRX_MALFORMED,
			"a quotation mark inside a quoted cell is not doubled; write it as \"\", not as \" or \\\"");
	for (size_t i = 0; i < row->count; i++) {
		bool is_vin = i == csv->vin_column && row->line > csv->header_line;

		if (has_line_break(row->cells[i]) && (is_vin || holds_rows(csv, row->cells[i], i)))
			return vrx_fail(
				err, VRX_MALFORMED,
				"cell %zu runs on into the rows below; is its quotation mark a stray one?",
				i + 1);
	}
	return true;
}

bool cell_check_digits(struct vrx_span text, struct vrx_error *err)
{
	const uint8_t *exponent = text.len > 5 ? memmem(text.ptr, text.len, "E+", 2) : NULL;

	return exponent == NULL || (text.ptr[1] != '.' && text.ptr[1] != ',') ||
	       vrx_fail(err, VRX_MALFORMED,
	                "a spreadsheet has rounded this to %.*s; format the column as text",
	                VRX_SPAN_ARGS(text));
}

/* Empty cells beyond the header are harmless in every row. In one row alone, they show a shift. */
static bool check_width(struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	size_t width = row->count > csv->count ? row->count : csv->count;

	if (row->count < csv->named)
		return vrx_fail(
			err, VRX_MALFORMED,
			"the row has too few cells, %zu of %zu; is the file cut, or a separator missing?",
			row->count, csv->named);
	for (size_t i = csv->count; i < row->count; i++) {
		if (row->cells[i].len > 0)
			return vrx_fail(
				err, VRX_MALFORMED,
				"the row has more cells than the header; does a text need quotation marks?");
	}
	if (csv->width == 0) {
		csv->width = width;
		csv->width_line = row->line;
	}
	return width == csv->width ||
	       vrx_fail(err, VRX_MALFORMED,
	                "the row has %s cells than line %zu; does a text need quotation marks?",
	                width > csv->width ? "more" : "fewer", csv->width_line);
}

/* In the languages of the Union, and as database tools count what they have printed. */
static bool is_word_for_total(struct vrx_span word)
{
	static const char *const words[] = {
		"total",          "totals",    "subtotal",    "sum",           "count",
		"average",        "rows",      "row",         "records",       "vehicles",
		"Summe",          "Gesamt",    "Gesamtsumme", "Zwischensumme", "Ergebnis",
		"Gesamtergebnis", "insgesamt", "Anzahl",      "Zeilen",        "Fahrzeuge",
		"somme",          "totaux",    "sous-total",  "lignes",        "totaal",
		"eindtotaal",     "subtotaal", "som",         "aantal",        "totale",
		"totali",         "somma",     "totales",     "suma",          "soma",
		"totalt",         "summa",     "i alt",       "yhteensä",      "kokku",
		"kopā",           "viso",      "razem",       "ogółem",        "łącznie",
		"celkem",         "součet",    "spolu",       "celkom",        "összesen",
		"végösszeg",      "skupaj",    "ukupno",      "iomlán",        "σύνολο",
		"общо",           "всичко",    "укупно",
	};

	for (size_t i = 0; count_digits(word) == 0 && i < VRX_COUNT(words); i++) {
		if (vrx_text_alike(word, vrx_str(words[i])))
			return true;
	}
	return false;
}

/* "Total", "Summe:", "Grand total", "(2 rows)". */
static bool names_total(struct vrx_span text)
{
	for (struct vrx_span rest = text; rest.len > 0; vrx_span_cut(&rest, 1)) {
		if (is_word_for_total(vrx_span_cut(&rest, length_before(rest, " :="))))
			return true;
	}
	return is_word_for_total(text);
}

/* With a suffix such as "(2)", or with foreign letters, it is found under no real VIN. */
static bool is_overlong(struct vrx_span vin)
{
	struct vrx_buf shape = { 0 };

	vrx_identifier_shape(&shape, VRX_VIN, vin);

	bool overlong = shape.len > VIN_LENGTH;

	vrx_buf_free(&shape);
	return overlong;
}

static bool check_vin(struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	struct vrx_span vin = row->cells[csv->vin_column];

	if (vin.len == 0 || is_full_vin(vin))
		return true;
	if (!vrx_field_has_value(csv->headings[csv->vin_column].field, vin))
		return vrx_fail(err, VRX_MALFORMED,
		                "E: the VIN is missing: \"%.*s\" stands for none",
		                VRX_SPAN_ARGS(vin));
	if (count_digits(vin) == 0 || names_total(vin) || is_overlong(vin))
		csv_file_remark(csv, REMARK_UNLIKELY_VIN, row->line,
		                "\"%.*s\" does not look like a VIN, but is taken for one",
		                VRX_SPAN_ARGS(vin));
	return true;
}

static void check_end(struct csv_file *csv, const struct row *row)
{
	for (size_t i = csv->named; i < row->count; i++) {
		if (row->cells[i].len > 0)
			csv_file_remark(csv, REMARK_UNNAMED_CELL, row->line,
			                "cell %zu has no heading, and is left out", i + 1);
	}
	if (!row->unended)
		return;
	csv_file_remark(csv, REMARK_UNENDED, row->line,
	                "the last line has no line end; is the file cut?");
	if (row->count == csv->named && csv->headings[row->count - 1].kind == COLUMN_SIGNALS)
		csv->cut_signals_line = row->line;
}

bool row_check(struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	if (!row_check_quotes(csv, row, err) || !check_width(csv, row, err) ||
	    !check_vin(csv, row, err))
		return false;
	check_end(csv, row);
	return true;
}

/* "SUM 123" beside other cells is a plate or a chassis number. "Total: 12" is not. */
static bool may_be_number(const struct row *row, struct vrx_span label)
{
	size_t filled = 0, letters = length_before(label, " :");

	for (size_t i = 0; i < row->count; i++)
		filled += row->cells[i].len > 0;
	return filled > 1 && letters <= strlen("SUM") && count_digits(label) > 0 &&
	       length_before(label, ":") == label.len;
}

/* A row with a signal, or with several lines, is never left out. */
static bool may_be_left_out(const struct csv_file *csv, const struct row *row)
{
	for (size_t i = 0; i < row->count; i++) {
		struct vrx_span cell = row->cells[i];

		if (has_line_break(cell) ||
		    (i < csv->count && csv->headings[i].kind == COLUMN_SIGNALS &&
		     count_digits(cell) < cell.len && !names_total(cell)))
			return false;
	}
	return true;
}

/* The label stands in the VIN's place; or first in the row, with at most a count for a VIN. */
static struct vrx_span label_of(const struct csv_file *csv, const struct row *row)
{
	struct vrx_span vin =
		csv->vin_column < row->count ? row->cells[csv->vin_column] : vrx_str("");
	size_t first = 0;

	if (count_digits(vin) < vin.len)
		return is_full_vin(vin) ? vrx_str("") : vin;
	while (first < row->count - 1 && row->cells[first].len == 0)
		first++;

	/* A firm may be called Total. */
	bool is_name = first < csv->count && csv->headings[first].key[0] == 'C';

	return is_name ? vrx_str("") : row->cells[first];
}

static bool repeats_header(const struct csv_file *csv, const struct row *row)
{
	for (size_t i = 0; i < row->count; i++) {
		if (!vrx_span_equal(row->cells[i],
		                    vrx_str(i < csv->count ? csv->headings[i].text : "")))
			return false;
	}
	return true;
}

static bool has_digit_for_vin(const struct csv_file *csv, const struct row *row)
{
	return csv->vin_column < row->count && count_digits(row->cells[csv->vin_column]) > 0;
}

/* A title has no VIN or signal in the column for it, nor both a number and a notice's date. */
static bool was_sorted_above_header(const struct csv_file *csv, const struct row *row)
{
	for (size_t i = 0; i < row->count && i < csv->count; i++) {
		if (i == csv->vin_column && is_full_vin(row->cells[i]))
			return true;
		if (csv->headings[i].kind == COLUMN_WITHDRAWN_ON &&
		    count_digits(row->cells[i]) > 0 && has_digit_for_vin(csv, row))
			return true;
		for (int s = 0; csv->headings[i].kind == COLUMN_SIGNALS && s < SIGNAL_COUNT; s++) {
			if (memmem(row->cells[i].ptr, row->cells[i].len, signal_names[s],
			           strlen(signal_names[s])) != NULL &&
			    row->count >= csv->named)
				return true;
		}
	}
	return false;
}

/* It may be a vehicle with a chassis number. */
static void remark_on_title(struct csv_file *csv, const struct row *row)
{
	size_t filled = 0;

	for (size_t i = 0; i < row->count; i++)
		filled += row->cells[i].len > 0;
	if (filled > 1 && has_digit_for_vin(csv, row))
		csv_file_remark(csv, REMARK_TITLE, row->line,
		                "this row above the header is taken for a title, and is left out");
}

bool csv_file_is_data(struct csv_file *csv, const struct row *row)
{
	if (row->line < csv->header_line && was_sorted_above_header(csv, row))
		return true;
	if (row->line < csv->header_line) {
		remark_on_title(csv, row);
		return false;
	}
	if (row->line == csv->header_line || repeats_header(csv, row))
		return false;

	struct vrx_span label = label_of(csv, row);

	if (label.len == 0 || !names_total(label) || may_be_number(row, label) ||
	    !may_be_left_out(csv, row))
		return true;
	csv_file_remark(csv, REMARK_TOTAL, row->line,
	                "the row \"%.*s\" is taken for a total, and is left out",
	                VRX_SPAN_ARGS(label));
	return false;
}
