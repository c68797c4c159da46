#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <unistr.h>

#include <vrx/error.h>

/* Messages quote input and may be cut short. Neither must leave a control or a broken letter. */
static void make_safe(char *message)
{
	uint8_t *at = (uint8_t *)message;
	const uint8_t *end = at + strlen(message);

	while (at < end) {
		ucs4_t c;
		int n = u8_mbtoucr(&c, at, (size_t)(end - at));

		if (n < 0 || c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0xFFFE || c == 0xFFFF)
			*at++ = '?';
		else
			at += n;
	}
}

void vrx_error_set(struct vrx_error *err, enum vrx_fault fault, const char *format, ...)
{
	char message[sizeof(err->message)]; /* an argument may be the old message */
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	make_safe(message);
	memcpy(err->message, message, sizeof(message));
	err->fault = fault;
}

void vrx_error_prefix(struct vrx_error *err, const char *format, ...)
{
	char place[sizeof(err->message) / 2];
	va_list args;

	va_start(args, format);
	vsnprintf(place, sizeof(place), format, args);
	va_end(args);
	vrx_error_set(err, err->fault, "%s: %s", place, err->message);
}
