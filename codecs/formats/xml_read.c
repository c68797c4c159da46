/*
 * Certificate XML to card files. Whatever the reader does not understand is an error, never
 * skipped: a document must not say more than the bytes whose signature will be checked.
 */
#include <vrx/formats.h>
#include <vrx/text.h>
#include <vrx/tlv.h>

#include "base/ascii.h"
#include "base/gzip.h"
#include "base/shortage.h"
#include "base/xml.h"
#include "certificate/draft.h"
#include "formats/xml_stand_ins.h"

struct reader {
	struct vrx_card *card;
	struct vrx_error *err;
	struct vrx_arena arena;
	struct vrx_buf text, bytes;
	struct draft root;
	size_t padding;  /* bytes of it in this file so far */
	size_t unpacked; /* bytes of it on the card so far */
	int part;        /* that the root element names, or 0 */
};

static bool fail_here(struct reader *r, const xmlNode *element)
{
	return vrx_fail_in(r->err, "line %ld: <%s>", xmlGetLineNo(element), xml_name(element));
}

#define refuse(r, element, ...)                                                                    \
	(vrx_error_set((r)->err, VRX_MALFORMED, __VA_ARGS__), fail_here(r, element))

static bool is_ours(const xmlNode *element, const char *name)
{
	return xml_is(element, VRX_CERTIFICATE_NAMESPACE, name);
}

static struct vrx_span text_of(struct reader *r, const xmlNode *element)
{
	vrx_buf_resize(&r->text, 0);
	xml_text(&r->text, element);
	return vrx_buf_span(&r->text);
}

static bool only_text(struct reader *r, xmlNode *element)
{
	return xmlFirstElementChild(element) == NULL ||
	       refuse(r, element, "it takes text, not elements");
}

static bool only_elements(struct reader *r, const xmlNode *element)
{
	return vrx_span_trim(text_of(r, element)).len == 0 ||
	       refuse(r, element, "it takes elements, not text");
}

/*
 * `allowed` has a blank before and after each name. Those that editors add, xsi:* and xml:*, pass.
 */
static bool only_attributes(struct reader *r, const xmlNode *element, const char *allowed)
{
	for (const xmlAttr *a = element->properties; a != NULL; a = a->next) {
		char word[32];

		snprintf(word, sizeof(word), " %s ", (const char *)a->name);
		if (a->ns ? strncmp((const char *)a->ns->href, "http://www.w3.org/",
		                    strlen("http://www.w3.org/")) != 0
		          : strstr(allowed, word) == NULL)
			return refuse(r, element, "it has no attribute \"%s\"",
			              (const char *)a->name);
	}
	return true;
}

/* Sets *index to the place of the attribute's value among `names`, or to -1 if it is absent. */
static bool read_choice(struct reader *r, const xmlNode *element, const char *attribute,
                        const char *const *names, size_t count, int *index)
{
	const char *value = xml_attribute(element, attribute);

	*index = vrx_name_index(names, count, value);
	return value == NULL || *index >= 0 ||
	       refuse(r, element, "%s cannot be \"%s\"", attribute, value);
}

static bool read_padding(struct reader *r, const xmlNode *element, const char *attribute,
                         struct vrx_span *padding)
{
	const char *value = xml_attribute(element, attribute);

	vrx_buf_resize(&r->bytes, 0);
	if (value == NULL)
		return true;
	if (!padding_read(&r->bytes, value) || r->padding + r->bytes.len > VRX_MAX_FILE_SIZE)
		return refuse(r, element, "%s takes runs such as \"00x12 FFx2\", within 64 KiB",
		              attribute);
	r->padding += r->bytes.len;
	*padding = vrx_arena_copy(&r->arena, vrx_buf_span(&r->bytes));
	return true;
}

