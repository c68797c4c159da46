/* A register as CSV. Whatever is taken for a vehicle must be sound JSON with a VIN. */
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "rules/listing.h"
#include "runtime/json.h"

static enum onward take_row(void *listing, const struct row *row, struct vrx_error *err)
{
	struct listed vehicle = { 0 };

	if (listing_is_data(listing, row) && listing_read(listing, row, &vehicle, err)) {
		json_t *fields =
			json_loads(vrx_buf_text(&vehicle.fields), JSON_REJECT_DUPLICATES, NULL);

		require(json_text(fields, "E") != NULL && vehicle.id.len > 0);
		json_decref(fields);
	}
	listed_free(&vehicle);
	return GO_ON;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct listing listing = { .sheet.fd = memfd_create("sheet", 0), .today = 20260101 };
	struct vrx_error err;

	require(write(listing.sheet.fd, data, size) == (ssize_t)size);
	if (sheet_detect_encoding(&listing.sheet, NULL, "windows-1252", &err) &&
	    listing_open(&listing, &err) && !sheet_read(&listing.sheet, take_row, &listing, &err))
		require(strstr(err.message, "line ") != NULL);
	listing_free(&listing);
	close(listing.sheet.fd);
	return 0;
}
