/* Certificates as XML, JSON and readable text. */
#ifndef VRX_FORMATS_H
#define VRX_FORMATS_H

#include <vrx/report.h>

#define VRX_CERTIFICATE_NAMESPACE "urn:vrx:certificate:1"

/*
 * Appends the `certificate` element, without an XML declaration. vrx_read_xml turns it back into
 * the same files, byte for byte. `report` may be NULL.
 */
VRX_MUST_USE bool vrx_write_xml(struct vrx_buf *out, const struct vrx_certificate *certificate,
                                const struct vrx_report *report, struct vrx_error *err);
VRX_MUST_USE bool vrx_write_json(struct vrx_buf *out, const struct vrx_certificate *certificate,
                                 const struct vrx_report *report, struct vrx_error *err);
VRX_MUST_USE bool vrx_write_text(struct vrx_buf *out, const struct vrx_certificate *certificate,
                                 const struct vrx_report *report, enum vrx_language language,
                                 struct vrx_error *err);

/* Appends the members "state", "verdict" and "findings" of a JSON object, or the last alone. */
void vrx_write_findings_json(struct vrx_buf *out, const struct vrx_report *report);
void vrx_write_verdict_json(struct vrx_buf *out, const struct vrx_report *report);

/* Appends one indented line for each finding. */
void vrx_write_findings_text(struct vrx_buf *out, const struct vrx_report *report);

enum vrx_document_kind {
	VRX_DOCUMENT_OTHER,
	VRX_DOCUMENT_XML,
	VRX_DOCUMENT_JSON,
};

/* Tells a saved file by its first sign, in any encoding that the readers take. */
enum vrx_document_kind vrx_document_kind(struct vrx_span saved);

/* These fill an empty card, and leave it empty on failure. An error names the line or the field. */
VRX_MUST_USE bool vrx_read_xml(struct vrx_card *card, struct vrx_span saved,
                               const struct vrx_encode_options *options, struct vrx_error *err);
VRX_MUST_USE bool vrx_read_json(struct vrx_card *card, struct vrx_span saved,
                                const struct vrx_encode_options *options, struct vrx_error *err);

/* Either of the two, or a single data file as binary, hexadecimal or base64. `name` may be NULL. */
VRX_MUST_USE bool vrx_read_card(struct vrx_card *card, struct vrx_span saved, const char *name,
                                const struct vrx_encode_options *options, struct vrx_error *err);

/* For callers that use Jansson: a saved document as its value, which the caller releases. */
struct json_t;
VRX_MUST_USE struct json_t *vrx_json_parse(struct vrx_span saved, const char *encoding,
                                           struct vrx_error *err);

/* Adds the files of an object such as {"D001": BASE64}. */
VRX_MUST_USE bool vrx_card_from_json(struct vrx_card *card, struct json_t *object,
                                     struct vrx_error *err);

/* Adds each member of an object with vrx_fields_add. */
VRX_MUST_USE bool vrx_fields_from_json(struct vrx_fields *fields, struct json_t *object,
                                       struct vrx_error *err);

#endif
