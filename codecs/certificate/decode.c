/* Card files to the model. */
#include "base/ascii.h"
#include "certificate/misplaced_fields.h"
#include "certificate/model.h"
#include "certificate/national.h"
#include "tlv/read.h"

enum {
	NODES_AT_ONCE = 48
}; /* enough for most cards */

struct decoder {
	struct vrx_certificate *certificate;
	struct vrx_error *err;
	const struct node *file;
	struct node *spare; /* what is left of the last NODES_AT_ONCE */
	size_t spare_count, objects;
	bool has_national, beyond_ascii;
};

static bool fail_at(struct decoder *d, const uint8_t *place, enum vrx_fault fault,
                    const char *reason)
{
	return vrx_fail(d->err, fault, "%04X: byte %td: %s", d->file->tag,
	                place - d->file->value.ptr, reason);
}

static struct node *new_node(struct decoder *d)
{
	if (d->spare_count == 0) {
		d->spare =
			vrx_arena_alloc(&d->certificate->arena, NODES_AT_ONCE, sizeof(*d->spare));
		if (d->spare == NULL)
			return NULL;
		d->spare_count = NODES_AT_ONCE;
	}
	d->spare_count--;
	return d->spare++;
}

/* Whether the bytes are nothing but objects and padding. */
static bool holds_objects(struct vrx_span in)
{
	struct vrx_tlv item;

	do
		vrx_tlv_padding(&in);
	while (vrx_tlv_next(&in, &item) == VRX_TLV_OK);
	return in.len == 0;
}

static bool is_text(const struct node *node)
{
	return !node->is_group && node->field != NULL && node->field->type < VRX_BYTES;
}

/* Cards mostly follow the table, so the row after the last one is tried first. */
static const struct vrx_field *find_row(const struct vrx_field *parent,
                                        const struct vrx_field *last, uint32_t tag)
{
	const struct vrx_field *next = parent ? table_next(parent, last) : NULL;

	return next != NULL && next->tag == tag ? next : table_by_tag(parent, tag);
}

/*
 * Reads the objects in a group. What the table calls a group must be one. A constructed tag of a
 * state's own whose value is something else is kept as bytes.
 */
static bool decode_group(struct decoder *d, struct node *group, int depth)
{
	struct vrx_span in = group->value;
	struct node **link = &group->child;
	const struct vrx_field *last = NULL;

	for (;;) {
		uint32_t padding = (uint32_t)vrx_tlv_padding(&in).len;
		const uint8_t *start = in.ptr;
		struct vrx_tlv item;

		if (in.len == 0) {
			group->pad_end = padding;
			return true;
		}

		enum vrx_tlv_status status = tlv_next(&in, &item);

		if (status != VRX_TLV_OK)
			return fail_at(d, start, VRX_MALFORMED, vrx_tlv_explain(status));
		if (depth > VRX_MAX_TLV_DEPTH)
			return fail_at(d, start, VRX_TOO_LARGE,
			               "the TLV passes the depth limit of 16");
		if (++d->objects > VRX_MAX_OBJECTS)
			return fail_at(d, start, VRX_TOO_LARGE,
			               "the card passes the limit of 20000 data objects");

		const struct vrx_field *row = find_row(group->field, last, item.tag);
		struct node *node = new_node(d);

		if (node == NULL)
			return vrx_no_memory(d->err);
		*node = (struct node){
			.field = row,
			.value = item.value,
			.start = start,
			.tag = item.tag,
			.pad_before = padding,
			.length_bytes = item.length_bytes,
			.is_group = item.constructed && (row != NULL || holds_objects(item.value)),
		};
		d->has_national |= row == NULL || row->type == VRX_PACKED_XML;
		d->beyond_ascii |= is_text(node) && !ascii_only(item.value);
		if (node->is_group && !decode_group(d, node, depth + 1))
			return false;
		last = row ? row : last;
		*link = node;
		link = &node->next;
	}
}

/* Signatures, certificates and the Dutch security files are DER, but not data of the vehicle. */
static bool is_national_data(const struct vrx_file *file)
{
	return file->id > 0x00FF && !VRX_IS_SIGNATURE_FILE(file->id) &&
	       !VRX_IS_SIGNER_FILE(file->id) && holds_objects(vrx_buf_span(&file->data));
}

