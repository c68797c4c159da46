/* A draft to card files. */
#include <stdarg.h>
#include <stdio.h>

#include <vrx/tlv.h>

#include "base/ascii.h"
#include "certificate/draft.h"
#include "certificate/letters.h"

struct encoder {
	struct draft *root;
	struct vrx_card *card;
	const struct vrx_encode_options *options;
	struct vrx_error *err;
	struct vrx_buf out;
	enum charset of_file_a;
	unsigned updates;
};

/* What the objects in a template have in common. */
struct scope {
	enum charset declared, encoding;
	bool chosen;        /* by us, from the text */
	bool follows_field; /* into UTF-8, because one is marked so */
	struct charset_clues clues;
	const struct draft *garbled_by[CHARSET_COUNT]; /* a field that each reading would change */
};

void encode_notice(const struct vrx_encode_options *options, const char *format, ...)
{
	char message[300];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	if (options->notice != NULL)
		options->notice(options->context, message);
}

struct place {
	char text[64];
};

static struct place place_of(const struct draft *draft, unsigned instance)
{
	const struct vrx_field *row = draft->field;
	struct place place;
	char line[32] = "", number[16] = "";

	if (draft->line > 0)
		snprintf(line, sizeof(line), "line %ld: ", draft->line);
	if (instance > 1)
		snprintf(number, sizeof(number), "#%u", instance);
	if (row == NULL)
		snprintf(place.text, sizeof(place.text), "%stag %X", line, draft->tag);
	else
		snprintf(place.text, sizeof(place.text), "%s%s%s", line,
		         row->code ? row->code : row->name, number);
	return place;
}

/* A stand-in is better than no letter at all, so a loss weighs more than any number of them. */
static size_t cost_of(const struct draft *draft, enum charset charset, struct vrx_buf *scratch)
{
	if (draft == NULL ||
	    (draft->has_encoding && (draft->field == NULL || draft->encoding > CHARSET_GREEK)))
		return 0;
	vrx_buf_resize(scratch, 0);

	struct misfit misfit = letters_fit(scratch, charset, draft->text);
	size_t cost = misfit.count + misfit.lost * VRX_MAX_FILE_SIZE;

	DRAFT_FOREACH (child, draft)
		cost += cost_of(child, charset, scratch);
	return cost;
}

/* The character set that best holds the text under `first` and `second`, which may be NULL. */
static enum charset choose_charset(const struct draft *first, const struct draft *second)
{
	struct vrx_buf scratch = { 0 };
	enum charset best = CHARSET_LATIN;
	size_t least = SIZE_MAX;

	for (enum charset charset = CHARSET_LATIN; charset <= CHARSET_GREEK && least > 0;
	     charset++) {
		size_t cost =
			cost_of(first, charset, &scratch) + cost_of(second, charset, &scratch);

		if (cost < least) {
			least = cost;
			best = charset;
		}
	}
	vrx_buf_free(&scratch);
	return best;
}

static bool refuse_letter(struct encoder *e, const struct scope *scope, enum charset charset,
                          struct misfit misfit)
{
	struct vrx_buf letter = { 0 };
	const char *advice = misfit.lost > 0 ? "it cannot be transliterated"
	                                     : "--transliterate writes the nearest plain letter";

	utf8_put(&letter, misfit.first);
	if (!letters_have(misfit.first))
		vrx_error_set(e->err, VRX_UNENCODABLE,
		              "\"%s\" (U+%04X) is in none of ISO 8859-1, -5 and -7; %s",
		              vrx_buf_text(&letter), misfit.first, advice);
	else
		vrx_error_set(e->err, VRX_UNENCODABLE, "\"%s\" (U+%04X) is not in %s, %s; %s",
		              vrx_buf_text(&letter), misfit.first, charset_names[charset],
		              scope->chosen ? "which the rest of the text needs"
		                            : "which the document names",
		              scope->chosen ? advice : "remove <character-set> to have one chosen");
	vrx_buf_free(&letter);
	return false;
}

