#include <vrx/tlv.h>

#include "certificate/model.h"
#include "certificate/value.h"

struct node *node_find(struct node *first, uint32_t tag)
{
	NODE_FOREACH (node, first) {
		if (node->tag == tag)
			return node;
	}
	return NULL;
}

struct node *node_child(const struct node *group, uint32_t tag)
{
	return group ? node_find(group->child, tag) : NULL;
}

const char *national_name(const struct national *national)
{
	return national->stray ? national->stray->name : national->name;
}

enum charset node_declared(const struct node *group, enum charset otherwise)
{
	const struct node *node = node_child(group, TAG_CHARSET);

	return node != NULL && node->field != NULL ? value_charset(node->value) : otherwise;
}

bool node_is_plain(const struct node *group)
{
	const struct vrx_field *last = group->field;

	if (group->field == NULL)
		return true;
	NODE_FOREACH (node, group->child) {
		if (node->field != NULL && node->field < last)
			return false;
		last = node->field ? node->field : last;
	}
	TABLE_FOREACH (row, group->field) {
		if ((row->flags & VRX_STRUCTURAL) && node_child(group, row->tag) == NULL)
			return false;
	}
	return true;
}

struct node *certificate_template(const struct vrx_certificate *certificate, uint16_t id)
{
	const struct node *file = node_find(certificate->files, id);

	if (file == NULL)
		return NULL;
	NODE_FOREACH (node, file->child) {
		const struct vrx_field *row = node->field;

		if (row != NULL && (row->flags & VRX_TEXT_SCOPE) &&
		    (row->part == certificate->part || row->part == 0))
			return node;
	}
	return NULL;
}

bool certificate_named_state(const struct vrx_certificate *certificate,
                             const struct vrx_state **state, struct vrx_error *err)
{
	const struct node *name =
		node_child(certificate_template(certificate, VRX_FILE_A), TAG_STATE_NAME);
	struct vrx_buf text = { 0 };

	if (name != NULL)
		value_read(&text, name);
	*state = vrx_state_by_name(vrx_buf_span(&text));

	bool ok = vrx_buf_check(&text, err);

	vrx_buf_free(&text);
	return ok;
}

bool card_digest(const struct vrx_card *card, struct vrx_digest *digest)
{
	struct vrx_span file;

	return vrx_card_get(card, VRX_FILE_A, &file) && vrx_sha256(vrx_tlv_unpadded(file), digest);
}

int vrx_certificate_part(const struct vrx_certificate *certificate)
{
	return certificate->part;
}
