/* JSON with `part` and `fields` to card files. */
#include <jansson.h>

#include <vrx/formats.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "base/shortage.h"
#include "certificate/draft.h"

static struct vrx_span text_of(const json_t *string)
{
	return (struct vrx_span){ (const uint8_t *)json_string_value(string),
		                  json_string_length(string) };
}

static bool add_file(struct vrx_card *card, const char *name, const json_t *value,
                     struct vrx_error *err)
{
	struct vrx_buf bytes = { 0 };
	uint16_t id;

	if (!vrx_file_id_parse(name, &id))
		return vrx_fail(err, VRX_MALFORMED,
		                "\"%.40s\" is not a file identifier such as D001", name);

	bool ok = (json_is_string(value) && vrx_base64_read(&bytes, text_of(value))) ||
	          vrx_fail(err, VRX_MALFORMED, "%04X: the value is not a string of base64", id);

	ok = ok && vrx_buf_check(&bytes, err) && vrx_card_add(card, id, vrx_buf_span(&bytes), err);
	vrx_buf_free(&bytes);
	return ok;
}

bool vrx_card_from_json(struct vrx_card *card, struct json_t *object, struct vrx_error *err)
{
	const char *name;
	json_t *value;

	if (!json_is_object(object))
		return vrx_fail(err, VRX_MALFORMED,
		                "a card is an object such as {\"D001\": BASE64}");
	json_object_foreach (object, name, value) {
		if (!add_file(card, name, value, err))
			return false;
	}
	return true;
}

/* People write "S.1": 5 as well as "S.1": "5". A null is a field left out. */
static bool add_member(struct vrx_fields *fields, const char *key, json_t *value,
                       struct vrx_error *err)
{
	char number[32];
	struct vrx_span text = text_of(value);

	if (json_is_null(value))
		return true;
	if (json_is_number(value))
		text = (struct vrx_span){ (const uint8_t *)number,
			                  json_dumpb(value, number, sizeof(number),
			                             JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) };
	else if (!json_is_string(value))
		return vrx_fail(err, VRX_MALFORMED, "%.40s: the value must be a string", key);
	if (json_is_number(value) && text.len == 0)
		return vrx_no_memory(err);
	return vrx_fields_add(fields, key, text, err);
}

bool vrx_fields_from_json(struct vrx_fields *fields, struct json_t *object, struct vrx_error *err)
{
	const char *key;
	json_t *value;

	if (!json_is_object(object))
		return vrx_fail(err, VRX_MALFORMED,
		                "\"fields\" must be an object such as {\"A\": \"XX-123-X\"}");
	json_object_foreach (object, key, value) {
		if (!add_member(fields, key, value, err))
			return false;
	}
	return true;
}

static bool read_update(struct vrx_card *card, int part, json_t *update,
                        const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct vrx_fields fields = { .part = part };
	json_t *given = json_object_get(update, "date");
	vrx_date date = given == NULL || json_is_null(given)
	                        ? options->today
	                        : vrx_date_parse(vrx_str(json_string_value(given)));
	bool ok = (date != 0 || vrx_fail(err, VRX_MALFORMED, "\"date\" must be YYYY-MM-DD")) &&
	          vrx_fields_from_json(&fields, json_object_get(update, "fields"), err) &&
	          vrx_encode_update(card, &fields, date, options, err);

	vrx_fields_free(&fields);
	return ok;
}

/* Beside a history, `fields` only repeats its last word. An edit there alone would be lost. */
static bool check_repeated(const struct vrx_card *card, const struct vrx_fields *repeated,
                           struct vrx_error *err)
{
	struct vrx_certificate *certificate = vrx_decode(card, NULL, err);
	struct vrx_contents contents = { 0 };
	struct vrx_fields latest = { 0 };
	bool ok = certificate != NULL && vrx_contents_read(certificate, &contents, err) &&
	          vrx_fields_latest(contents.updates, contents.update_count, &latest, err);

