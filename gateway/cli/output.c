#include "cli/output.h"

#include <unistd.h>

#include <vrx/text.h>

#include "runtime/system.h"

enum {
	MAX_COLUMNS = 16
};

void print_bytes(struct vrx_span bytes)
{
	if (bytes.len > 0)
		fwrite(bytes.ptr, 1, bytes.len, stdout);
}

void print_json(const json_t *value)
{
	json_dumpf(value, stdout, JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
	putchar('\n');
}

void write_cell(struct vrx_buf *out, const json_t *value)
{
	if (json_is_string(value)) {
		vrx_text_printable(out, json_span(value));
	} else if (json_is_boolean(value)) {
		vrx_buf_puts(out, json_is_true(value) ? "yes" : "no");
	} else if (json_is_number(value)) {
		vrx_buf_printf(out, "%.15g", json_number_value(value));
	} else if (json_array_size(value) == 0) {
		vrx_buf_puts(out, "-");
	}
	for (size_t i = 0; i < json_array_size(value); i++) {
		vrx_buf_puts(out, i > 0 ? ", " : "");
		write_cell(out, json_array_get(value, i));
	}
}

const json_t *follow(const json_t *row, const char *path)
{
	size_t len = strcspn(path, ".");
	const json_t *member = json_object_getn(row, path, len);

	if (json_is_null(member))
		return NULL;

	return path[len] == '\0' ? member : follow(member, path + len + 1);
}

/* Row 0 is that of the headings. Returns the cell's width. */
static int fill_cell(struct vrx_buf *cell, const json_t *rows, size_t row,
                     const struct column *column)
{
	int width = 0;

	vrx_buf_resize(cell, 0);
	if (row == 0)
		vrx_buf_puts(cell, column->heading);
	else
		write_cell(cell, follow(json_array_get(rows, row - 1), column->path));
	for (size_t i = 0; i < cell->len; i++)
		width += (cell->ptr[i] & 0xC0) != 0x80;
	return width;
}

void print_table(const json_t *rows, const struct column *columns, int indent)
{
	int widths[MAX_COLUMNS] = { 0 };
	struct vrx_buf cell = { 0 };

	for (int printing = 0; printing <= 1; printing++) {
		for (size_t row = 0; row <= json_array_size(rows); row++) {
			printf("%*s", printing * indent, "");
			for (size_t c = 0; columns[c].heading != NULL; c++) {
				int width = fill_cell(&cell, rows, row, &columns[c]);

				widths[c] = width > widths[c] ? width : widths[c];
				if (printing && columns[c + 1].heading != NULL)
					printf("%s%*s", vrx_buf_text(&cell), widths[c] - width + 2,
					       "");
				else if (printing)
					puts(vrx_buf_text(&cell));
			}
		}
	}
	vrx_buf_free(&cell);
}

void print_line(const char *label, const json_t *value)
{
	struct vrx_buf cell = { 0 };

	write_cell(&cell, value);
	printf("   %-20s %s\n", label, vrx_buf_text(&cell));
	vrx_buf_free(&cell);
}

void print_notice(void *unused, const char *message)
{
	(void)unused;
	fprintf(stderr, "vrx: note: %s\n", message);
}

void progress_show(struct progress *p, size_t done, size_t total)
{
	int64_t now = clock_steady();

	if (p->next != 0 && now < p->next)
		return;

	bool terminal = isatty(STDERR_FILENO);

	if (p->next != 0) {
		fprintf(stderr, total ? "%zu of %zu " : "%zu ", done, total);
		fprintf(stderr, "%s%c", p->unit, terminal ? '\r' : '\n');
		p->shown = terminal;
	}
	p->next = now + (p->next == 0 ? 1000000 : terminal ? 200000 : 3000000);
}

void progress_end(struct progress *p)
{
	if (p->shown)
		fputs("\033[K", stderr);
	p->shown = false;
}
