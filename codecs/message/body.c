#include <vrx/text.h>

#include "base/shortage.h"
#include "message/body.h"

static const char *const type_names[VRX_MESSAGE_TYPE_COUNT] = {
	[VRX_PING] = "ping",
	[VRX_STATUS_REQUEST] = "status-request",
	[VRX_CONFIRMATION_REQUEST] = "confirmation-request",
	[VRX_WITHDRAWAL_NOTICE] = "withdrawal-notice",
	[VRX_REJECTION_NOTICE] = "rejection-notice",
	[VRX_RETURN_NOTICE] = "return-notice",
	[VRX_RETURN_REFUSAL] = "return-refusal",
	[VRX_CONFIRMATION] = "confirmation",
	[VRX_RETURN_REQUEST] = "return-request",
	[VRX_RETURN_ACKNOWLEDGEMENT] = "return-acknowledgement",
	[VRX_RECEIPT] = "receipt",
	[VRX_STATUS_RESPONSE] = "status-response",
};

enum shape {
	TEXT,      /* const char * */
	BASE64,    /* the same, in base64 on the wire */
	LIST,      /* struct vrx_items */
	DOCUMENTS, /* the same, each text being XML that stands in the element as it is */
};

/* An element, and where its value is kept. Each table is in the order of the schema. */
struct slot {
	const char *name;
	size_t offset;
	enum shape shape;
	const char *attribute;
};

#define IN_MESSAGE(member) offsetof(struct vrx_message, member)
#define IN_VEHICLE(member) offsetof(struct vrx_vehicle_status, member)

static const struct slot header_slots[] = {
	{ "id", IN_MESSAGE(id), TEXT, NULL },           { "case", IN_MESSAGE(case_id), TEXT, NULL },
	{ "from", IN_MESSAGE(from), TEXT, NULL },       { "to", IN_MESSAGE(to), TEXT, NULL },
	{ "sent-at", IN_MESSAGE(sent_at), TEXT, NULL }, { 0 },
};

static const struct slot body_slots[] = {
	{ "answers-id", IN_MESSAGE(answers_id), TEXT, NULL },
	{ "answers-digest", IN_MESSAGE(answers_digest), TEXT, NULL },
	{ "purpose", IN_MESSAGE(purpose), TEXT, NULL },
	{ "user", IN_MESSAGE(user), TEXT, NULL },
	{ "vin", IN_MESSAGE(vin), TEXT, NULL },
	{ "plate", IN_MESSAGE(plate), TEXT, NULL },
	{ "document", IN_MESSAGE(document), TEXT, NULL },
	{ "new-plate", IN_MESSAGE(new_plate), TEXT, NULL },
	{ "applicant", IN_MESSAGE(applicant), TEXT, NULL },
	{ "decision", IN_MESSAGE(decision), TEXT, NULL },
	{ "medium", IN_MESSAGE(medium), TEXT, NULL },
	{ "part2", IN_MESSAGE(part2), TEXT, NULL },
	{ "date", IN_MESSAGE(date), TEXT, NULL },
	{ "notify-by", IN_MESSAGE(notify_by), TEXT, NULL },
	{ "request-return-by", IN_MESSAGE(request_return_by), TEXT, NULL },
	{ "keep-until", IN_MESSAGE(keep_until), TEXT, NULL },
	{ "tracking", IN_MESSAGE(tracking), TEXT, NULL },
	{ "reason", IN_MESSAGE(reasons), LIST, NULL },
	{ "field", IN_MESSAGE(fields), LIST, "key" },
	{ "part", IN_MESSAGE(certificates), DOCUMENTS, "medium" },
	{ 0 },
};

static const struct slot vehicle_slots[] = {
	{ "field", IN_VEHICLE(fields), LIST, "key" },
	{ "signal", IN_VEHICLE(signals), LIST, NULL },
	{ "differs", IN_VEHICLE(differs), LIST, NULL },
	{ "confirmed-to", IN_VEHICLE(confirmed_to), LIST, NULL },
	{ "part2-issued", IN_VEHICLE(part2_issued), TEXT, NULL },
	{ "national-data", IN_VEHICLE(national_data), BASE64, NULL },
	{ 0 },
};

const char *vrx_message_type_name(enum vrx_message_type type)
{
	return type_names[type];
}

bool vrx_message_type_parse(const char *name, enum vrx_message_type *type)
{
	int index = VRX_NAME_INDEX(type_names, name);

	if (index >= 0)
		*type = (enum vrx_message_type)index;
	return index >= 0;
}

void vrx_items_add(struct vrx_arena *arena, struct vrx_items *list, const char *label,
                   const char *text)
{
	struct vrx_item *items = vrx_arena_grow(arena, list->items, list->count, sizeof(*items));

	if (items == NULL || text == NULL)
		return;
	list->items = items;
	items[list->count++] = (struct vrx_item){ label, text };
}

void vrx_message_free(struct vrx_message *message)
{
	vrx_arena_free(&message->arena);
	*message = (struct vrx_message){ 0 };
}

static bool write_element(struct vrx_buf *out, const struct slot *slot, struct vrx_item item,
                          struct vrx_error *err)
{
	struct vrx_span text = vrx_str(item.text);

