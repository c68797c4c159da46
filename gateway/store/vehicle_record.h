/* A vehicle's columns. For this folder alone. */
#ifndef STORE_VEHICLE_RECORD_H
#define STORE_VEHICLE_RECORD_H

#include "register/vehicle.h"
#include "store/record.h"

/* clang-format off */

/* A mark that was made while the register was live counts in a copy too. */
#define EXPORT_MARK \
	"coalesce(exported, (SELECT mark FROM export_marks m (marked, mark) WHERE marked = id))"

#define VEHICLE_ROW(FIRST, AND, AS, T) \
	FIRST(T, id, TEXT) \
	AND(T, version, NUMBER) \
	AND(T, fields, JSON) \
	AND(T, updates, JSON) \
	AND(T, signals, SIGNALS) \
	AND(T, part2_issued, KNOWLEDGE) \
	AS(T, exported, JSON, EXPORT_MARK) \
	AS(T, has_card, FLAG, "card IS NOT NULL") \
	AS(T, has_national_data, FLAG, "national_data IS NOT NULL") \
	AS(T, card, JSON, "CASE WHEN with_card THEN card END") \
	AS(T, national_data, TEXT_OR_NULL, "CASE WHEN with_data THEN national_data END")
RECORD(vehicle_row, VEHICLE_ROW);

/* Stands in the FROM of each query for a vehicle, and says which of its large columns are wanted. */
#define WANTING(card, national_data) \
	" (SELECT " card "::boolean AS with_card, " national_data "::boolean AS with_data) wanted"

/* clang-format on */

#endif