static bool read_layout(struct reader *r, const xmlNode *element, struct draft *draft)
{
	static const char *const layouts[] = { "exact" };
	static const char *const sizes[] = { NULL, "1", "2", "3", "4" };
	int layout, size, form, encoding;

	if (!read_choice(r, element, "layout", layouts, VRX_COUNT(layouts), &layout) ||
	    !read_choice(r, element, "length-bytes", sizes, VRX_COUNT(sizes), &size) ||
	    !read_choice(r, element, "form", form_names, FORM_COUNT, &form) ||
	    !read_choice(r, element, "encoding", charset_names, CHARSET_COUNT, &encoding))
		return false;
	draft->line = xmlGetLineNo(element);
	draft->exact = layout >= 0;
	draft->length_bytes = size < 0 ? 0 : (uint8_t)size;
	draft->form = form < 0 ? FORM_PLAIN : (enum form)form;
	draft->has_encoding = encoding >= 0;
	draft->encoding = encoding < 0 ? CHARSET_LATIN : (enum charset)encoding;
	return read_padding(r, element, "pad-before", &draft->pad_before) &&
	       read_padding(r, element, "pad-end", &draft->pad_end);
}

static bool read_base64(struct reader *r, xmlNode *element)
{
	vrx_buf_resize(&r->bytes, 0);
	return only_text(r, element) && (vrx_base64_read(&r->bytes, text_of(r, element)) ||
	                                 refuse(r, element, "the text is not base64"));
}

/* The writer leaves no line end in a value, so where there is one an editor has laid it out. */
static struct vrx_span without_layout(struct vrx_span text)
{
	return text.len > 0 && memchr(text.ptr, '\n', text.len) ? vrx_span_trim(text) : text;
}

static bool read_value(struct reader *r, xmlNode *element, struct draft *draft)
{
	struct vrx_span text = text_of(r, element);

	if (draft->form != FORM_XML)
		text = without_layout(text);
	if (draft->form == FORM_PICTURES) {
		vrx_buf_resize(&r->bytes, 0);
		pictures_read(&r->bytes, text);
		text = vrx_buf_span(&r->bytes);
		draft->form = FORM_TEXT;
	}
	draft->text = vrx_arena_copy(&r->arena, text);
	return only_text(r, element);
}

/* Editors change line ends and indentation, so any run of white space equals any other. */
static bool same_but_for_layout(struct vrx_span a, struct vrx_span b)
{
	struct vrx_span x, y;

	vrx_span_skip(&a, "\xEF\xBB\xBF");
	vrx_span_skip(&b, "\xEF\xBB\xBF");
	a = vrx_span_trim(a);
	b = vrx_span_trim(b);
	while (a.len > 0 && b.len > 0) {
		if (ascii_is_space(a.ptr[0]) && ascii_is_space(b.ptr[0])) {
			a = vrx_span_trim(a);
			b = vrx_span_trim(b);
		} else if (vrx_span_take(&a, 1, &x) && vrx_span_take(&b, 1, &y) &&
		           x.ptr[0] != y.ptr[0]) {
			return false;
		}
	}
	return a.len == 0 && b.len == 0;
}

static bool check_unpacked(struct reader *r, xmlNode *element, struct vrx_span packed)
{
	vrx_buf_resize(&r->bytes, 0);
	if (!gzip_unpack(&r->bytes, packed, VRX_MAX_UNPACKED_SIZE - r->unpacked, r->err))
		return fail_here(r, element);
	r->unpacked += r->bytes.len;
	return same_but_for_layout(vrx_buf_span(&r->bytes), text_of(r, element)) ||
	       refuse(r, element,
	              "it does not match the packed bytes; remove <gzip> to have it packed anew");
}

static bool pack_unpacked(struct reader *r, xmlNode *element)
{
	struct vrx_span text = vrx_span_trim(text_of(r, element));
	xmlDoc *doc = xml_parse(text, r->err);

	xmlFreeDoc(doc);
	vrx_buf_resize(&r->bytes, 0);
	return (doc != NULL && gzip_pack(&r->bytes, text, r->err)) || fail_here(r, element);
}