static struct vrx_span written_since(const struct encoder *e, size_t start)
{
	return e->out.len > start ? (struct vrx_span){ e->out.ptr + start, e->out.len - start }
	                          : vrx_str("");
}

static bool reads_alike(struct encoder *e, struct vrx_span bytes, enum charset a, enum charset b)
{
	struct vrx_buf one = { 0 }, other = { 0 };

	if (a == b)
		return true;
	charset_decode(&one, a, bytes);
	charset_decode(&other, b, bytes);

	bool alike = vrx_span_equal(vrx_buf_span(&one), vrx_buf_span(&other));

	e->out.failed |= one.failed || other.failed;
	vrx_buf_free(&one);
	vrx_buf_free(&other);
	return alike;
}

/* The decoder judges the encoding of a state's own object by that object alone. */
static void watch_object(struct encoder *e, const struct draft *draft, struct vrx_span bytes,
                         enum charset charset)
{
	struct charset_clues clues = { 0 };

	charset_observe(&clues, bytes);

	enum charset read_as = charset_conclude(&clues, e->of_file_a);

	if (!reads_alike(e, bytes, charset, read_as))
		encode_notice(e->options, "%s: the text is in %s, but will be read as %s",
		              place_of(draft, 1).text, charset_names[charset],
		              charset_names[read_as]);
}

/* No mark reaches the card, and the decoder reads all fields of a template in one encoding. */
static void watch_field(struct encoder *e, const struct draft *draft, struct scope *scope,
                        struct vrx_span bytes, enum charset charset)
{
	for (enum charset other = CHARSET_LATIN; other < CHARSET_COUNT; other++) {
		if (scope->garbled_by[other] == NULL && !reads_alike(e, bytes, charset, other))
			scope->garbled_by[other] = draft;
	}
	if (scope->follows_field && !draft->has_encoding)
		encode_notice(e->options,
		              "%s: written in UTF-8, as another field of its template is",
		              place_of(draft, 1).text);
}

static bool is_text_field(const struct draft *draft)
{
	return draft->field != NULL && !draft->is_group && draft->field->type < VRX_BYTES;
}

static bool write_text(struct encoder *e, const struct draft *draft, struct scope *scope,
                       unsigned instance)
{
	enum charset charset = e->options->utf8      ? CHARSET_UTF8
	                       : draft->has_encoding ? draft->encoding
	                                             : scope->encoding;
	size_t start = e->out.len;
	struct misfit misfit = letters_fit(&e->out, charset, draft->text);

	if (misfit.lost > 0 || (misfit.count > 0 && !e->options->transliterate))
		return refuse_letter(e, scope, charset, misfit);
	if (misfit.count > 0)
		encode_notice(e->options, "%s: %zu letter%s transliterated",
		              place_of(draft, instance).text, misfit.count,
		              misfit.count == 1 ? "" : "s");
	if (ascii_only(draft->text))
		return true;
	if (is_text_field(draft))
		watch_field(e, draft, scope, written_since(e, start), charset);
	else if (draft->field == NULL)
		watch_object(e, draft, written_since(e, start), charset);
	return true;
}

/* The value of a structural object that the caller left out. */
static bool write_supplied(struct encoder *e, const struct draft *draft, const struct scope *scope)
{
	struct vrx_digest digest;

	switch (draft->tag) {
	case TAG_APPLICATION_ID:
		return value_write(&e->out, VRX_BYTES, FORM_HEX, vrx_str(EU_APPLICATION_ID),
		                   e->err);
	case TAG_CARD_DIGEST:
		if (!vrx_card_get(e->card, VRX_FILE_A, NULL))
			return vrx_fail(e->err, VRX_MALFORMED, "there is no file D001 to name");
		if (!card_digest(e->card, &digest))
			return vrx_no_memory(e->err);
		vrx_buf_add(&e->out, vrx_digest_span(&digest));
		return true;
	case TAG_UPDATE_NUMBER:
		vrx_buf_printf(&e->out, "%u", e->updates);
		return true;
	case TAG_UPDATE_DATE:
		vrx_buf_printf(&e->out, "%08d", e->options->today);
		return e->options->today != 0 ||
		       vrx_fail(e->err, VRX_MALFORMED, "the update needs a date");
	default: /* the character set, or version 0 */
		vrx_buf_byte(&e->out, draft->tag == TAG_CHARSET ? (uint8_t)scope->declared : 0);
		return true;
	}
}

