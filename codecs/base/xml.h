/* libxml2 made safe for hostile input. */
#ifndef BASE_XML_H
#define BASE_XML_H

#include <libxml/tree.h>

#include <vrx/bytes.h>

/* Parses UTF-8, whatever it declares. Refuses a DOCTYPE and too deep a nesting. */
VRX_MUST_USE xmlDoc *xml_parse(struct vrx_span utf8, struct vrx_error *err);

/* The same for a saved file in the encoding that it marks or declares, or else in `encoding`. */
VRX_MUST_USE xmlDoc *xml_parse_saved(struct vrx_span saved, const char *encoding,
                                     struct vrx_error *err);

static inline const char *xml_name(const xmlNode *element)
{
	return (const char *)element->name;
}

/* Whether the node is an element of this namespace and, unless `name` is NULL, of this name. */
bool xml_is(const xmlNode *node, const char *namespace, const char *name);

/* The value of an attribute that has no namespace, or NULL. It lives as long as the document. */
const char *xml_attribute(const xmlNode *element, const char *name);

/* Appends all the text directly inside an element, across any comments that split it. */
void xml_text(struct vrx_buf *out, const xmlNode *element);

#define XML_FOREACH(child, parent)                                                                 \
	for (xmlNode *child = xmlFirstElementChild(parent); child != NULL;                         \
	     child = xmlNextElementSibling(child))

#endif
