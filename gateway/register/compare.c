#include "register/compare.h"

#include <stdio.h>

#include "register/identity.h"

bool texts_agree(const char *key, struct vrx_span a, struct vrx_span b)
{
	if (vrx_span_equal(a, b) || vrx_span_trim(a).len == 0)
		return true;

	const struct vrx_field *field = vrx_field_by_key(1, key);

	return field == NULL || vrx_field_agrees(field, a, b);
}

/* For a key among C.1 to C.4. */
static bool shows_group(const struct vrx_items *shown, const char *key)
{
	for (size_t i = 0; i < shown->count; i++) {
		if (strncmp(shown->items[i].label, key, strlen("C.1")) == 0)
			return true;
	}
	return false;
}

/* Whether an update has replaced the group of a key among C.1 to C.4. */
static bool was_updated(const struct vehicle *vehicle, const char *key)
{
	const char source[] = { 'C', '.', (char)(key[2] + 4) };

	for (size_t i = 0; i < vehicle->contents.update_count; i++) {
		const struct vrx_fields *fields = &vehicle->contents.updates[i].fields;

		for (size_t j = 0; j < fields->count; j++) {
			if (memcmp(fields->items[j].key, source, sizeof(source)) == 0)
				return true;
		}
	}
	return false;
}

/* A register need not repeat the holder as the owner, if C.4 says that they are one. */
static bool holder_is_owner(const struct vehicle *vehicle)
{
	return vrx_span_trim(vrx_fields_text(&vehicle->current, "C.2.1")).len == 0 &&
	       vrx_span_equal(vrx_fields_text(&vehicle->current, "C.4"), vrx_str("a"));
}

/* For a personal field that the register does not have. */
static bool is_unfounded(const struct vehicle *vehicle, const struct vrx_item *shown)
{
	char of_holder[VRX_KEY_SIZE];

	if (strncmp(shown->label, "C.2.1#", strlen("C.2.1#")) == 0 &&
	    vrx_fields_find(&vehicle->current, "C.2.1#2") != NULL)
		return true; /* it lists joint owners, and not this one */
	if (strncmp(shown->label, "C.2.", strlen("C.2.")) != 0 || !holder_is_owner(vehicle))
		return was_updated(vehicle, shown->label);
	snprintf(of_holder, sizeof(of_holder), "C.1.%s", shown->label + strlen("C.2."));
	return !texts_agree(of_holder, vrx_fields_text(&vehicle->current, of_holder),
	                    vrx_str(shown->text));
}

/*
 * What both sides have is compared. What one side lacks is as a rule no difference: registers and
 * cards hold different optional data, and a clerk types only part of a paper. But a card must have
 * the whole of a personal group that it has at all, and every group that has been updated, or an
 * owner could be dropped by stripping an update.
 */
void find_differences(struct vrx_arena *arena, const struct vehicle *vehicle,
                      const struct vrx_items *shown, bool is_card, struct vrx_items *differs)
{
	for (size_t i = 0; i < vehicle->current.count; i++) {
		const struct vrx_entry *e = &vehicle->current.items[i];
		const char *text = item_text(shown, e->key);
		bool must_have = is_card && vrx_entry_is_personal(e) &&
		                 vrx_field_has_value(e->field, e->text) &&
		                 (shows_group(shown, e->key) || was_updated(vehicle, e->key));

		if (text ? !texts_agree(e->key, e->text, vrx_str(text)) : must_have)
			vrx_items_add(arena, differs, NULL,
			              vrx_arena_string(arena, vrx_str(e->key)));
	}
	for (size_t i = 0; i < shown->count; i++) {
		const struct vrx_item *item = &shown->items[i];

		if (strncmp(item->label, "C.", 2) == 0 &&
		    vrx_fields_find(&vehicle->current, item->label) == NULL &&
		    is_unfounded(vehicle, item))
			vrx_items_add(arena, differs, NULL, item->label);
	}
}