	for (size_t i = 0; ok && i < repeated->count; i++) {
		const struct vrx_entry *entry = &repeated->items[i];
		struct vrx_span last = vrx_fields_text(&latest, entry->key);

		if (!vrx_field_agrees(entry->field, entry->text, last) ||
		    vrx_field_has_value(entry->field, entry->text) !=
		            vrx_field_has_value(entry->field, last))
			ok = vrx_fail(err, VRX_MALFORMED,
			              "%s in \"fields\" is not what \"updates\" say", entry->key);
	}
	vrx_fields_free(&latest);
	vrx_contents_free(&contents);
	vrx_certificate_free(certificate);
	return ok;
}

static bool read_history(struct vrx_card *card, const struct vrx_fields *all, json_t *updates,
                         const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct vrx_fields issued = { .part = all->part }, repeated = { .part = all->part };
	bool ok = true;

	for (size_t i = 0; ok && i < all->count; i++) {
		const struct vrx_entry *entry = &all->items[i];

		ok = vrx_fields_append(vrx_field_is_update(entry->field) ? &repeated : &issued,
		                       entry->key, entry->text, err);
	}
	ok = ok && vrx_encode_fields(card, &issued, options, err);
	for (size_t i = 0; ok && i < json_array_size(updates); i++)
		ok = read_update(card, all->part, json_array_get(updates, i), options, err) ||
		     vrx_fail_in(err, "update %zu", i + 1);
	ok = ok && check_repeated(card, &repeated, err);
	vrx_fields_free(&issued);
	vrx_fields_free(&repeated);
	return ok;
}

static bool check_members(json_t *root, const struct vrx_encode_options *options,
                          struct vrx_error *err)
{
	static const char *const known[] = { "part",     "fields",     "updates",    "state",
		                             "verdict",  "findings",   "values",     "current",
		                             "national", "protection", "b_tied_to_a" };
	const char *key;
	json_t *value;

	json_object_foreach (root, key, value) {
		if (VRX_NAME_INDEX(known, key) < 0)
			return vrx_fail(
				err, VRX_MALFORMED,
				"\"%.40s\" is unknown here; a certificate has \"part\" and \"fields\"",
				key);
	}
	value = json_object_get(root, "updates");
	if (value != NULL && !json_is_array(value))
		return vrx_fail(err, VRX_MALFORMED, "\"updates\" must be an array");
	if (json_array_size(json_object_get(root, "national")) > 0)
		encode_notice(options, "national data are not encoded from JSON; XML keeps them");
	return true;
}

static bool read_root(struct vrx_card *card, json_t *root, const struct vrx_encode_options *options,
                      struct vrx_error *err)
{
	json_t *part = json_object_get(root, "part"), *updates = json_object_get(root, "updates");
	double number =
		json_is_string(part) ? ascii_number(text_of(part)) : json_number_value(part);
	struct vrx_fields fields = { .part = number == 2 ? 2 : 1 };

	if (part != NULL && number != fields.part)
		return vrx_fail(err, VRX_MALFORMED, "\"part\" must be 1 or 2");

	bool ok = check_members(root, options, err) &&
	          vrx_fields_from_json(&fields, json_object_get(root, "fields"), err) &&
	          (json_array_size(updates) > 0 ? read_history(card, &fields, updates, options, err)
	                                        : vrx_encode_fields(card, &fields, options, err));

	vrx_fields_free(&fields);
	return ok;
}

/* Jansson takes some hundred bytes for a value that "{}," spells in three. */
static bool check_size(struct vrx_span json, struct vrx_error *err)
{
	enum {
		MAX_VALUES = 50000
	};
	size_t values = 0;
	bool quoted = false;

	for (size_t i = 0; json.len > MAX_VALUES && i < json.len; i++) {
		if (json.ptr[i] == '\\')
			i++;
		else if (json.ptr[i] == '"')
			quoted = !quoted;
		else
			values += !quoted && (json.ptr[i] == ',' || json.ptr[i] == '[');
	}
	return values <= MAX_VALUES ||
	       vrx_fail(err, VRX_TOO_LARGE, "the JSON passes the limit of 50000 values");
}

