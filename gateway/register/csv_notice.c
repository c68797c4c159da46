#include "register/csv_notice.h"

#include "register/csv_damage.h"
#include "register/csv_dates.h"

static bool read_new_plate(const struct heading *h, struct vrx_span text, struct vrx_span *plate,
                           struct vrx_error *err)
{
	*plate = vrx_field_has_value(h->field, text) ? text : vrx_str("");
	return cell_check_digits(text, err);
}

/* The periods of Article 5(2) run from this day, so a month or a year will not do. */
static bool read_day(struct csv_file *csv, const struct heading *h, size_t line,
                     struct vrx_span text, vrx_date *day, struct vrx_error *err)
{
	struct vrx_date_text room;

	if (text.len > 0 && !date_cell_read(csv, h, line, &text, &room, err))
		return false;
	if (text.len == 0)
		return vrx_fail(err, VRX_MALFORMED, "the date is missing");
	*day = vrx_date_parse(text);
	if (*day == 0)
		return vrx_fail(err, VRX_MALFORMED, "the date %.*s has no day",
		                VRX_SPAN_ARGS(text));
	return *day <= csv->today ||
	       vrx_fail(err, VRX_MALFORMED, "%.*s is in the future", VRX_SPAN_ARGS(text));
}

bool csv_notice_read(struct csv_file *csv, const struct row *row, struct csv_notice *notice,
                     struct vrx_error *err)
{
	if (!csv_vehicle_read(csv, row, &notice->vehicle, err))
		return false;
	for (size_t i = 0; i < csv->named; i++) {
		const struct heading *h = &csv->headings[i];
		bool ok = true;

		if (h->kind == COLUMN_NEW_PLATE)
			ok = read_new_plate(h, row->cells[i], &notice->new_plate, err);
		else if (h->kind == COLUMN_WITHDRAWN_ON)
			ok = read_day(csv, h, row->line, row->cells[i], &notice->withdrawn_on, err);
		if (!ok)
			return vrx_fail_in(err, "%s", h->text);
	}
	return true;
}
