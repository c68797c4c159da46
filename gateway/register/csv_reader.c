#include "register/csv_reader.h"

#include <errno.h>
#include <iconv.h>
#include <unistd.h>

#include <csv.h>
#include <unistr.h>

#include <vrx/text.h>

#include "register/csv_cell.h"

enum {
	BLOCK = 32768,
	MAX_CELLS = 4096,
	MAX_ROW_BYTES = 1 << 20,
};

struct census {
	size_t letters, strays; /* beyond ASCII: valid UTF-8 characters, and bytes that are not */
	size_t line, first_stray_line;
};

/* Returns how much it has looked at; a character that the block cuts short is left for the next. */
static size_t count_block(struct census *c, const uint8_t *bytes, size_t len, bool last)
{
	size_t i = 0;

	while (i < len) {
		ucs4_t character;
		int n = bytes[i] < 0x80 ? 1 : u8_mbtoucr(&character, bytes + i, len - i);

		if (n == -2 && !last)
			break;
		c->line += bytes[i] == '\n';
		c->letters += n > 1;
		if (n < 0 && c->strays++ == 0)
			c->first_stray_line = c->line;
		i += n > 0 ? (size_t)n : 1;
	}
	return i;
}

static bool cannot_read(struct vrx_error *err)
{
	return vrx_fail(err, VRX_DEVICE, "%s", strerror(errno));
}

bool sheet_detect_encoding(struct sheet *sheet, const char *given, const char *fallback,
                           struct vrx_error *err)
{
	struct census census = { .line = 1 };
	uint8_t block[BLOCK];
	ssize_t got = pread(sheet->fd, block, 4, 0);
	struct vrx_span head = { block, got > 0 ? (size_t)got : 0 };

	if (got == 4 &&
	    (memcmp(block, "PK\3\4", 4) == 0 || memcmp(block, "\xD0\xCF\x11\xE0", 4) == 0))
		return vrx_fail(err, VRX_MALFORMED,
		                "this is a spreadsheet's own format; save it as CSV");
	sheet->encoding = vrx_text_sniff(&head);
	sheet->start = (size_t)(head.ptr - block);
	sheet->encoding = sheet->encoding ? sheet->encoding : given;
	for (size_t at = 0; sheet->encoding == NULL && got > 0;) {
		got = pread(sheet->fd, block, sizeof(block), (off_t)at);
		at += got > 0 ? count_block(&census, block, (size_t)got, got < BLOCK) : 0;
	}
	if (got < 0)
		return cannot_read(err);
	if (census.strays > 0 && census.letters >= census.strays)
		return vrx_fail(
			err, VRX_MALFORMED,
			"line %zu is not UTF-8, though other lines are; mend it, or name the encoding with --encoding",
			census.first_stray_line);
	if (sheet->encoding == NULL)
		sheet->encoding = census.strays > 0 ? fallback : "UTF-8";
	return true;
}

/* libcsv either refuses every stray quotation mark, even in Wheel 16", or tells of none. */
struct quoting {
	enum {
		BEFORE_CELL,
		IN_BARE_CELL,
		IN_QUOTES,
		AFTER_QUOTE,
		AFTER_QUOTE_AND_BLANK,
	} place;
	bool stray;   /* the cell has a quotation mark that is not doubled */
	bool suspect; /* it has a line break, or a backslash or a separator beside a quotation mark
	               */
	uint8_t previous;
};

/* Follows libcsv through one byte. Returns whether the cell is now in doubt. */
static bool follow_quotes(struct quoting *q, uint8_t c, uint8_t separator)
{
	bool line_end = c == '\n' || c == '\r', blank = c == ' ' || c == '\t';

	if (q->place == IN_QUOTES) {
		q->suspect |=
			line_end || (c == '"' && (q->previous == '\\' || q->previous == separator));
		q->place = c == '"' ? AFTER_QUOTE : IN_QUOTES;
	} else if (line_end || c == separator) {
		*q = (struct quoting){ .place = BEFORE_CELL };
	} else if (q->place == BEFORE_CELL && !blank) {
		q->place = c == '"' ? IN_QUOTES : IN_BARE_CELL;
	} else if (q->place >= AFTER_QUOTE && blank) {
		q->place = AFTER_QUOTE_AND_BLANK;
	} else if (q->place >= AFTER_QUOTE) {
		q->stray |= c != '"' || q->place == AFTER_QUOTE_AND_BLANK;
		q->place = c == '"' && q->place == AFTER_QUOTE_AND_BLANK ? AFTER_QUOTE : IN_QUOTES;
	}
	q->previous = c;
	return q->stray && q->suspect;
}

struct reader {
	struct quoting quoting;
	struct csv_parser parser;
	row_visitor *visit;
	void *context;
	struct vrx_error *err;
	enum onward onward;

	struct row row;
	size_t line, fed; /* fed: bytes since the last row ended */
	uint8_t last_byte;
	struct vrx_buf text;
	struct vrx_span cells[MAX_CELLS]; /* until the row ends, only their lengths */
};

static void fail_at(struct reader *r, size_t line, enum vrx_fault fault, const char *reason)
{
	if (r->onward == GO_ON) {
		vrx_error_set(r->err, fault, "line %zu: %s", line, reason);
		r->onward = FAILED;
	}
}

