/* Signing and opening messages: the schema, the signature and the body together. */
#include <stdlib.h>

#include <libxml/xmlschemas.h>

#include "base/shortage.h"
#include "embedded_schema.h"
#include "message/body.h"
#include "message/xmldsig.h"

struct vrx_protocol {
	xmlSchema *schema;
	xmlSchemaValidCtxt *validator;
	struct vrx_error complaint; /* the validator's first */
};

static void on_invalid(void *context, xmlError *error)
{
	struct vrx_error *complaint = &((struct vrx_protocol *)context)->complaint;

	if (complaint->fault == 0)
		vrx_error_set(complaint, VRX_MALFORMED, "line %d: not valid by exchange.xsd: %.*s",
		              error->line, VRX_SPAN_ARGS(vrx_span_trim(vrx_str(error->message))));
}

static bool not_set_up(struct vrx_error *err)
{
	return vrx_fail(err, VRX_INTERNAL, "libxml2 or xmlsec could not be set up");
}

struct vrx_protocol *vrx_protocol_new(struct vrx_error *err)
{
	struct vrx_protocol *protocol = xmldsig_start() ? calloc(1, sizeof(*protocol)) : NULL;
	struct shortage_watch watch = shortage_watch();
	xmlSchemaParserCtxt *parser = xmlSchemaNewMemParserCtxt(
		(const char *)embedded_schema[0].bytes, (int)embedded_schema[0].size);

	if (protocol != NULL && parser != NULL)
		protocol->schema = xmlSchemaParse(parser);
	xmlSchemaFreeParserCtxt(parser);
	if (protocol != NULL && protocol->schema != NULL)
		protocol->validator = xmlSchemaNewValidCtxt(protocol->schema);
	if (!shortage_check(watch, err) || protocol == NULL || protocol->validator == NULL) {
		vrx_protocol_free(protocol);
		not_set_up(err);
		return NULL;
	}
	xmlSchemaSetValidStructuredErrors(protocol->validator, on_invalid, protocol);
	return protocol;
}

void vrx_protocol_free(struct vrx_protocol *protocol)
{
	if (protocol == NULL)
		return;
	xmlSchemaFreeValidCtxt(protocol->validator);
	xmlSchemaFree(protocol->schema);
	free(protocol);
}

static bool validate(struct vrx_protocol *protocol, xmlDoc *doc, struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();

	protocol->complaint.fault = 0;

	bool valid = xmlSchemaValidateDoc(protocol->validator, doc) == 0;

	if (!shortage_check(watch, err))
		return false;
	if (valid)
		return true;
	if (protocol->complaint.fault == 0)
		return vrx_no_memory(err);
	*err = protocol->complaint;
	return false;
}

static bool dump(xmlDoc *doc, struct vrx_buf *out, struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();
	xmlChar *text = NULL;
	int len = 0;

	xmlDocDumpMemoryEnc(doc, &text, &len, "UTF-8");

	bool ok = shortage_check(watch, err) && (len > 0 || vrx_no_memory(err));

	if (ok)
		vrx_buf_add(out, (struct vrx_span){ text, (size_t)len });
	xmlFree(text);
	return ok && vrx_buf_check(out, err);
}

static bool describe_signature(struct vrx_message *message, xmlDoc *doc, const struct vrx_key *key,
                               struct vrx_error *err)
{
	snprintf(message->signer, sizeof(message->signer), "%s", vrx_key_fingerprint(key));
	return xmldsig_digest(doc, message->digest, err);
}

bool vrx_message_sign(struct vrx_protocol *protocol, struct vrx_message *message,
                      const struct vrx_key *key, struct vrx_buf *out, struct vrx_error *err)
{
	struct vrx_buf text = { 0 };
	xmlDoc *doc = NULL;

	if (body_write(&text, message, err)) {
		xmldsig_template(&text, key);
		vrx_buf_puts(&text, "\n</message>");
		doc = vrx_buf_check(&text, err) ? xml_parse(vrx_buf_span(&text), err) : NULL;
	}

	bool ok = doc != NULL && validate(protocol, doc, err) && xmldsig_sign(doc, key, err) &&
	          describe_signature(message, doc, key, err) && dump(doc, out, err);

	xmlFreeDoc(doc);
	vrx_buf_free(&text);
	return ok;
}