static enum form form_of(const struct draft *draft, enum vrx_type type)
{
	return draft->form != FORM_PLAIN ? draft->form : value_plain_form(type, draft->text);
}

static bool write_value(struct encoder *e, const struct draft *draft, struct scope *scope,
                        unsigned instance)
{
	enum vrx_type type = draft->field ? draft->field->type : VRX_BYTES;
	enum form form = form_of(draft, type);
	size_t start = e->out.len;
	bool ok;

	if (draft->supplied)
		ok = write_supplied(e, draft, scope);
	else if (form == FORM_TEXT)
		ok = write_text(e, draft, scope, instance);
	else
		ok = value_write(&e->out, type, form, draft->text, e->err);
	if (form == FORM_XML && is_text_field(draft))
		watch_field(e, draft, scope, written_since(e, start), CHARSET_UTF8);
	if (is_text_field(draft))
		charset_observe(&scope->clues, written_since(e, start));
	return ok || vrx_fail_in(e->err, "%s", place_of(draft, instance).text);
}

/* What the bytes of a given 9F37 will declare. A bad one is reported when its turn comes. */
static enum charset charset_named(const struct draft *draft)
{
	struct vrx_buf bytes = { 0 };
	struct vrx_error ignored;
	enum form form = form_of(draft, VRX_CHARSET);

	if (form == FORM_TEXT || !value_write(&bytes, VRX_CHARSET, form, draft->text, &ignored))
		vrx_buf_add(&bytes, draft->text);

	enum charset charset = value_charset(vrx_buf_span(&bytes));

	vrx_buf_free(&bytes);
	return charset;
}

static bool is_marked_utf8(const struct draft *draft)
{
	return is_text_field(draft) && draft->has_encoding && draft->encoding == CHARSET_UTF8 &&
	       !ascii_only(draft->text);
}

/* The UTF-8 for "ü" is also two Cyrillic capitals. */
static bool passes_for_cyrillic(const struct draft *draft)
{
	struct charset_clues clues = { 0 };

	charset_observe(&clues, draft->text);
	return clues.beyond_ascii && charset_conclude(&clues, CHARSET_CYRILLIC) != CHARSET_UTF8;
}

static void choose_encoding(const struct encoder *e, const struct draft *group, struct scope *scope)
{
	scope->follows_field =
		!e->options->utf8 && !group->has_encoding && draft_any(group, true, is_marked_utf8);
	if (e->options->utf8 || scope->follows_field)
		scope->encoding = CHARSET_UTF8;
	else
		scope->encoding = group->has_encoding ? group->encoding : scope->declared;
}

/* File A's character set serves file B too. An update has its own. */
static struct scope open_scope(struct encoder *e, const struct draft *group,
                               const struct scope *outer)
{
	struct draft *named = draft_find(group, TAG_CHARSET);
	struct scope scope = { .declared = e->of_file_a, .chosen = outer->chosen };
	bool is_update = group->tag == TAG_UPDATE;

	if (named != NULL && named->field != NULL) {
		if (e->options->utf8 && charset_named(named) == CHARSET_CYRILLIC &&
		    draft_any(e->root, false, passes_for_cyrillic))
			named->supplied = true;
		scope.chosen = named->supplied;
		if (!named->supplied)
			scope.declared = charset_named(named);
		else if (e->options->utf8)
			scope.declared = CHARSET_LATIN;
		else
			scope.declared = choose_charset(
				group, is_update ? NULL : draft_find(e->root, VRX_FILE_B));
	}
	choose_encoding(e, group, &scope);
	e->updates = is_update ? (group->instance ? group->instance : e->updates + 1) : e->updates;
	return scope;
}

/* Text in the declared set that passes for UTF-8 is the one misreading that a sound card can have.
 */
