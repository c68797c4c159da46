/* Fields of the directive that stand in a further file, or in the other one of files A and B. */
#ifndef CERTIFICATE_MISPLACED_FIELDS_H
#define CERTIFICATE_MISPLACED_FIELDS_H

#include "certificate/model.h"

/*
 * Gives `stray` to each such object, once national_describe has run. They stay outside the table,
 * so they are shown by name but never enter a certificate's fields, its checks or a comparison.
 */
VRX_MUST_USE bool stray_describe(struct vrx_certificate *certificate, struct vrx_error *err);

#endif
