#include "formats/shown_data.h"

#include "certificate/value.h"

bool view_read(struct view *view, const struct vrx_certificate *certificate,
               const struct vrx_report *report, struct vrx_error *err)
{
	struct vrx_contents *contents = &view->contents;
	struct vrx_fields *current = &view->current;
	size_t personal = 0;

	*current = (struct vrx_fields){ 0 };
	if (!vrx_contents_read(certificate, contents, err) ||
	    !vrx_fields_current(&contents->issued, contents->updates,
	                        report->updates_apply ? contents->update_count : 0, current, err))
		return false;
	while (personal < current->count && vrx_entry_is_personal(&current->items[personal]))
		personal++;
	current->count = personal;
	return true;
}

void view_free(struct view *view)
{
	vrx_contents_free(&view->contents);
	vrx_fields_free(&view->current);
}

/* A stray field reads as it would in its place. */
static struct vrx_span text_of(const struct node *node, struct vrx_buf *scratch)
{
	struct node placed = *node;

	if (node->national->stray != NULL)
		placed.field = node->national->stray->field;
	vrx_buf_resize(scratch, 0);
	value_read(scratch, &placed);
	return vrx_buf_span(scratch);
}

static void walk(uint16_t file, const struct node *group, national_visitor *visit, void *context,
                 struct vrx_buf *scratch)
{
	NODE_FOREACH (node, group->child) {
		if (node->is_group) {
			walk(file, node, visit, context, scratch);
		} else if (node->national != NULL && node->national->unpacked.ptr != NULL) {
			visit(context, file, node, node->national->unpacked);
		} else if (node->national != NULL) {
			visit(context, file, node, text_of(node, scratch));
		}
	}
}

void view_national(const struct vrx_certificate *certificate, national_visitor *visit,
                   void *context, struct vrx_buf *scratch)
{
	NODE_FOREACH (file, certificate->files)
		walk((uint16_t)file->tag, file, visit, context, scratch);
}
