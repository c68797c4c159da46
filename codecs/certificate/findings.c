#include <stdarg.h>
#include <stdio.h>

#include "certificate/findings.h"

enum {
	MAX_FINDINGS = 200 /* beyond this only errors are kept, of which a file has few */
};

void report_add(struct vrx_report *report, enum vrx_level level, const char *code,
                const char *where, const char *format, ...)
{
	struct vrx_error text; /* for the care that it takes with a message that is cut short */
	char message[sizeof(text.message)];
	va_list args;

	if (report->finding_count > MAX_FINDINGS && level != VRX_ERROR)
		return;
	if (report->finding_count == MAX_FINDINGS && level != VRX_ERROR) {
		code = "more-findings";
		format = "further warnings are left out";
	}
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	vrx_error_set(&text, VRX_MALFORMED, "%s", message);

	struct vrx_finding finding = { level, code,
		                       vrx_arena_string(&report->arena, vrx_str(where)),
		                       vrx_arena_string(&report->arena, vrx_str(text.message)) };
	struct vrx_finding *findings = vrx_arena_grow(&report->arena, report->findings,
	                                              report->finding_count, sizeof(finding));

	if (report->arena.failed)
		return;
	report->findings = findings;
	findings[report->finding_count++] = finding;
}

struct file_name file_name(uint32_t id)
{
	struct file_name name = { "" };

	for (int i = 3; i >= 0; i--, id >>= 4)
		name.text[i] = "0123456789ABCDEF"[id & 0x0F];
	return name;
}

void vrx_report_free(struct vrx_report *report)
{
	vrx_arena_free(&report->arena);
	report->findings = NULL;
	report->finding_count = 0;
}

const char *vrx_verdict_name(enum vrx_verdict verdict)
{
	static const char *const names[] = { "authentic", "untrusted", "unsigned", "revoked",
		                             "invalid" };

	return names[verdict];
}

const char *vrx_level_name(enum vrx_level level)
{
	static const char *const names[] = { "info", "warning", "error" };

	return names[level];
}

const char *vrx_protection_name(unsigned protection)
{
	static const char *const names[] = { "none", "signature", "security-object",
		                             "signature+security-object" };

	return protection & VRX_BY_ANCHOR ? "anchor" : names[protection % VRX_COUNT(names)];
}
