#include "api/csv_answer.h"

#include "register/csv_cell.h"

/* The header for a NULL row. */
static void write_row(struct vrx_buf *out, const char *columns, const json_t *row)
{
	for (size_t column = 0; *columns != '\0'; column++) {
		struct vrx_span name = { (const uint8_t *)columns, strcspn(columns, " ") };
		const json_t *value = json_object_getn(row, columns, name.len);
		char number[32] = "";

		out->failed |=
			row != NULL && value == NULL; /* a misspelt column is not an empty one */
		if (json_is_number(value))
			snprintf(number, sizeof(number), "%.15g", json_number_value(value));
		cell_write(out, column,
		           row == NULL             ? name
		           : json_is_string(value) ? json_span(value)
		                                   : vrx_str(number));
		columns += name.len + (columns[name.len] == ' ');
	}
	vrx_buf_puts(out, "\r\n");
}

void csv_answer_header(struct vrx_buf *out, const char *columns)
{
	write_row(out, columns, NULL);
}

void csv_answer_rows(struct vrx_buf *out, const char *columns, const json_t *rows)
{
	for (size_t i = 0; i < json_array_size(rows); i++)
		write_row(out, columns, json_array_get(rows, i));
}
