/* Whether a certificate and a record, or two of either, are about the same vehicle. */
#ifndef REGISTER_IDENTITY_H
#define REGISTER_IDENTITY_H

#include <vrx/identifier.h>
#include <vrx/message.h>

/* What is not known is NULL. */
struct identity {
	const char *vin, *plate, *document, *make;
};

struct identity identity_of_status(const struct vrx_vehicle_status *vehicle);

/* The text of a field in a list, or NULL. */
const char *item_text(const struct vrx_items *fields, const char *key);

enum vrx_likeness identifiers_compare(enum vrx_identifier kind, const char *a, const char *b);

/* The better a vehicle fits the certificate, the higher. It is never negative. */
int identity_rank(const struct identity *certificate, const struct identity *vehicle);

/* Whether plate, document number or make says otherwise, and neither of the first two agrees. */
bool identity_contradicts(const struct identity *certificate, const struct identity *vehicle);

/* Whether it is too short for a VIN, and so no more than a maker's own count. */
bool is_chassis_number(const char *vin);

/* Whether they share a VIN. Makers each counted chassis from 1, so two makes never share one. */
bool are_twins(const struct identity *a, const struct identity *b);

/* For two that share a VIN. */
bool is_same_certificate(const struct identity *a, const struct identity *b);

#endif
