/* What one row of a list says: which vehicle has gone, when, and under what plate. */
#ifndef REGISTER_CSV_NOTICE_H
#define REGISTER_CSV_NOTICE_H

#include "register/csv_vehicle.h"

/* Start it as { 0 }, and use it for row after row. At the end, free its vehicle. */
struct csv_notice {
	struct csv_vehicle vehicle;
	struct vrx_span new_plate; /* borrowed from the row; empty if it is not told */
	vrx_date withdrawn_on;
};

/* For a file that `is_list`. An error names the column. */
VRX_MUST_USE bool csv_notice_read(struct csv_file *csv, const struct row *row,
                                  struct csv_notice *notice, struct vrx_error *err);

#endif
