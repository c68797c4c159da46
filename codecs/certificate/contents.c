/* The model to lists of keys and texts. */
#include "certificate/fields.h"
#include "certificate/value.h"

struct collector {
	struct vrx_fields *fields;
	struct vrx_error *err;
	struct vrx_buf text;
	unsigned owners;
	unsigned seen[TABLE_CAPACITY]; /* the last instance in which each row was met */
};

/* A7 and A8 both hold owners, and either may repeat. */
static bool is_owner(const struct vrx_field *row)
{
	return row->code != NULL && ((row->flags & VRX_REPEATS) || strcmp(row->code, "C.2") == 0);
}

/* Of a field that is wrongly repeated, the first counts. */
static bool collect(struct collector *c, const struct node *group, unsigned instance)
{
	NODE_FOREACH (node, group ? group->child : NULL) {
		const struct vrx_field *row = node->field;

		if (row != NULL && node->is_group) {
			if (!collect(c, node, is_owner(row) ? ++c->owners : instance))
				return false;
		} else if (row != NULL && vrx_field_key(row) != NULL &&
		           c->seen[table_index(row)] != instance) {
			c->seen[table_index(row)] = instance;
			vrx_buf_resize(&c->text, 0);
			value_read(&c->text, node);
			if (!vrx_buf_check(&c->text, c->err) ||
			    !fields_push(c->fields, row, instance, vrx_buf_span(&c->text), c->err))
				return false;
		}
	}
	return true;
}

static bool read_group(const struct node *group, struct vrx_fields *fields, struct vrx_error *err)
{
	struct collector c = { .fields = fields, .err = err };
	bool ok = collect(&c, group, 1);

	vrx_buf_free(&c.text);
	return ok;
}

static bool read_update(const struct node *node, struct vrx_contents *contents,
                        struct vrx_error *err)
{
	const struct node *date = node_child(node, TAG_UPDATE_DATE);
	struct vrx_update *updates = vrx_arena_grow(&contents->arena, contents->updates,
	                                            contents->update_count, sizeof(*updates));

	if (updates == NULL)
		return vrx_no_memory(err);
	contents->updates = updates;

	struct vrx_update *update = &updates[contents->update_count++];

	*update = (struct vrx_update){ .number = (unsigned)contents->update_count,
		                       .date = date ? vrx_date_parse_compact(date->value) : 0,
		                       .fields.part = contents->issued.part };
	return read_group(node, &update->fields, err);
}

bool vrx_contents_read(const struct vrx_certificate *certificate, struct vrx_contents *contents,
                       struct vrx_error *err)
{
	const struct node *updates = certificate_template(certificate, VRX_FILE_UPDATES);

	*contents = (struct vrx_contents){ .issued.part = certificate->part };
	if (!read_group(certificate_template(certificate, VRX_FILE_A), &contents->issued, err) ||
	    !read_group(certificate_template(certificate, VRX_FILE_B), &contents->issued, err))
		return false;
	NODE_FOREACH (node, updates ? updates->child : NULL) {
		if (node->tag == TAG_UPDATE && !read_update(node, contents, err))
			return false;
	}
	return true;
}

void vrx_contents_free(struct vrx_contents *contents)
{
	for (size_t i = 0; i < contents->update_count; i++)
		vrx_fields_free(&contents->updates[i].fields);
	vrx_fields_free(&contents->issued);
	vrx_arena_free(&contents->arena);
	*contents = (struct vrx_contents){ 0 };
}
