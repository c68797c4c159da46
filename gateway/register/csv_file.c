#include "register/csv_file.h"

#include <stdarg.h>
#include <stdio.h>

#include "runtime/files.h"
#include "runtime/system.h"

bool csv_file_begin(struct csv_file *csv, const char *encoding, const struct vrx_state *state,
                    note_handler *note, void *context, struct vrx_error *err)
{
	csv->today = clock_today();
	if (!sheet_detect_encoding(&csv->sheet, encoding, state->code_page, err) ||
	    !csv_file_open(csv, err))
		return false;
	if (csv->sheet.encoding == state->code_page)
		note(context,
		     path_of("the file is not UTF-8, and is read as %s; --encoding names another",
		             state->code_page)
		             .text);
	for (size_t i = 0; i < csv->count; i++) {
		struct vrx_error name;

		vrx_error_set(&name, VRX_MALFORMED, "%.60s", csv->headings[i].text);
		if (csv->headings[i].kind == COLUMN_IGNORED && name.message[0] != '\0')
			note(context,
			     path_of("the column \"%s\" is %s, and is left out", name.message,
			             csv->is_list ? "not one that a list has"
			                          : "no code that vrx knows")
			             .text);
	}
	return true;
}

void csv_file_remark(struct csv_file *csv, enum remark_kind kind, size_t line, const char *format,
                     ...)
{
	struct remark *remark = &csv->remarks[kind];
	char text[sizeof(remark->first.message)];
	va_list arguments;

	if (remark->count++ > 0)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	vrx_error_set(&remark->first, VRX_MALFORMED, "line %zu: %s", line, text);
}

void csv_file_tell_remarks(const struct csv_file *csv, note_handler *note, void *context)
{
	if (csv->order_line != 0)
		note(context,
		     path_of("dates are read with the %s first, as line %zu has it",
		             csv->order == ORDER_DAY_FIRST ? "day" : "month", csv->order_line)
		             .text);
	if (csv->short_year_line != 0)
		note(context,
		     path_of("years of two digits, as in line %zu, are taken to be within the last hundred",
		             csv->short_year_line)
		             .text);
	for (const struct remark *r = csv->remarks; r < csv->remarks + REMARK_KINDS; r++) {
		if (r->count == 1)
			note(context, r->first.message);
		else if (r->count > 1)
			note(context,
			     path_of("%s (and %zu more like it)", r->first.message, r->count - 1)
			             .text);
	}
}
