#include "register/csv_dates.h"

enum {
	FIRST_MOTOR_CAR = 18850101,
	A_YEAR = 10000,
};

bool is_date_column(const struct heading *h)
{
	return (h->kind == COLUMN_FIELD || h->kind == COLUMN_WITHDRAWN_ON) &&
	       (h->field->type == VRX_DATE || h->field->type == VRX_PERIOD);
}

/* A registration lies in the past, and the end of a validity some way ahead. */
static struct vrx_date_reading read_date(const struct csv_file *csv, const struct heading *h,
                                         struct vrx_span text)
{
	return vrx_date_read(text, csv->today + (h->field->type == VRX_PERIOD ? 500000 : 0));
}

static enum onward look_for_order(void *context, const struct row *row, struct vrx_error *err)
{
	struct csv_file *csv = context;

	(void)err;
	for (size_t i = 0; row->line > csv->header_line && i < row->count && i < csv->count; i++) {
		if (!is_date_column(&csv->headings[i]) ||
		    !vrx_field_has_value(csv->headings[i].field, row->cells[i]))
			continue;

		struct vrx_date_reading r = read_date(csv, &csv->headings[i], row->cells[i]);

		if ((r.day_first == 0) != (r.month_first == 0)) {
			csv->order = r.day_first ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
			csv->order_line = row->line;
			return ENOUGH;
		}
	}
	return GO_ON;
}

/* How many digits a number has before any fraction; 0 for any other text. */
static size_t whole_digits(struct vrx_span text)
{
	size_t digits = 0;

	for (size_t i = 0; i < text.len; i++) {
		if (digits == 0 && (text.ptr[i] == '.' || text.ptr[i] == ','))
			digits = i;
		else if (text.ptr[i] < '0' || text.ptr[i] > '9')
			return 0;
	}
	return digits > 0 ? digits : text.len;
}

/* Spreadsheets count days from 1900 or from 1904, and the file does not say which. */
#define DAY_NUMBER                                                                                 \
	"\"%.*s\" looks like a spreadsheet's day number (serial date); format the column as dates"

/* What has no day: a year, a month, the free text of a period, or a fault. */
static bool read_other(struct csv_file *csv, const struct heading *h, size_t line,
                       struct vrx_span *text, struct vrx_date_text *room, struct vrx_error *err)
{
	size_t digits = whole_digits(*text);

	if (h->field->type == VRX_PERIOD) {
		if (digits == 5)
			csv_file_remark(csv, REMARK_DAY_NUMBER, line, "%s: " DAY_NUMBER, h->key,
			                VRX_SPAN_ARGS(*text));
		return true;
	}
	if (digits == 5)
		return vrx_fail(err, VRX_MALFORMED, DAY_NUMBER, VRX_SPAN_ARGS(*text));
	if (digits == 7)
		return vrx_fail(
			err, VRX_MALFORMED,
			"\"%.*s\" is not a date; if a spreadsheet has dropped a leading zero, format the column as text",
			VRX_SPAN_ARGS(*text));
	return vrx_field_tidy(h->field, text, room, err);
}

/* One date such as 31/01/2020, anywhere in the file, settles the order for all. */
static bool settle_date(struct csv_file *csv, const struct heading *h, size_t line,
                        struct vrx_span *text, struct vrx_date_text *room, struct vrx_error *err)
{
	struct vrx_date_reading r = read_date(csv, h, *text);

	if (r.day_first == 0 && r.month_first == 0)
		return read_other(csv, h, line, text, room, err);
	if (r.day_first != r.month_first && csv->order == ORDER_UNKNOWN && !csv->order_sought) {
		csv->order_sought = true;
		if (!sheet_read(&csv->sheet, look_for_order, csv, err))
			return false;
	}
	if (r.day_first != r.month_first && csv->order == ORDER_UNKNOWN)
		return vrx_fail(
			err, VRX_MALFORMED,
			"day and month cannot be told apart in \"%.*s\"; give --date-order dmy or --date-order mdy",
			VRX_SPAN_ARGS(*text));

	vrx_date date = csv->order == ORDER_MONTH_FIRST ? r.month_first : r.day_first;

	if (date == 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "\"%.*s\" is not a date with the %s first, as %s has it",
		                VRX_SPAN_ARGS(*text),
		                csv->order == ORDER_MONTH_FIRST ? "month" : "day",
		                csv->order_line ? "another row" : "--date-order");
	if (r.short_year && csv->short_year_line == 0)
		csv->short_year_line = line;
	*room = vrx_date_format(date);
	*text = vrx_str(room->text);
	return true;
}

/* ISO 8601 compares as text, whatever its precision. */
static bool is_likely(const struct csv_file *csv, const struct heading *h, struct vrx_span text)
{
	if (h->field->type == VRX_PERIOD)
		return vrx_date_parse(text) == 0 || vrx_date_parse(text) >= FIRST_MOTOR_CAR;
	return memcmp(text.ptr, vrx_date_format(FIRST_MOTOR_CAR).text, strlen("YYYY")) >= 0 &&
	       memcmp(text.ptr, vrx_date_format(csv->today + A_YEAR).text, text.len) <= 0;
}

bool date_cell_read(struct csv_file *csv, const struct heading *h, size_t line,
                    struct vrx_span *text, struct vrx_date_text *room, struct vrx_error *err)
{
	vrx_date plain = vrx_date_parse(*text);

	if (plain > 19000101 && plain <= csv->today)
		return true;
	if (!vrx_field_has_value(h->field, *text))
		return vrx_field_tidy(h->field, text, room, err);
	if (!settle_date(csv, h, line, text, room, err))
		return false;
	if (!is_likely(csv, h, *text))
		csv_file_remark(csv, REMARK_UNLIKELY_DATE, line,
		                "%s: the date %.*s is kept, but its year cannot be right", h->key,
		                VRX_SPAN_ARGS(*text));
	return true;
}
