#include "rules/found_holds.h"

#include <stdarg.h>
#include <stdio.h>

#include <vrx/text.h>

enum {
	MAX_QUOTED = 80, /* bytes */
	MAX_SENTENCE = 600,
	MAX_NOTE = 2000,
};

int clipped_length(const char *text)
{
	size_t len = strnlen(text, MAX_QUOTED);

	while ((text[len] & 0xC0) == 0x80)
		len--;
	return (int)len;
}

void found_holds_note(struct found_holds *found, enum hold hold, const char *format, ...)
{
	struct vrx_buf *note = &found->notes[hold];
	char sentence[MAX_SENTENCE];
	va_list args;

	va_start(args, format);
	vsnprintf(sentence, sizeof(sentence), format, args);
	va_end(args);
	holds_add(&found->holds, hold);
	if (note->len < MAX_NOTE && strstr(vrx_buf_text(note), sentence) == NULL)
		vrx_buf_printf(note, "%s%s", note->len > 0 ? " " : "", sentence);
}

/* Whether the note has changed. */
static bool set_note(struct step *step, enum hold hold, const char *text)
{
	const char *before = json_text(step->c.hold_notes, hold_kinds[hold].name);
	const char *note = step_name(step, vrx_str(text));

	if (vrx_span_equal(vrx_str(before), vrx_str(note)))
		return false;
	if (note == NULL)
		json_object_del(step->c.hold_notes, hold_kinds[hold].name);
	else if (json_object_set_new(step->c.hold_notes, hold_kinds[hold].name,
	                             json_string(note)) != 0)
		step->out_of_memory = true;
	return true;
}

void case_explain(struct step *step, enum hold hold, const char *note)
{
	set_note(step, hold, note);
}

bool case_take_holds(struct step *step, struct holds scope, const struct found_holds *found)
{
	struct case_file *c = &step->c;
	struct holds changed = { 0 };

	EACH_HOLD (hold, scope) {
		const struct vrx_buf *note = &found->notes[hold];

		step->out_of_memory |= note->failed;
		holds_add_if(&changed, hold,
		             set_note(step, hold, vrx_buf_text(note)) ||
		                     holds_has(c->holds, hold) != holds_has(found->holds, hold));
	}
	c->holds = holds_with(holds_without(c->holds, scope), holds_within(found->holds, scope));
	c->overridden = holds_without(c->overridden, changed);
	return holds_any(changed);
}

void found_holds_free(struct found_holds *found)
{
	for (int hold = 0; hold < HOLD_COUNT; hold++)
		vrx_buf_free(&found->notes[hold]);
}
