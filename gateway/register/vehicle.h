/* A vehicle of the national register, read from its row. */
#ifndef REGISTER_VEHICLE_H
#define REGISTER_VEHICLE_H

#include <vrx/certificate.h>

#include "register/signals.h"
#include "runtime/list.h"

/* What a register says to a question of yes or no. */
enum knowledge {
	UNKNOWN,
	KNOWN_NO,
	KNOWN_YES,
	KNOWLEDGE_COUNT,
};

/* true, false or null. */
json_t *json_of_knowledge(enum knowledge knowledge);

/* It owns nothing. */
struct vehicle_row {
	const char *id;
	int64_t version;
	json_t *fields;  /* as issued */
	json_t *updates; /* [{number, date, fields}], or NULL */
	struct signals signals;
	enum knowledge part2_issued;
	json_t *exported; /* {to, case, on} if a notice has marked it */
	bool has_card, has_national_data;

	/* NULL unless they were asked for. */
	json_t *card;
	const char *national_data;
};
LIST_OF(vehicle_row);

struct vehicle {
	struct vrx_contents contents; /* any C.5-C.8 among its fields count as a first update */
	struct vrx_fields current;
};

/* Call vehicle_free afterwards, also on failure. */
VRX_MUST_USE bool vehicle_read(struct vehicle *vehicle, const struct vehicle_row *row,
                               struct vrx_error *err);
void vehicle_free(struct vehicle *vehicle);

/* With `exported` if a notice has marked it. */
struct signals vehicle_signals(const struct vehicle_row *row);

/* The fields as issued and the updates' last word, in one object. */
json_t *vehicle_flat(const struct vehicle *vehicle);

/* The vehicle as the API shows it. */
json_t *vehicle_view(const struct vehicle_row *row);

#endif
