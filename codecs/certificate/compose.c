/* Fields, updates and a state's own XML to card files, by way of a draft. */
#include <stdio.h>

#include <vrx/text.h>
#include <vrx/tlv.h>

#include "base/date_read.h"
#include "base/gzip.h"
#include "certificate/draft.h"

struct composer {
	struct vrx_arena arena;
	struct draft root;
	struct vrx_error *err;
};

/* The draft for a row, made along with those above it if need be. NULL if memory ran out. */
static struct draft *reach(struct composer *c, const struct vrx_field *row, unsigned instance)
{
	if (row == NULL)
		return &c->root;

	bool numbered = (row->flags & VRX_REPEATS) && row->code != NULL;
	struct draft *group = reach(c, table_parent(row), numbered ? 1 : instance);

	if (group == NULL)
		return NULL;
	DRAFT_FOREACH (draft, group) {
		if (draft->field == row && (!numbered || draft->instance == instance))
			return draft;
	}

	struct draft *draft = draft_add(&c->arena, group, row);

	if (draft != NULL && numbered)
		draft->instance = instance;
	return draft;
}

/* A card numbers its owners by their order, so a gap would renumber them without a word. */
static bool check_numbering(const struct vrx_fields *fields, const struct vrx_entry *entry,
                            struct vrx_error *err)
{
	unsigned instance = key_instance(entry->key);

	for (size_t i = 0; instance > 1 && i < fields->count; i++) {
		const char *key = fields->items[i].key;

		if (strncmp(key, entry->key, strlen("C.2.")) == 0 &&
		    key_instance(key) == instance - 1)
			return true;
	}
	return instance == 1 || vrx_fail(err, VRX_MALFORMED, "%s: there is no owner %u before it",
	                                 entry->key, instance - 1);
}

/* What vrx_fields_append let through, such as a card's "00000000" for a date, stays text. */
static enum form form_for(const struct vrx_entry *entry)
{
	const struct vrx_span text = entry->text;

	if (entry->field->type == VRX_DATE && vrx_date_parse(text) == 0)
		return FORM_TEXT;
	if (entry->field->type == VRX_OWNERSHIP &&
	    !(text.len == 1 && text.ptr[0] >= 'a' && text.ptr[0] <= 'c'))
		return FORM_TEXT;
	return FORM_PLAIN;
}

/* A card's date has eight digits, so 1974-06 becomes 19740600. */
static struct vrx_span text_for(struct composer *c, const struct vrx_entry *entry)
{
	vrx_date partial = entry->field->type == VRX_DATE ? date_read_partial(entry->text) : 0;
	char digits[16];

	if (partial == 0)
		return entry->text;
	snprintf(digits, sizeof(digits), "%08d", partial);
	return vrx_arena_copy(&c->arena, vrx_str(digits));
}

static bool add_fields(struct composer *c, const struct vrx_fields *fields)
{
	for (size_t i = 0; i < fields->count; i++) {
		const struct vrx_entry *entry = &fields->items[i];

		if (!check_numbering(fields, entry, c->err))
			return false;

		struct draft *draft = reach(c, entry->field, key_instance(entry->key));

		if (draft == NULL)
			return vrx_no_memory(c->err);
		draft->text = text_for(c, entry);
		draft->form = form_for(entry);
	}
	return !c->arena.failed || vrx_no_memory(c->err);
}

bool vrx_encode_fields(struct vrx_card *card, const struct vrx_fields *fields,
                       const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct composer c = { .err = err };

	reach(&c, table_template(VRX_FILE_A, fields->part), 1);

	bool ok = add_fields(&c, fields) && draft_encode(&c.arena, &c.root, card, options, err);

	if (!ok)
		vrx_card_free(card);
	vrx_arena_free(&c.arena);
	return ok;
}

/* Carries the updates so far over, byte for byte, and numbers the new one after them. */
static bool continue_history(struct composer *c, const struct vrx_card *card, int part)
{
	const struct vrx_field *row = table_template(VRX_FILE_UPDATES, part);
	struct draft *template = reach(c, row, 1);
	struct draft *update = reach(c, table_by_tag(row, TAG_UPDATE), 1);
	struct vrx_span file;
	struct vrx_tlv item;

	if (template == NULL || update == NULL)
		return vrx_no_memory(c->err);
	update->instance = 1;
	if (!vrx_card_get(card, VRX_FILE_UPDATES, &file))
		return true;
	if (!vrx_tlv_find(file, row->tag, &template->bytes))
		return vrx_fail(c->err, VRX_MALFORMED, "D0F1 holds no updates of this part");
	template->exact = true;
	for (struct vrx_span rest = template->bytes;
	     vrx_tlv_padding(&rest), vrx_tlv_next(&rest, &item) == VRX_TLV_OK;)
		update->instance += item.tag == TAG_UPDATE;
	return true;
}

bool vrx_check_update(const struct vrx_fields *fields, struct vrx_error *err)
{
	if (fields->count == 0)
		return vrx_fail(err, VRX_MALFORMED, "the update has no fields");
	for (size_t i = 0; i < fields->count; i++) {
		if (!vrx_field_is_update(fields->items[i].field))
			return vrx_fail(err, VRX_MALFORMED,
			                "%s cannot be updated; an update takes %s",
			                fields->items[i].key,
			                fields->part == 2 ? "C.5, C.6 and J.1"
			                                  : "C.5 to C.8, J.1, V.10 and X");
		if (!check_numbering(fields, &fields->items[i], err))
			return false;
	}
	return true;
}

bool vrx_encode_update(struct vrx_card *card, const struct vrx_fields *fields, vrx_date date,
                       const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct vrx_encode_options dated = *options;
	struct composer c = { .err = err };

	dated.today = date;

	bool ok = vrx_check_update(fields, err) && continue_history(&c, card, fields->part) &&
	          add_fields(&c, fields) && draft_encode(&c.arena, &c.root, card, &dated, err);

	vrx_arena_free(&c.arena);
	return ok;
}

bool vrx_encode_national_xml(struct vrx_card *card, struct vrx_span xml, struct vrx_error *err)
{
	const struct vrx_field *template = table_template(VRX_FILE_NATIONAL_XML, 0);
	struct composer c = { .err = err };
	struct vrx_buf packed = { 0 };
	struct draft *draft = reach(&c, table_by_tag(template, TAG_NATIONAL_XML), 1);
	bool ok = draft != NULL ? gzip_pack(&packed, xml, err) : vrx_no_memory(err);

	if (ok) {
		draft->bytes = vrx_buf_span(&packed);
		ok = draft_encode(&c.arena, &c.root, card, &(struct vrx_encode_options){ 0 }, err);
	}
	vrx_buf_free(&packed);
	vrx_arena_free(&c.arena);
	return ok;
}