/* The packed bytes are the value. Without them, the unpacked text is packed. */
static bool read_packed(struct reader *r, xmlNode *element, struct draft *draft)
{
	xmlNode *first = xmlFirstElementChild(element);
	xmlNode *gzip = is_ours(first, "gzip") ? first : NULL;
	xmlNode *unpacked = gzip ? xmlNextElementSibling(gzip) : first;

	if (first == NULL || (unpacked != NULL &&
	                      (!is_ours(unpacked, "unpacked") || xmlNextElementSibling(unpacked))))
		return refuse(r, element, "it takes <gzip>, <unpacked> or both, in that order");
	if (!only_elements(r, element) || (unpacked != NULL && !only_text(r, unpacked)) ||
	    !(gzip ? read_base64(r, gzip) : pack_unpacked(r, unpacked)))
		return false;
	draft->bytes = vrx_arena_copy(&r->arena, vrx_buf_span(&r->bytes));
	return gzip == NULL || unpacked == NULL || check_unpacked(r, unpacked, draft->bytes);
}

/* A tag must lead the decoder back to the very row that the element names, or to none. */
static bool read_tag(struct reader *r, const xmlNode *element, const struct draft *group,
                     struct draft *draft)
{
	const char *tag = xml_attribute(element, "tag"), *code = xml_attribute(element, "code");
	const struct vrx_field *row = draft->field;

	if (code != NULL && (row == NULL || row->code == NULL || strcmp(code, row->code) != 0))
		return refuse(r, element, "its code is not \"%s\"", code);
	if (tag == NULL)
		return row != NULL || refuse(r, element, "it needs the attribute \"tag\"");
	if (!vrx_tlv_parse_tag(tag, &draft->tag))
		return refuse(r, element, "\"%s\" is not a BER-TLV tag in hexadecimal", tag);

	const struct vrx_field *meant = table_by_tag(group->field, draft->tag);

	if (meant != row)
		return meant ? refuse(r, element, "tag %s is written as <%s> here", tag,
		                      meant->name)
		             : refuse(r, element, "its tag is not %s", tag);
	return !draft->is_group || vrx_tlv_is_constructed(draft->tag) ||
	       refuse(r, element, "tag %s is primitive and cannot hold objects", tag);
}

/* A template's own mark is the encoder's to apply. */
static void inherit_encoding(struct draft *draft, const struct draft *group)
{
	if (draft->has_encoding || !group->has_encoding || draft_is_template(group))
		return;
	draft->has_encoding = true;
	draft->encoding = group->encoding;
}

static bool read_children(struct reader *r, xmlNode *element, struct draft *group, int depth);

static bool read_object(struct reader *r, xmlNode *element, struct draft *group, int depth)
{
	const struct vrx_field *row =
		is_ours(element, NULL) ? table_by_name(group->field, xml_name(element)) : NULL;
	bool is_group = row ? row->type == VRX_GROUP : is_ours(element, "group");
	bool packed = row ? row->type == VRX_PACKED_XML && xmlFirstElementChild(element)
	                  : is_ours(element, "packed");

	if (row == NULL && !is_group && !packed && !is_ours(element, "object"))
		return refuse(r, element, "no such element belongs in <%s>",
		              xml_name(element->parent));
	if (depth > VRX_MAX_TLV_DEPTH) {
		vrx_error_set(r->err, VRX_TOO_LARGE, "the TLV passes the depth limit of 16");
		return fail_here(r, element);
	}

	struct draft *draft = draft_add(&r->arena, group, row);

	if (draft == NULL)
		return vrx_no_memory(r->err);
	draft->is_group = is_group;
	if (!only_attributes(
		    r, element,
		    is_group ? " code tag name length-bytes pad-before pad-end layout encoding "
			     : " code tag name length-bytes pad-before form encoding ") ||
	    !read_tag(r, element, group, draft) || !read_layout(r, element, draft))
		return false;
	inherit_encoding(draft, group);
	if (is_group)
		return read_children(r, element, draft, depth + 1);
	return packed ? read_packed(r, element, draft) : read_value(r, element, draft);
}

