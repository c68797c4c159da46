#ifndef CERTIFICATE_FINDINGS_H
#define CERTIFICATE_FINDINGS_H

#include <vrx/report.h>

/*
 * Adds a finding. If memory runs out, report->arena.failed says so. No message quotes a card's
 * text, so that findings can be logged.
 */
VRX_PRINTF(5)
void report_add(struct vrx_report *report, enum vrx_level level, const char *code,
                const char *where, const char *format, ...);

struct file_name {
	char text[5];
};

struct file_name file_name(uint32_t id);

#endif