static bool decode_files(struct decoder *d)
{
	const struct vrx_card *card = d->certificate->card;
	struct node **link = &d->certificate->files;

	for (const struct vrx_file *file = card->files; file < card->files + card->count; file++) {
		const struct vrx_field *row =
			VRX_IS_DATA_FILE(file->id) ? table_file(file->id) : NULL;

		if (row == NULL && !is_national_data(file))
			continue;

		struct node *node = new_node(d);

		if (node == NULL)
			return vrx_no_memory(d->err);
		*node = (struct node){ .field = row,
			               .value = vrx_buf_span(&file->data),
			               .tag = file->id,
			               .is_group = true };
		d->file = node;
		if (!decode_group(d, node, 1))
			return false;
		*link = node;
		link = &node->next;
	}
	if (d->certificate->files == NULL)
		return vrx_fail(d->err, VRX_MALFORMED, "there is no data file, such as D001");
	return true;
}

static int part_of(const struct node *file)
{
	NODE_FOREACH (node, file->child) {
		if (node->field != NULL && node->field->part != 0)
			return node->field->part;
	}
	return 0;
}

static bool find_part(struct vrx_certificate *certificate, struct vrx_error *err)
{
	NODE_FOREACH (file, certificate->files) {
		certificate->part = part_of(file);
		if (certificate->part != 0)
			return true;
		if (file->tag == VRX_FILE_A)
			return vrx_fail(
				err, VRX_MALFORMED,
				"D001: the file holds neither template 71 (Part I) nor 73 (Part II)");
	}
	certificate->part = 1;
	return true;
}

static bool opens_scope(const struct node *node)
{
	return node->field != NULL && (node->field->flags & VRX_TEXT_SCOPE);
}

static void observe_text(const struct node *group, struct charset_clues *clues)
{
	NODE_FOREACH (node, group->child) {
		if (node->field == NULL || opens_scope(node))
			continue;
		if (node->is_group)
			observe_text(node, clues);
		else if (is_text(node))
			charset_observe(clues, node->value);
	}
}

/* File B has no 9F37 and uses file A's. Each template's text may still betray another encoding. */
static void assign_charset(const struct decoder *d, struct node *node, enum charset inherited)
{
	node->charset = (uint8_t)inherited;
	if (opens_scope(node)) {
		struct charset_clues clues = { 0 };

		if (d->beyond_ascii)
			observe_text(node, &clues);
		node->charset = (uint8_t)charset_conclude(
			&clues, node_declared(node, d->certificate->declared));
	}
	NODE_FOREACH (child, node->child) {
		if (child->is_group)
			assign_charset(d, child, node->charset);
		else
			child->charset = node->charset;
	}
}

static bool decode(struct decoder *d, const struct vrx_profiles *profiles)
{
	struct vrx_certificate *certificate = d->certificate;

	if (!decode_files(d) || !find_part(certificate, d->err))
		return false;
	certificate->declared =
		node_declared(certificate_template(certificate, VRX_FILE_A), CHARSET_LATIN);
	NODE_FOREACH (file, certificate->files)
		assign_charset(d, file, certificate->declared);
	return !d->has_national || (national_describe(certificate, profiles, d->err) &&
	                            stray_describe(certificate, d->err));
}

struct vrx_certificate *vrx_decode(const struct vrx_card *card, const struct vrx_profiles *profiles,
                                   struct vrx_error *err)
{
	struct vrx_arena arena = { 0 };
	struct decoder d = { .certificate = vrx_arena_alloc(&arena, 1, sizeof(*d.certificate)),
		             .err = err };

	if (d.certificate == NULL) {
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	*d.certificate = (struct vrx_certificate){ .card = card, .arena = arena };
	if (decode(&d, profiles))
		return d.certificate;
	vrx_certificate_free(d.certificate);
	return NULL;
}

void vrx_certificate_free(struct vrx_certificate *certificate)
{
	if (certificate == NULL)
		return;

	struct vrx_arena arena = certificate->arena; /* which holds the certificate too */

	vrx_arena_free(&arena);
}
