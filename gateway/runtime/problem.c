#include "runtime/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void problem_set(struct problem *problem, int status, const char *code, const char *format, ...)
{
	struct vrx_error safe;
	char detail[sizeof(safe.message)];
	va_list args;

	va_start(args, format);
	vsnprintf(detail, sizeof(detail), format, args);
	va_end(args);
	vrx_error_set(&safe, VRX_MALFORMED, "%s", detail);
	*problem = (struct problem){ .status = status, .code = code };
	memcpy(problem->detail, safe.message, sizeof(problem->detail));
}

void problem_set_error(struct problem *problem, const struct vrx_error *err)
{
	static const struct {
		int status;
		const char *code;
	} by_fault[] = {
		[VRX_MALFORMED] = { 400, "bad-request" },
		[VRX_TOO_LARGE] = { 413, "too-large" },
		[VRX_UNENCODABLE] = { 422, "unencodable" },
		[VRX_UNVERIFIED] = { 401, "bad-signature" },
		[VRX_DEVICE] = { 503, "unavailable" },
		[VRX_INTERNAL] = { 500, "internal-error" },
	};

	problem_set(problem, by_fault[err->fault].status, by_fault[err->fault].code, "%s",
	            err->message);
}