static bool replace_signature(xmlDoc *doc, const struct vrx_key *key, struct vrx_error *err)
{
	xmlNode *root = xmlDocGetRootElement(doc), *old = xmlLastElementChild(root), *fresh = NULL;
	struct shortage_watch watch = shortage_watch();
	struct vrx_buf text = { 0 };

	xmldsig_template(&text, key);

	xmlDoc *template = xml_parse(vrx_buf_span(&text), err);

	if (template != NULL && old != NULL)
		fresh = xmlDocCopyNode(xmlDocGetRootElement(template), doc, 1);
	if (fresh != NULL)
		xmlFreeNode(xmlReplaceNode(old, fresh));
	xmlFreeDoc(template);
	vrx_buf_free(&text);
	return shortage_check(watch, err) &&
	       (fresh != NULL ||
	        vrx_fail(err, VRX_MALFORMED, "the message has no signature to replace"));
}

bool vrx_message_sign_again(struct vrx_span xml, const struct vrx_key *key, struct vrx_buf *out,
                            struct vrx_error *err)
{
	if (!xmldsig_start())
		return not_set_up(err);

	xmlDoc *doc = xml_parse(xml, err);
	bool ok = doc != NULL && replace_signature(doc, key, err) && xmldsig_sign(doc, key, err) &&
	          dump(doc, out, err);

	xmlFreeDoc(doc);
	return ok;
}

bool vrx_message_open(struct vrx_protocol *protocol, struct vrx_span xml,
                      struct vrx_key *const *keys, size_t key_count, struct vrx_message *message,
                      struct vrx_error *err)
{
	xmlDoc *doc = xml_parse(xml, err);

	*message = (struct vrx_message){ 0 };

	const struct vrx_key *key = doc != NULL && validate(protocol, doc, err)
	                                    ? xmldsig_verify(doc, keys, key_count, err)
	                                    : NULL;
	bool ok = key != NULL && describe_signature(message, doc, key, err) &&
	          body_read(message, xmlDocGetRootElement(doc), err);

	xmlFreeDoc(doc);
	return ok;
}

/* The element after the header, if it is a status response. */
static xmlNode *status_response_in(xmlDoc *doc)
{
	xmlNode *body = xmlNextElementSibling(xmlFirstElementChild(xmlDocGetRootElement(doc)));

	return xml_is(body, VRX_EXCHANGE_NAMESPACE, vrx_message_type_name(VRX_STATUS_RESPONSE))
	               ? body
	               : NULL;
}

static void drop_signals(xmlNode *response)
{
	XML_FOREACH (vehicle, response) {
		for (xmlNode *child = xmlFirstElementChild(vehicle), *next; child; child = next) {
			next = xmlNextElementSibling(child);
			if (xml_is(child, VRX_EXCHANGE_NAMESPACE, "signal") &&
			    xmlFirstElementChild(child) == NULL) {
				xmlUnlinkNode(child);
				xmlFreeNode(child);
			}
		}
	}
}

bool vrx_message_salvage(struct vrx_protocol *protocol, struct vrx_span xml,
                         struct vrx_key *const *keys, size_t key_count, struct vrx_message *message,
                         struct vrx_error *flaw, struct vrx_error *err)
{
	xmlDoc *doc = xml_parse(xml, err);
	xmlNode *response = doc ? status_response_in(doc) : NULL;

	*message = (struct vrx_message){ 0 };
	*flaw = (struct vrx_error){ 0 };
	if (doc != NULL && response == NULL)
		vrx_error_set(err, VRX_MALFORMED, "the message is no status response");

	const struct vrx_key *key = response ? xmldsig_verify(doc, keys, key_count, err) : NULL;
	bool ok = key != NULL && describe_signature(message, doc, key, err) &&
	          body_read(message, xmlDocGetRootElement(doc), err);

	if (ok) {
		drop_signals(response);
		ok = validate(protocol, doc, flaw) || flaw->fault != VRX_INTERNAL ||
		     vrx_no_memory(err);
	}
	xmlFreeDoc(doc);
	return ok;
}
