/* What one row of a CSV file says of a vehicle. */
#ifndef REGISTER_CSV_VEHICLE_H
#define REGISTER_CSV_VEHICLE_H

#include "register/csv_file.h"
#include "register/signals.h"

/* Start it as { 0 }, and use it for row after row. */
struct csv_vehicle {
	struct vrx_buf id, vin_key, plate_key, document_key;
	struct vrx_buf fields; /* a JSON object */
	struct signals signals;
	int part2_issued; /* -1 if not told */
};

/* An error names the column. */
VRX_MUST_USE bool csv_vehicle_read(struct csv_file *csv, const struct row *row,
                                   struct csv_vehicle *vehicle, struct vrx_error *err);
void csv_vehicle_free(struct csv_vehicle *vehicle);

#endif