struct json_t *vrx_json_parse(struct vrx_span saved, const char *encoding, struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();
	struct vrx_buf utf8 = { 0 };
	json_error_t why;
	json_t *root = NULL;

	if (vrx_text_decode(&utf8, saved, encoding, err) && check_size(vrx_buf_span(&utf8), err)) {
		root = json_loadb(vrx_buf_text(&utf8), utf8.len,
		                  JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &why);
		if (root == NULL)
			vrx_error_set(err, VRX_MALFORMED,
			              "line %d, column %d: the JSON is malformed: %s", why.line,
			              why.column, why.text);
	}
	vrx_buf_free(&utf8);
	if (shortage_check(watch, err))
		return root;
	json_decref(root);
	return NULL;
}

static bool skip_token(struct vrx_span *in, const char *token)
{
	while (in->len > 0 && in->ptr[0] != 0 && strchr(" \t\r\n", in->ptr[0]) != NULL)
		vrx_span_cut(in, 1);
	return vrx_span_skip(in, token);
}

static bool take_string(struct vrx_span *in, struct vrx_span *text)
{
	const uint8_t *end = skip_token(in, "\"") ? memchr(in->ptr, '"', in->len) : NULL;

	if (end != NULL)
		*text = vrx_span_cut(in, (size_t)(end - in->ptr));
	return end != NULL && vrx_span_skip(in, "\"");
}

/* With no room for a blank, the length leaves base64 nothing that JSON would have to escape. */
static bool take_file(struct vrx_span *in, struct vrx_card *card, struct vrx_buf *bytes)
{
	struct vrx_span name, text;
	struct vrx_error ignored;

	vrx_buf_resize(bytes, 0);
	if (!take_string(in, &name) || name.len != 4 || !vrx_hex_read(bytes, name) ||
	    bytes->len != 2 || !skip_token(in, ":") || !take_string(in, &text))
		return false;

	uint16_t id = (uint16_t)(bytes->ptr[0] << 8 | bytes->ptr[1]);

	while (text.len > 0 && text.ptr[text.len - 1] == '=')
		text.len--;
	vrx_buf_resize(bytes, 0);
	return vrx_base64_read(bytes, text) && !bytes->failed &&
	       text.len == (bytes->len * 4 + 2) / 3 &&
	       vrx_card_add(card, id, vrx_buf_span(bytes), &ignored);
}

/*
 * A short cut for {"card": {"D001": BASE64, ...}} as programs write it, on which Jansson spends
 * longer than the signature checks take. All else, and every error, is left to Jansson.
 */
static bool read_plain_card(struct vrx_card *card, struct vrx_span in)
{
	struct vrx_buf bytes = { 0 };
	bool ok = skip_token(&in, "{") && skip_token(&in, "\"card\"") && skip_token(&in, ":") &&
	          skip_token(&in, "{") && take_file(&in, card, &bytes);

	while (ok && skip_token(&in, ","))
		ok = take_file(&in, card, &bytes);
	ok = ok && skip_token(&in, "}") && skip_token(&in, "}") && skip_token(&in, "") &&
	     in.len == 0;
	vrx_buf_free(&bytes);
	if (!ok)
		vrx_card_free(card);
	return ok;
}

bool vrx_read_json(struct vrx_card *card, struct vrx_span saved,
                   const struct vrx_encode_options *options, struct vrx_error *err)
{
	if (options->encoding == NULL && read_plain_card(card, saved))
		return true;

	json_t *root = vrx_json_parse(saved, options->encoding, err);
	json_t *files = json_object_get(root, "card");
	bool ok = root != NULL && (files ? vrx_card_from_json(card, files, err)
	                                 : read_root(card, root, options, err));

	if (!ok)
		vrx_card_free(card);
	json_decref(root);
	return ok;
}
