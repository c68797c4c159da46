/* A register or a list as CSV. Whatever is taken for a vehicle must be sound JSON with a VIN. */
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "register/csv_notice.h"
#include "runtime/json.h"

static enum onward take_row(void *csv, const struct row *row, struct vrx_error *err)
{
	struct csv_vehicle vehicle = { 0 };

	if (csv_file_is_data(csv, row) && csv_vehicle_read(csv, row, &vehicle, err)) {
		json_t *fields =
			json_loads(vrx_buf_text(&vehicle.fields), JSON_REJECT_DUPLICATES, NULL);

		require(json_text(fields, "E") != NULL && vehicle.id.len > 0);
		json_decref(fields);
	}
	csv_vehicle_free(&vehicle);
	return GO_ON;
}

static enum onward take_notice(void *csv, const struct row *row, struct vrx_error *err)
{
	struct csv_notice notice = { 0 };

	if (csv_file_is_data(csv, row) && csv_notice_read(csv, row, &notice, err))
		require(notice.withdrawn_on != 0 && notice.vehicle.vin_key.len > 0);
	csv_vehicle_free(&notice.vehicle);
	return GO_ON;
}

static void read_as(bool is_list, const uint8_t *data, size_t size)
{
	struct csv_file csv = { .sheet.fd = memfd_create("sheet", 0),
		                .today = 20260101,
		                .is_list = is_list };
	struct vrx_error err;

	require(write(csv.sheet.fd, data, size) == (ssize_t)size);
	if (sheet_detect_encoding(&csv.sheet, NULL, "windows-1252", &err) &&
	    csv_file_open(&csv, &err) &&
	    !sheet_read(&csv.sheet, is_list ? take_notice : take_row, &csv, &err))
		require(strstr(err.message, "line ") != NULL);
	csv_file_free(&csv);
	close(csv.sheet.fd);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_as(false, data, size);
	read_as(true, data, size);
	return 0;
}