static bool close_scope(struct encoder *e, const struct draft *group, const struct scope *scope)
{
	enum charset read_as = charset_conclude(&scope->clues, scope->declared);
	const struct draft *garbled = scope->garbled_by[read_as];

	if (garbled == NULL)
		return true;
	if (read_as != CHARSET_UTF8 || scope->garbled_by[scope->declared] != NULL)
		return vrx_fail(
			e->err, VRX_UNENCODABLE,
			"%s: the text would be read back as %s, and garbled; a template has one encoding, so mark it alone, or nothing",
			place_of(garbled, 1).text, charset_names[read_as]);
	encode_notice(e->options,
	              "%s: the text looks like UTF-8 taken for %s, and will be read as UTF-8",
	              place_of(group, 1).text, charset_names[scope->declared]);
	return true;
}

static bool write_object(struct encoder *e, const struct draft *draft, struct scope *outer,
                         unsigned instance);

static bool write_children(struct encoder *e, const struct draft *group, struct scope *scope,
                           unsigned instance)
{
	vrx_buf_add(&e->out, group->bytes);
	DRAFT_FOREACH (draft, group) {
		bool numbered = draft->instance > 0 && draft->tag != TAG_UPDATE;

		if (!write_object(e, draft, scope, numbered ? draft->instance : instance))
			return false;
		if (e->out.len > VRX_MAX_FILE_SIZE)
			return vrx_fail(e->err, VRX_TOO_LARGE,
			                "%s: the file passes the limit of 64 KiB",
			                place_of(draft, instance).text);
	}
	vrx_buf_add(&e->out, group->pad_end);
	return true;
}

static bool write_template(struct encoder *e, const struct draft *group, struct scope *outer)
{
	struct scope scope = open_scope(e, group, outer);

	return write_children(e, group, &scope, 1) && close_scope(e, group, &scope);
}

static bool write_object(struct encoder *e, const struct draft *draft, struct scope *outer,
                         unsigned instance)
{
	vrx_buf_add(&e->out, draft->pad_before);

	size_t start = e->out.len;
	bool ok = true;

	if (draft_is_template(draft))
		ok = write_template(e, draft, outer);
	else if (draft->is_group)
		ok = write_children(e, draft, outer, instance);
	else if (draft->bytes.len > 0)
		vrx_buf_add(&e->out, draft->bytes);
	else
		ok = write_value(e, draft, outer, instance);
	vrx_tlv_wrap(&e->out, start, draft->tag, draft->length_bytes);
	return ok;
}

static bool write_file(struct encoder *e, const struct draft *file, bool chosen)
{
	struct scope scope = { .declared = e->of_file_a,
		               .encoding = e->of_file_a,
		               .chosen = chosen };

	vrx_buf_resize(&e->out, 0);
	return write_children(e, file, &scope, 1) && vrx_buf_check(&e->out, e->err) &&
	       vrx_card_put(e->card, (uint16_t)file->tag, vrx_buf_span(&e->out), e->err);
}

/* File A goes first: the others take its character set and name its digest. */
static bool write_files(struct encoder *e)
{
	const struct draft *file_a = draft_find(e->root, VRX_FILE_A);
	struct scope first = { 0 };

	if (file_a != NULL) {
		DRAFT_FOREACH (draft, file_a) {
			if (draft->field != NULL && draft->field->part != 0) {
				first = open_scope(e, draft, &first);
				break;
			}
		}
		e->of_file_a = first.declared;
		if (!write_file(e, file_a, first.chosen))
			return false;
	}
	DRAFT_FOREACH (file, e->root) {
		if (file != file_a && !write_file(e, file, first.chosen))
			return false;
	}
	return true;
}

bool draft_encode(struct vrx_arena *arena, struct draft *root, struct vrx_card *card,
                  const struct vrx_encode_options *options, struct vrx_error *err)
{
	struct encoder e = { .root = root, .card = card, .options = options, .err = err };

	if (arena->failed || !draft_complete(arena, root))
		return vrx_no_memory(err);

	bool ok = write_files(&e);

	vrx_buf_free(&e.out);
	return ok;
}