	if (slot->shape != BASE64 && !vrx_xml_can_carry(text))
		return vrx_fail(err, VRX_MALFORMED, "%s: XML cannot carry this text", slot->name);
	vrx_buf_printf(out, "\n    <%s", slot->name);
	if (slot->attribute != NULL) {
		vrx_buf_printf(out, " %s=\"", slot->attribute);
		vrx_xml_escape(out, vrx_str(item.label));
		vrx_buf_byte(out, '"');
	}
	vrx_buf_byte(out, '>');
	if (slot->shape == BASE64)
		vrx_base64_write(out, text);
	else if (slot->shape == DOCUMENTS)
		vrx_buf_add(out, text);
	else
		vrx_xml_escape(out, text);
	vrx_buf_printf(out, "</%s>", slot->name);
	return true;
}

static bool write_slots(struct vrx_buf *out, const struct slot *slots, const void *holder,
                        struct vrx_error *err)
{
	for (const struct slot *slot = slots; slot->name != NULL; slot++) {
		const void *member = (const char *)holder + slot->offset;
		struct vrx_item single = { 0 };
		struct vrx_items list = { 0, &single };

		if (slot->shape == LIST || slot->shape == DOCUMENTS)
			list = *(const struct vrx_items *)member;
		else if ((single.text = *(const char *const *)member) != NULL)
			list.count = 1;
		for (size_t i = 0; i < list.count; i++) {
			if (!write_element(out, slot, list.items[i], err))
				return false;
		}
	}
	return true;
}

bool body_write(struct vrx_buf *out, const struct vrx_message *message, struct vrx_error *err)
{
	vrx_buf_puts(out,
	             "<message xmlns=\"" VRX_EXCHANGE_NAMESPACE "\" version=\"1\">\n  <header>");
	if (!write_slots(out, header_slots, message, err))
		return false;
	vrx_buf_printf(out, "\n  </header>\n  <%s>", type_names[message->type]);
	if (!write_slots(out, body_slots, message, err))
		return false;
	for (size_t i = 0; i < message->vehicle_count; i++) {
		vrx_buf_puts(out, "\n  <vehicle>");
		if (!write_slots(out, vehicle_slots, &message->vehicles[i], err))
			return false;
		vrx_buf_puts(out, "\n  </vehicle>");
	}
	vrx_buf_printf(out, "\n  </%s>\n  ", type_names[message->type]);
	return !message->arena.failed || vrx_no_memory(err);
}

/* An element as a document of its own, with the namespaces that it inherits. */
static void dump_element(struct vrx_buf *out, xmlNode *element)
{
	struct shortage_watch watch = shortage_watch();
	struct vrx_error ignored;
	xmlDoc *doc = xmlNewDoc(NULL);
	xmlNode *copy = doc ? xmlDocCopyNode(element, doc, 1) : NULL;
	xmlBuffer *dump = xmlBufferCreate();

	if (copy != NULL)
		xmlDocSetRootElement(doc, copy);
	if (copy != NULL && dump != NULL && xmlNodeDump(dump, doc, copy, 0, 0) > 0)
		vrx_buf_puts(out, (const char *)xmlBufferContent(dump));
	else
		out->failed = true;
	out->failed |= !shortage_check(watch, &ignored);
	xmlBufferFree(dump);
	xmlFreeDoc(doc);
}

static const char *read_text(struct vrx_arena *arena, enum shape shape, xmlNode *element)
{
	struct vrx_buf text = { 0 }, decoded = { 0 };
	const char *copy = NULL;

	if (shape == DOCUMENTS)
		dump_element(&text, xmlFirstElementChild(element));
	else
		xml_text(&text, element);
	if (shape != BASE64)
		copy = vrx_arena_string(arena, vrx_span_trim(vrx_buf_span(&text)));
	else if (vrx_base64_read(&decoded, vrx_buf_span(&text)) &&
	         vrx_xml_can_carry(vrx_buf_span(&decoded)))
		copy = vrx_arena_string(arena, vrx_buf_span(&decoded));
	arena->failed |= text.failed || decoded.failed;
	vrx_buf_free(&text);
	vrx_buf_free(&decoded);
	return copy;
}

static void read_slots(struct vrx_arena *arena, const struct slot *slots, void *holder,
                       xmlNode *parent)
{
	XML_FOREACH (element, parent) {
		const struct slot *slot = slots;

		while (slot->name != NULL && strcmp(slot->name, xml_name(element)) != 0)
			slot++;
		if (slot->name == NULL)
			continue;

		void *member = (char *)holder + slot->offset;
		const char *text = read_text(arena, slot->shape, element);
		const char *label =
			slot->attribute ? xml_attribute(element, slot->attribute) : NULL;

		if (slot->shape == LIST || slot->shape == DOCUMENTS)
			vrx_items_add(arena, member, vrx_arena_string(arena, vrx_str(label)), text);
		else
			*(const char **)member = text;
	}
}

bool body_read(struct vrx_message *message, xmlNode *root, struct vrx_error *err)
{
	struct vrx_arena *arena = &message->arena;
	xmlNode *header = xmlFirstElementChild(root), *body = xmlNextElementSibling(header);

	if (!vrx_message_type_parse(xml_name(body), &message->type))
		return vrx_fail(err, VRX_MALFORMED, "<%s> is no type of message", xml_name(body));
	read_slots(arena, header_slots, message, header);
	read_slots(arena, body_slots, message, body);
	if (message->type == VRX_STATUS_RESPONSE)
		message->vehicles = vrx_arena_alloc(arena, xmlChildElementCount(body),
		                                    sizeof(*message->vehicles));
	XML_FOREACH (element, body) {
		if (message->vehicles != NULL && strcmp(xml_name(element), "vehicle") == 0)
			read_slots(arena, vehicle_slots,
			           &message->vehicles[message->vehicle_count++], element);
	}
	return !arena->failed || vrx_no_memory(err);
}
