#include <limits.h>
#include <strings.h>

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>

#include <vrx/card.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "base/shortage.h"
#include "base/xml.h"

/* A tree takes some thirty times the memory of its text, and attributes take quadratic time. */
enum {
	MAX_NODES = 70000,
	MAX_ALL_ATTRIBUTES = 150000,
	MAX_ATTRIBUTES = 256,
};

struct guard {
	struct vrx_error *err;
	bool failed;
	int nodes, attributes;
};

static void refuse(xmlParserCtxt *parser, enum vrx_fault fault, struct vrx_span reason)
{
	struct guard *guard = parser->_private;

	if (!guard->failed)
		vrx_error_set(guard->err, fault, "line %d: %.*s", xmlSAX2GetLineNumber(parser),
		              VRX_SPAN_ARGS(reason));
	guard->failed = true;
}

static void stop(xmlParserCtxt *parser, enum vrx_fault fault, const char *reason)
{
	refuse(parser, fault, vrx_str(reason));
	xmlStopParser(parser);
}

static void on_doctype(void *parser, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
	(void)name, (void)public_id, (void)system_id;
	stop(parser, VRX_MALFORMED, "a DOCTYPE is not allowed");
}

static bool count_node(xmlParserCtxt *parser, int attributes)
{
	struct guard *guard = parser->_private;

	guard->attributes += attributes;
	if (++guard->nodes <= MAX_NODES && guard->attributes <= MAX_ALL_ATTRIBUTES)
		return true;
	stop(parser, VRX_TOO_LARGE, "the XML passes the limit of 70000 nodes or 150000 attributes");
	return false;
}

static void on_element(void *context, const xmlChar *name, const xmlChar *prefix,
                       const xmlChar *uri, int namespace_count, const xmlChar **namespaces,
                       int attribute_count, int defaulted, const xmlChar **attributes)
{
	xmlParserCtxt *parser = context;

	if (parser->nodeNr >= VRX_MAX_XML_DEPTH)
		stop(parser, VRX_TOO_LARGE, "the XML passes the depth limit of 64");
	else if (count_node(parser, attribute_count + namespace_count))
		xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces,
		                      attribute_count, defaulted, attributes);
}

static void on_comment(void *parser, const xmlChar *text)
{
	if (count_node(parser, 0))
		xmlSAX2Comment(parser, text);
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *data)
{
	if (count_node(parser, 0))
		xmlSAX2ProcessingInstruction(parser, target, data);
}

static void on_error(void *parser, xmlError *error)
{
	if (error->level >= XML_ERR_ERROR)
		refuse(parser, VRX_MALFORMED, vrx_span_trim(vrx_str(error->message)));
}

/*
 * libxml2 compares each attribute of a tag with every other before any callback can stop it, so
 * they are counted first: the quoted stretches between a '<' and the next '<' or unquoted '>'.
 */
static bool has_crowded_tag(struct vrx_span xml)
{
	size_t attributes = 0;
	bool in_tag = false;
	uint8_t quote = 0;

	if (xml.len < 16384)
		return false;
	for (size_t i = 0; i < xml.len && attributes <= MAX_ATTRIBUTES; i++) {
		uint8_t c = xml.ptr[i];

		if (c == '<' || (c == '>' && quote == 0)) {
			in_tag = c == '<';
			attributes = quote = 0;
		} else if (in_tag && quote == 0 && (c == '"' || c == '\'')) {
			quote = c;
			attributes++;
		} else if (c == quote) {
			quote = 0;
		}
	}
	return attributes > MAX_ATTRIBUTES;
}

static bool check_bytes(struct vrx_span utf8, struct vrx_error *err)
{
	if (utf8.len == 0)
		return vrx_fail(err, VRX_MALFORMED, "the document is empty");
	if (utf8.len > INT_MAX || memchr(utf8.ptr, 0, utf8.len) != NULL || !vrx_is_utf8(utf8))
		return vrx_fail(err, VRX_MALFORMED, "the document is not UTF-8 text");
	if (has_crowded_tag(utf8))
		return vrx_fail(err, VRX_TOO_LARGE, "a tag passes the limit of 256 attributes");
	return true;
}

