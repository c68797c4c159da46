#include "register/csv_cell.h"

#include <csv.h>

enum {
	END_OF_DOS_FILE = 0x1A
};

/* Any apostrophes before the sign count too, so that reading back takes off only our own. */
static bool looks_like_formula(struct vrx_span text)
{
	while (vrx_span_skip(&text, "'") || vrx_span_skip(&text, " "))
		continue;
	return text.len > 0 && text.ptr[0] != '\0' && strchr("=+-@\t\r\n", text.ptr[0]) != NULL;
}

/* Semicolons and tabs are quoted too: some spreadsheets would split there, and find a formula. */
static bool needs_quotes(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (strchr("\",;\t\r\n", text.ptr[i]) != NULL)
			return true;
	}
	return false;
}

void cell_write(struct vrx_buf *row, size_t column, struct vrx_span text)
{
	struct vrx_buf guarded = { 0 };

	vrx_buf_puts(row, column > 0 ? "," : "");
	if (looks_like_formula(text)) {
		vrx_buf_byte(&guarded, '\'');
		vrx_buf_add(&guarded, text);
		text = vrx_buf_span(&guarded);
		row->failed |= guarded.failed;
	}

	size_t room = 2 * text.len + 2;
	uint8_t *place = needs_quotes(text) ? vrx_buf_reserve(row, room) : NULL;

	if (place != NULL)
		vrx_buf_resize(row, row->len + csv_write(place, room, text.ptr, text.len));
	else
		vrx_buf_add(row, text);
	vrx_buf_free(&guarded);
}

static struct vrx_span trim(struct vrx_span text)
{
	for (size_t before = SIZE_MAX; text.len < before;) {
		before = text.len;
		text = vrx_span_trim(text);
		if (text.len >= 2 && memcmp(text.ptr + text.len - 2, "\u00A0", 2) == 0)
			text.len -= 2;
		if (text.len > 0 &&
		    (text.ptr[text.len - 1] == '\0' || text.ptr[text.len - 1] == END_OF_DOS_FILE))
			text.len--;
		if (text.len > 0 && text.ptr[0] >= 0x80)
			vrx_span_skip(&text, "\u00A0");
	}
	return text;
}

struct vrx_span cell_read(struct vrx_span cell)
{
	cell = trim(cell);
	if (cell.len > 0 && cell.ptr[0] == '\'' && looks_like_formula(cell))
		vrx_span_cut(&cell, 1);
	else if (cell.len > 2 && cell.ptr[cell.len - 1] == '"' && vrx_span_skip(&cell, "=\""))
		cell.len--;
	return cell;
}

void row_write(struct vrx_buf *out, const struct vrx_span *cells, size_t count)
{
	for (size_t i = 0; i < count; i++)
		cell_write(out, i, cells[i]);
	vrx_buf_puts(out, "\r\n");
}
