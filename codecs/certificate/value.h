/* The value of one data object, between its bytes and its text. */
#ifndef CERTIFICATE_VALUE_H
#define CERTIFICATE_VALUE_H

#include "certificate/model.h"

/* How a text stands for bytes. The names are those of the XML attribute `form`. */
enum form {
	FORM_PLAIN,    /* whichever of the others is usual for the type */
	FORM_TEXT,     /* letter by letter */
	FORM_DATE,     /* YYYY-MM-DD for YYYYMMDD */
	FORM_BINARY,   /* a flag as one byte */
	FORM_DIGIT,    /* a flag as one ASCII digit */
	FORM_DIGITS,   /* a flag as two */
	FORM_HEX,      /* byte by byte */
	FORM_XML,      /* UTF-8, line ends and all */
	FORM_PICTURES, /* text with Unicode's Control Pictures for control bytes */
	FORM_COUNT,
};

extern const char *const form_names[FORM_COUNT];

struct reading {
	enum form form;
	bool lossy; /* some byte means nothing in the node's encoding */
};

/* Appends a primitive node's text, and says how that text stands for the bytes. */
struct reading value_read(struct vrx_buf *text, const struct node *node);

/* What FORM_PLAIN means for this text. Objects outside the table have the type VRX_BYTES. */
enum form value_plain_form(enum vrx_type type, struct vrx_span text);

/* Appends the bytes for a text in any form but FORM_TEXT and FORM_PICTURES. */
VRX_MUST_USE bool value_write(struct vrx_buf *out, enum vrx_type type, enum form form,
                              struct vrx_span text, struct vrx_error *err);

/* What the bytes of a 9F37 declare; Latin-1 if they make no sense. */
enum charset value_charset(struct vrx_span bytes);

#endif