static xmlDoc *parse(struct vrx_span utf8, struct vrx_error *err)
{
	struct guard guard = { .err = err };
	xmlParserCtxt *parser = xmlCreateMemoryParserCtxt((const char *)utf8.ptr, (int)utf8.len);

	if (parser == NULL) {
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	xmlCtxtUseOptions(parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOCDATA |
	                                  XML_PARSE_BIG_LINES | XML_PARSE_COMPACT);
	parser->_private = &guard;
	parser->sax->internalSubset = on_doctype;
	parser->sax->startElementNs = on_element;
	parser->sax->comment = on_comment;
	parser->sax->processingInstruction = on_instruction;
	parser->sax->serror = on_error;
	xmlParseDocument(parser);
	if (!parser->wellFormed || !parser->nsWellFormed || !xmlDocGetRootElement(parser->myDoc))
		refuse(parser, VRX_MALFORMED, vrx_str("the XML is not well-formed"));

	xmlDoc *doc = parser->myDoc;

	xmlFreeParserCtxt(parser);
	if (!guard.failed)
		return doc;
	xmlFreeDoc(doc);
	return NULL;
}

xmlDoc *xml_parse(struct vrx_span utf8, struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();
	xmlDoc *doc = check_bytes(utf8, err) ? parse(utf8, err) : NULL;

	if (shortage_check(watch, err))
		return doc;
	xmlFreeDoc(doc);
	return NULL;
}

/* The value of `encoding` in the XML declaration that `text` starts with; empty if it has none. */
static struct vrx_span declared_encoding(struct vrx_span text)
{
	struct vrx_span none = { 0 }, skipped;

	if (!vrx_span_skip(&text, "<?xml"))
		return none;
	while (!vrx_span_skip(&text, "encoding")) {
		if (!vrx_span_take(&text, 1, &skipped) || skipped.ptr[0] == '>')
			return none;
	}
	while (text.len > 0 && text.ptr[0] != '"' && text.ptr[0] != '\'')
		vrx_span_cut(&text, 1);
	if (!vrx_span_take(&text, 1, &skipped))
		return none;

	const uint8_t *end = memchr(text.ptr, skipped.ptr[0], text.len < 40 ? text.len : 40);

	return end ? (struct vrx_span){ text.ptr, (size_t)(end - text.ptr) } : none;
}

static bool decode_saved(struct vrx_buf *out, struct vrx_span saved, const char *encoding,
                         struct vrx_error *err)
{
	struct vrx_span declared = declared_encoding(vrx_span_trim(saved));
	char name[41];

	/* A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
	snprintf(name, sizeof(name), "%.*s", VRX_SPAN_ARGS(declared));
	if (encoding == NULL && declared.len > 0 && strncasecmp(name, "UTF-16", 6) != 0)
		encoding = name;
	return vrx_text_decode(out, saved, encoding, err);
}

xmlDoc *xml_parse_saved(struct vrx_span saved, const char *encoding, struct vrx_error *err)
{
	struct vrx_buf utf8 = { 0 };
	xmlDoc *doc = NULL;

	if (decode_saved(&utf8, saved, encoding, err))
		doc = xml_parse(vrx_span_trim(vrx_buf_span(&utf8)), err);
	vrx_buf_free(&utf8);
	return doc;
}

bool vrx_xml_to_utf8(struct vrx_buf *out, struct vrx_span saved, const char *encoding,
                     struct vrx_error *err)
{
	struct vrx_buf utf8 = { 0 };
	xmlDoc *doc = NULL;

	if (decode_saved(&utf8, saved, encoding, err))
		doc = xml_parse(vrx_span_trim(vrx_buf_span(&utf8)), err);
	if (doc != NULL) {
		struct vrx_span rest = vrx_buf_span(&utf8);

		while (rest.len > 0 && ascii_is_space(rest.ptr[0]))
			vrx_span_cut(&rest, 1);

		struct vrx_span declared = declared_encoding(rest);

		if (declared.len > 0 && !vrx_text_alike(declared, vrx_str("UTF-8"))) {
			vrx_buf_add(out, vrx_span_cut(&rest, (size_t)(declared.ptr - rest.ptr)));
			vrx_buf_puts(out, "UTF-8");
			vrx_span_cut(&rest, declared.len);
		}
		vrx_buf_add(out, rest);
	}
	xmlFreeDoc(doc);
	vrx_buf_free(&utf8);
	return doc != NULL && vrx_buf_check(out, err);
}

bool xml_is(const xmlNode *node, const char *namespace, const char *name)
{
	return node != NULL && node->type == XML_ELEMENT_NODE && node->ns != NULL &&
	       (name == NULL || strcmp(xml_name(node), name) == 0) &&
	       strcmp((const char *)node->ns->href, namespace) == 0;
}

/* Without a DOCTYPE there are no entities, so an attribute has one text node at most. */
const char *xml_attribute(const xmlNode *element, const char *name)
{
	for (const xmlAttr *a = element->properties; a != NULL; a = a->next) {
		if (a->ns == NULL && strcmp((const char *)a->name, name) == 0)
			return a->children ? (const char *)a->children->content : "";
	}
	return NULL;
}

void xml_text(struct vrx_buf *out, const xmlNode *element)
{
	for (const xmlNode *child = element->children; child != NULL; child = child->next) {
		if (child->type == XML_TEXT_NODE)
			vrx_buf_puts(out, (const char *)child->content);
	}
}
