#include "runtime/process_log.h"

#include <stdarg.h>
#include <stdio.h>

#include <vrx/text.h>

#include "runtime/system.h"

static enum log_level least_level;

void log_set_level(enum log_level least)
{
	least_level = least;
}

void log_write(enum log_level level, const char *event, ...)
{
	static const char *const names[] = { "info", "warning", "error" };
	struct vrx_buf line = { 0 };
	va_list args;

	if (level < least_level)
		return;
	vrx_buf_printf(&line, "{\"time\":\"%s\",\"level\":\"%s\",\"event\":\"%s\"",
	               vrx_instant_format(clock_now()).text, names[level], event);
	va_start(args, event);
	for (const char *name; (name = va_arg(args, const char *)) != NULL;) {
		const char *value = va_arg(args, const char *);

		if (value == NULL)
			continue;
		vrx_buf_byte(&line, ',');
		vrx_json_string(&line, vrx_str(name));
		vrx_buf_byte(&line, ':');
		vrx_json_string(&line, vrx_str(value));
	}
	va_end(args);
	vrx_buf_puts(&line, "}\n");
	fputs(vrx_buf_text(&line), stderr);
	vrx_buf_free(&line);
}
