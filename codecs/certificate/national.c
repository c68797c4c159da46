#include <vrx/text.h>

#include "base/gzip.h"
#include "certificate/national.h"

struct describer {
	struct vrx_certificate *certificate;
	const struct vrx_profiles *profiles;
	struct vrx_error *err;
	const char *state;
	uint16_t file;
	size_t room; /* for unpacked data, over the whole card */
};

/* Data that do not unpack are kept as they are: the card's signatures will have their say. */
static bool unpack(struct describer *d, struct node *node)
{
	struct vrx_buf plain = { 0 };
	struct vrx_error why;
	bool ok = true;

	if (gzip_unpack(&plain, node->value, d->room, &why)) {
		if (vrx_xml_can_carry(vrx_buf_span(&plain)))
			node->national->unpacked =
				vrx_arena_copy(&d->certificate->arena, vrx_buf_span(&plain));
	} else if (why.fault != VRX_MALFORMED) {
		ok = vrx_fail(d->err, why.fault, "%04X: tag %X: %s", d->file, node->tag,
		              why.message);
	}
	d->room -= plain.len < d->room ? plain.len : d->room;
	vrx_buf_free(&plain);
	return ok;
}

/* A state's own text shares no template with other text, so its encoding is judged alone. */
static void name_node(struct describer *d, struct node *node)
{
	const struct profile_tag *known = profile_find(d->profiles, d->state, d->file, node->tag);
	struct charset_clues clues = { 0 };

	node->national->name = known ? known->name : NULL;
	node->national->type = known && known->type != VRX_GROUP ? known->type : VRX_BYTES;
	if (node->is_group)
		return;
	charset_observe(&clues, node->value);
	node->charset = (uint8_t)charset_conclude(&clues, d->certificate->declared);
}

static bool describe(struct describer *d, struct node *node)
{
	if (node->field == NULL || node->field->type == VRX_PACKED_XML) {
		node->national =
			vrx_arena_alloc(&d->certificate->arena, 1, sizeof(*node->national));
		if (node->national == NULL)
			return vrx_no_memory(d->err);
		if (node->field == NULL)
			name_node(d, node);
		else
			*node->national = (struct national){ .name = node->field->name,
				                             .type = VRX_PACKED_XML };
		if (!node->is_group && node->national->type == VRX_PACKED_XML && !unpack(d, node))
			return false;
	}
	NODE_FOREACH (child, node->child) {
		if (!describe(d, child))
			return false;
	}
	return true;
}

bool national_describe(struct vrx_certificate *certificate, const struct vrx_profiles *profiles,
                       struct vrx_error *err)
{
	const struct vrx_state *state;

	if (!certificate_named_state(certificate, &state, err))
		return false;

	struct describer d = { certificate,          profiles, err, state ? state->code : NULL, 0,
		               VRX_MAX_UNPACKED_SIZE };

	NODE_FOREACH (file, certificate->files) {
		d.file = (uint16_t)file->tag;
		NODE_FOREACH (node, file->child) {
			if (!describe(&d, node))
				return false;
		}
	}
	return !certificate->arena.failed || vrx_no_memory(err);
}
