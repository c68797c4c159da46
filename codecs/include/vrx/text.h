/* Text as people save it, compare it and print it. Text inside libvrx is UTF-8. */
#ifndef VRX_TEXT_H
#define VRX_TEXT_H

#include <vrx/bytes.h>

bool vrx_is_utf8(struct vrx_span text);

/*
 * The encoding that a byte-order mark or the zero bytes of UTF-16 give away, or NULL. A mark is
 * dropped from *bytes.
 */
const char *vrx_text_sniff(struct vrx_span *bytes);

/*
 * Appends a saved file as UTF-8. What vrx_text_sniff finds wins; otherwise the file is in
 * `encoding`, an iconv name, or in UTF-8 if that is NULL. An error names the line.
 */
VRX_MUST_USE bool vrx_text_decode(struct vrx_buf *out, struct vrx_span bytes, const char *encoding,
                                  struct vrx_error *err);

/* Appends the letters and digits alone, in capitals and without accents, for comparing. */
void vrx_text_fold(struct vrx_buf *out, struct vrx_span text);

/* Whether two texts fold to the same. */
bool vrx_text_alike(struct vrx_span a, struct vrx_span b);

/* Appends text for a terminal: control characters become visible signs. */
void vrx_text_printable(struct vrx_buf *out, struct vrx_span text);

/* Appends a JSON string with its quotes. */
void vrx_json_string(struct vrx_buf *out, struct vrx_span text);

/* Whether XML 1.0 can carry the text. */
bool vrx_xml_can_carry(struct vrx_span text);

/* Appends element content or an attribute value. The text must pass vrx_xml_can_carry. */
void vrx_xml_escape(struct vrx_buf *out, struct vrx_span text);

/*
 * Appends any saved XML document as UTF-8, with a declaration to match, once it has proved
 * well-formed, free of a DOCTYPE and within the depth limit.
 */
VRX_MUST_USE bool vrx_xml_to_utf8(struct vrx_buf *out, struct vrx_span saved, const char *encoding,
                                  struct vrx_error *err);

typedef bool vrx_ini_setting(void *context, const char *section, const char *name,
                             const char *value, struct vrx_error *err);

/*
 * Reads a saved INI file and calls `setting` for each, with section and name in lower case and the
 * value without any quotes round it. Stops at the first failure, whose line the error names.
 */
VRX_MUST_USE bool vrx_ini_read(struct vrx_span saved, vrx_ini_setting *setting, void *context,
                               struct vrx_error *err);

/* The place of `name` in a list of `count` names, or -1. NULL entries and a NULL name miss. */
int vrx_name_index(const char *const *names, size_t count, const char *name);
#define VRX_NAME_INDEX(names, name) vrx_name_index(names, VRX_COUNT(names), name)

#endif
