#include "rules/case.h"

const char *const side_names[SIDE_COUNT] = { "new", "former" };
const char *const channel_names[CHANNEL_COUNT] = { "network", "letter" };
const char *const state_names[STATE_COUNT] = {
	"open", "rejected", "withdrawn", "notified", "return-requested", "returned", "closed",
};
const char *const confirmation_names[CONFIRMATION_COUNT] = { "none", "pending", "granted",
	                                                     "refused" };
const char *const part2_names[PART2_COUNT] = { "missing", "presented", "not-issued", "untold" };
const char *const knowledge_names[KNOWLEDGE_COUNT] = { "unknown", "no", "yes" };

static json_t *own(json_t *stored, json_t *(*make)(void))
{
	return stored ? json_incref(stored) : make();
}

bool case_begin(struct case_file *c, const struct case_file *stored)
{
	*c = stored ? *stored : (struct case_file){ 0 };
	c->parts = own(c->parts, json_array);
	c->differs = own(c->differs, json_array);
	c->history = own(c->history, json_array);
	c->letters = own(c->letters, json_array);
	c->hold_notes = own(c->hold_notes, json_object);
	return c->parts != NULL && c->differs != NULL && c->history != NULL && c->letters != NULL &&
	       c->hold_notes != NULL;
}

void case_free(struct case_file *c)
{
	json_decref(c->parts);
	json_decref(c->differs);
	json_decref(c->history);
	json_decref(c->letters);
	json_decref(c->hold_notes);
	*c = (struct case_file){ 0 };
}
