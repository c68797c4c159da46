#include "runtime/json.h"

#include <vrx/text.h>

json_t *json_of_date(vrx_date date)
{
	return date ? json_string(vrx_date_format(date).text) : json_null();
}

json_t *json_of_instant(int64_t milliseconds)
{
	return milliseconds ? json_string(vrx_instant_format(milliseconds).text) : json_null();
}

json_t *json_of_text(const char *text)
{
	return text ? json_string(text) : json_null();
}

json_t *json_plus(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

json_t *json_with(json_t *object, const char *key, json_t *value)
{
	if (json_object_set_new(object, key, value) == 0)
		return object;
	json_decref(object);
	return NULL;
}

static json_t *with_text(json_t *object, const char *key, const struct vrx_buf *text)
{
	return json_with(object, key,
	                 text->failed ? NULL : json_stringn(vrx_buf_text(text), text->len));
}

json_t *json_of_fields(const struct vrx_fields *fields)
{
	json_t *object = json_object();
	struct vrx_buf text = { 0 };

	for (size_t i = 0; i < fields->count; i++) {
		struct vrx_span rest = fields->items[i].text;

		vrx_buf_resize(&text, 0);
		while (rest.len > 0) {
			vrx_buf_add(&text, vrx_span_cut(&rest, strlen((const char *)rest.ptr)));
			if (vrx_span_cut(&rest, 1).len > 0)
				vrx_buf_puts(&text, "\u2400");
		}
		object = with_text(object, fields->items[i].key, &text);
	}
	vrx_buf_free(&text);
	return object;
}

bool json_to_fields(json_t *object, struct vrx_fields *fields, struct vrx_error *err)
{
	const char *key;
	json_t *value;

	json_object_foreach (object, key, value) {
		if (!vrx_fields_append(fields, key, json_span(value), err))
			return false;
	}
	return true;
}

json_t *json_of_card(const struct vrx_card *card)
{
	json_t *object = json_object();
	struct vrx_buf text = { 0 };

	for (size_t i = 0; i < card->count; i++) {
		char name[8];

		snprintf(name, sizeof(name), "%04X", card->files[i].id);
		vrx_buf_resize(&text, 0);
		vrx_base64_write(&text, vrx_buf_span(&card->files[i].data));
		object = with_text(object, name, &text);
	}
	vrx_buf_free(&text);
	return object;
}

static int write_piece(const char *bytes, size_t size, void *out)
{
	vrx_buf_add(out, (struct vrx_span){ (const uint8_t *)bytes, size });
	return 0;
}

void json_write(struct vrx_buf *out, const json_t *value)
{
	if (json_dump_callback(value, write_piece, out,
	                       JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) != 0)
		out->failed = true;
}

json_t *json_of_items(const struct vrx_items *list)
{
	json_t *array = json_array();

	for (size_t i = 0; i < list->count; i++)
		array = json_plus(array, json_string(list->items[i].text));
	return array;
}
