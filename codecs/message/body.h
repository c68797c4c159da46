/* A message between its struct and its XML, leaving the signature aside. */
#ifndef MESSAGE_BODY_H
#define MESSAGE_BODY_H

#include <vrx/message.h>

#include "base/xml.h"

/* Appends all of the document but the signature and the root's end tag. */
VRX_MUST_USE bool body_write(struct vrx_buf *out, const struct vrx_message *message,
                             struct vrx_error *err);

/* The document must be valid by the schema. */
VRX_MUST_USE bool body_read(struct vrx_message *message, xmlNode *root, struct vrx_error *err);

#endif
