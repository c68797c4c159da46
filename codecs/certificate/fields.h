#ifndef CERTIFICATE_FIELDS_H
#define CERTIFICATE_FIELDS_H

#include <vrx/field.h>

/* Appends a row's text under the key of its `instance`. */
VRX_MUST_USE bool fields_push(struct vrx_fields *fields, const struct vrx_field *field,
                              unsigned instance, struct vrx_span text, struct vrx_error *err);

#endif