static void on_cell(void *bytes, size_t len, void *context)
{
	struct reader *r = context;
	struct vrx_span text = cell_read((struct vrx_span){ bytes, len });

	if (r->row.count < MAX_CELLS)
		r->cells[r->row.count++].len = text.len;
	else if (text.len > 0)
		fail_at(r, r->row.line, VRX_TOO_LARGE, "the row passes the limit of 4096 cells");
	vrx_buf_add(&r->text, text);
}

static void on_row(int terminator, void *context)
{
	struct reader *r = context;
	struct vrx_span rest = vrx_buf_span(&r->text);

	(void)terminator;
	for (size_t i = 0; i < r->row.count; i++)
		r->cells[i] = vrx_span_cut(&rest, r->cells[i].len);
	if (r->text.failed)
		fail_at(r, r->row.line, VRX_INTERNAL, "out of memory");
	if (r->onward == GO_ON && r->text.len > 0)
		r->onward = r->visit(r->context, &r->row, r->err);
	vrx_buf_resize(&r->text, 0);
	r->row.count = r->fed = 0;
	r->row.misquoted = false;
}

static void check_quotes(struct reader *r, struct vrx_span piece)
{
	uint8_t separator = csv_get_delim(&r->parser);

	/* Most lines have none, and then only their end matters. */
	if (piece.len > 0 && r->quoting.place == BEFORE_CELL &&
	    memchr(piece.ptr, '"', piece.len) == NULL &&
	    (piece.ptr[piece.len - 1] == '\n' || piece.ptr[piece.len - 1] == '\r'))
		return;
	for (size_t i = 0; i < piece.len; i++)
		r->row.misquoted |= follow_quotes(&r->quoting, piece.ptr[i], separator);
}

/* Line by line, so that each row knows where it began. */
static void feed(struct reader *r, struct vrx_span text)
{
	while (text.len > 0 && r->onward == GO_ON) {
		size_t n = 0;

		while (n < text.len - 1 && text.ptr[n] != '\n' && text.ptr[n] != '\r')
			n++;

		uint8_t end = text.ptr[n];
		struct vrx_span piece = vrx_span_cut(&text, n + 1);

		if (r->fed == 0)
			r->row.line = r->line;
		r->fed += piece.len;
		check_quotes(r, piece);
		if (csv_parse(&r->parser, piece.ptr, piece.len, on_cell, on_row, r) != piece.len)
			fail_at(r, r->row.line, VRX_INTERNAL, "out of memory");
		if (r->fed > MAX_ROW_BYTES)
			fail_at(r, r->row.line, VRX_TOO_LARGE,
			        "the row passes the limit of 1 MiB; is a quotation mark left open?");
		r->line += end == '\r' || (end == '\n' && (n > 0 || r->last_byte != '\r'));
		r->last_byte = end;
	}
}

static void convert_all(struct reader *r, const struct sheet *sheet, iconv_t converter)
{
	char in[BLOCK], out[4 * BLOCK], reason[100];

	for (r->row.bytes_read = sheet->start; r->onward == GO_ON;) {
		ssize_t got = pread(sheet->fd, in, sizeof(in), (off_t)r->row.bytes_read);

		if (got < 0)
			fail_at(r, r->line, VRX_DEVICE, strerror(errno));
		if (got <= 0)
			return;

		char *from = in, *to = out;
		size_t left = (size_t)got, room = sizeof(out);
		bool stuck = iconv(converter, &from, &left, &to, &room) == (size_t)-1 && from == in;

		r->row.bytes_read += (size_t)(from - in);
		feed(r, (struct vrx_span){ (uint8_t *)out, (size_t)(to - out) });
		if (stuck) {
			snprintf(reason, sizeof(reason),
			         "this is not %.30s; name the encoding with --encoding",
			         sheet->encoding);
			fail_at(r, r->line, VRX_MALFORMED, reason);
		}
	}
}

/* A quotation mark inside a cell is just text, but one that is never closed has eaten rows. */
static void finish(struct reader *r)
{
	r->row.unended = r->quoting.place != AFTER_QUOTE;
	feed(r, vrx_str("\n"));
	if (r->fed > 0)
		fail_at(r, r->row.line, VRX_MALFORMED,
		        "a quotation mark is never closed; is it a stray one, or is the file cut?");
}

bool sheet_read(const struct sheet *sheet, row_visitor *visit, void *context, struct vrx_error *err)
{
	iconv_t converter = iconv_open("UTF-8", sheet->encoding);
	struct reader r = { .visit = visit, .context = context, .err = err, .line = 1 };

	if ((intptr_t)converter == -1)
		return vrx_fail(err, VRX_MALFORMED, "the encoding \"%s\" is unknown",
		                sheet->encoding);
	r.row.cells = r.cells;
	csv_init(&r.parser, CSV_REPALL_NL);
	csv_set_delim(&r.parser, (unsigned char)sheet->separator);
	csv_set_blk_size(&r.parser, BLOCK);
	convert_all(&r, sheet, converter);
	finish(&r);
	csv_free(&r.parser);
	vrx_buf_free(&r.text);
	iconv_close(converter);
	return r.onward != FAILED;
}
