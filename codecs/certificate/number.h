#ifndef CERTIFICATE_NUMBER_H
#define CERTIFICATE_NUMBER_H

#include <vrx/field.h>

/* What a text can mean, in millionths of the row's unit. The two differ where "1.395" can be both.
 */
struct number {
	int64_t as_fraction, as_thousands;
};

/* Whether the text is one number in a known unit. */
VRX_MUST_USE bool number_read(const struct vrx_field *field, struct vrx_span text,
                              struct number *number);

#endif
