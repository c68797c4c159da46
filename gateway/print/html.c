#include "print/html.h"

#include <vrx/text.h>

static struct vrx_span take_line(struct vrx_span *text)
{
	const uint8_t *end = memchr(text->ptr, '\n', text->len);

	return vrx_span_trim(vrx_span_cut(text, end ? (size_t)(end - text->ptr) + 1 : text->len));
}

void html_text(struct vrx_buf *out, struct vrx_span text)
{
	struct vrx_buf line = { 0 };

	vrx_buf_puts(out, "<bdi>");
	while (text.len > 0) {
		vrx_buf_resize(&line, 0);
		vrx_text_printable(&line, take_line(&text));
		vrx_xml_escape(out, vrx_buf_span(&line));
		vrx_buf_puts(out, text.len > 0 ? "<br>\n" : "");
	}
	vrx_buf_puts(out, "</bdi>");
	out->failed |= line.failed;
	vrx_buf_free(&line);
}

void html_date(struct vrx_buf *out, vrx_date date, enum vrx_language language)
{
	const struct common_texts *t = &common_texts;
	int day = date % 100, month = date / 100 % 100;

	if (date != 0)
		vrx_buf_printf(out, "<time datetime=\"%s\">%d%s&nbsp;%s&nbsp;%d</time>",
		               vrx_date_format(date).text, day,
		               (day == 1 ? t->after_first_day : t->after_day)[language],
		               t->months[month - 1][language], date / 10000);
}
