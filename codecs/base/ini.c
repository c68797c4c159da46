/*
 * INI files through inih, which is fed line by line. That gives errors their line, and gets round
 * three of its habits: it takes an indented line for a continuation, cuts a line at 200 bytes, and
 * knows only ';' for a comment after a value. It sees each line up to its '='; the value stays
 * here.
 */
#include <ini.h>

#include <vrx/text.h>

#include "base/ascii.h"

struct reader {
	struct vrx_span rest;
	struct vrx_span value;
	int line;
	vrx_ini_setting *setting;
	void *context;
	struct vrx_error *err;
	bool failed;
};

static struct vrx_span take_line(struct vrx_span *in)
{
	struct vrx_span line = { 0 };
	size_t n = 0;

	while (n < in->len && in->ptr[n] != '\n' && in->ptr[n] != '\r')
		n++;
	line = vrx_span_cut(in, n);
	vrx_span_skip(in, "\r");
	vrx_span_skip(in, "\n");
	return vrx_span_trim(line);
}

static struct vrx_span bare_value(struct vrx_span text)
{
	text = vrx_span_trim(text);
	if (text.len > 1 && (text.ptr[0] == '"' || text.ptr[0] == '\'')) {
		const uint8_t *end = memchr(text.ptr + 1, text.ptr[0], text.len - 1);

		if (end != NULL)
			return (struct vrx_span){ text.ptr + 1, (size_t)(end - text.ptr) - 1 };
	}
	for (size_t i = 0; i < text.len; i++) {
		if ((text.ptr[i] == ';' || text.ptr[i] == '#') &&
		    (i == 0 || ascii_is_space(text.ptr[i - 1])))
			text.len = i;
	}
	return vrx_span_trim(text);
}

static char *next_line(char *out, int size, void *context)
{
	struct reader *r = context;
	struct vrx_span head = { 0 };
	size_t n = 0;

	if (r->rest.len == 0 || r->failed)
		return NULL;
	r->line++;
	r->value = take_line(&r->rest);
	while (n < r->value.len && n + 3 < (size_t)size && r->value.ptr[n++] != '=')
		continue;
	head = vrx_span_cut(&r->value, n);
	for (size_t i = 0; i < n; i++) {
		uint8_t c = head.ptr[i];

		out[i] = (char)(c == ':' || c == 0 ? '?' : ascii_is_letter(c) ? c | 0x20 : c);
	}
	out[n] = '\0';
	return out;
}

static int on_setting(void *context, const char *section, const char *name, const char *unused)
{
	struct reader *r = context;
	struct vrx_arena arena = { 0 };
	const char *value = vrx_arena_string(&arena, bare_value(r->value));

	(void)unused;
	section = vrx_arena_string(&arena, vrx_span_trim(vrx_str(section)));
	r->failed = arena.failed ? !vrx_no_memory(r->err)
	                         : !r->setting(r->context, section, name, value, r->err);
	vrx_arena_free(&arena);
	return !r->failed;
}

/* Settings that were copied from a web page come with no-break spaces. */
static void plain_blanks(struct vrx_buf *text)
{
	size_t len = 0;

	for (struct vrx_span rest = vrx_buf_span(text); rest.len > 0;)
		text->ptr[len++] =
			vrx_span_skip(&rest, "\u00A0") ? ' ' : *vrx_span_cut(&rest, 1).ptr;
	vrx_buf_resize(text, len);
}

bool vrx_ini_read(struct vrx_span saved, vrx_ini_setting *setting, void *context,
                  struct vrx_error *err)
{
	struct vrx_buf utf8 = { 0 };
	struct reader r = { .setting = setting, .context = context, .err = err };
	bool ok = vrx_text_decode(&utf8, saved, NULL, err);

	plain_blanks(&utf8);
	r.rest = vrx_buf_span(&utf8);

	int bad_line = ok ? ini_parse_stream(next_line, &r, on_setting, &r) : 0;

	if (r.failed && bad_line == r.line)
		ok = vrx_fail_in(err, "line %d", bad_line);
	else if (bad_line != 0)
		ok = vrx_fail(err, VRX_MALFORMED, "line %d: expected [heading] or name = value",
		              bad_line);
	vrx_buf_free(&utf8);
	return ok;
}