static bool read_children(struct reader *r, xmlNode *element, struct draft *group, int depth)
{
	XML_FOREACH (child, element) {
		if (!read_object(r, child, group, depth))
			return false;
	}
	return only_elements(r, element);
}

static bool read_id(struct reader *r, const xmlNode *element, uint16_t *id)
{
	const char *name = xml_attribute(element, "id");

	if (name == NULL || strlen(name) != 4 || !vrx_file_id_parse(name, id))
		return refuse(r, element, "it needs an id of four hexadecimal digits");

	/* An empty file holds the place, so that the card's own checks apply from here on. */
	return vrx_card_add(r->card, *id, vrx_str(""), r->err) || fail_here(r, element);
}

static bool read_data_file(struct reader *r, xmlNode *element)
{
	uint16_t id;

	if (!only_attributes(r, element, " id layout pad-end ") || !read_id(r, element, &id))
		return false;

	struct draft *file = draft_add(&r->arena, &r->root, table_file(id));

	if (file == NULL)
		return vrx_no_memory(r->err);
	file->tag = id;
	file->is_group = true;
	r->padding = 0;
	return read_layout(r, element, file) && read_children(r, element, file, 1);
}

static bool read_binary_file(struct reader *r, xmlNode *element)
{
	uint16_t id;

	if (!only_attributes(r, element, " id ") || !read_id(r, element, &id))
		return false;
	if (table_file(id) != NULL)
		return refuse(r, element, "%04X is written as <file>, with named elements", id);
	return read_base64(r, element) &&
	       (vrx_card_put(r->card, id, vrx_buf_span(&r->bytes), r->err) ||
	        fail_here(r, element));
}

static bool read_root(struct reader *r, xmlNode *root)
{
	static const char *const parts[] = { NULL, "1", "2" };

	if (!is_ours(root, "certificate"))
		return refuse(r, root,
		              "expected <certificate xmlns=\"" VRX_CERTIFICATE_NAMESPACE "\">");
	if (!only_attributes(r, root, " part ") || !only_elements(r, root) ||
	    !read_choice(r, root, "part", parts, VRX_COUNT(parts), &r->part))
		return false;
	XML_FOREACH (element, root) {
		bool ok = true;

		if (is_ours(element, "file"))
			ok = read_data_file(r, element);
		else if (is_ours(element, "signature") || is_ours(element, "signer") ||
		         is_ours(element, "binary-file"))
			ok = read_binary_file(r, element);
		else if (!is_ours(element, "report")) /* which is worked out anew each time */
			ok = refuse(r, element, "no such element belongs in <certificate>");
		if (!ok)
			return false;
	}
	return vrx_buf_check(&r->text, r->err) && vrx_buf_check(&r->bytes, r->err);
}

/* Decoding applies the limits that hold for a card as a whole, and tells the part. */
static bool check_card(struct reader *r)
{
	struct vrx_certificate *certificate = vrx_decode(r->card, NULL, r->err);
	bool ok = certificate != NULL;

	if (ok && r->part > 0 && r->part != certificate->part)
		ok = vrx_fail(r->err, VRX_MALFORMED,
		              "<certificate> says part=\"%d\", but its files are of part %d",
		              r->part, certificate->part);
	vrx_certificate_free(certificate);
	return ok;
}

bool vrx_read_xml(struct vrx_card *card, struct vrx_span saved,
                  const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct reader r = { .card = card, .err = err };
	xmlDoc *doc = xml_parse_saved(saved, options->encoding, err);
	struct shortage_watch watch = shortage_watch();
	bool ok = doc != NULL && read_root(&r, xmlDocGetRootElement(doc));

	ok = shortage_check(watch, err) && ok;
	xmlFreeDoc(doc);
	ok = ok && draft_encode(&r.arena, &r.root, card, options, err) && check_card(&r);
	if (!ok)
		vrx_card_free(card);
	vrx_buf_free(&r.text);
	vrx_buf_free(&r.bytes);
	vrx_arena_free(&r.arena);
	return ok;
}
