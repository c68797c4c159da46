/* Results on standard output, and progress on standard error. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "runtime/json.h"

void print_bytes(struct vrx_span bytes);
void print_json(const json_t *value);

/* Appends any value as one line for a terminal: "-" for null, a list with commas. */
void write_cell(struct vrx_buf *out, const json_t *value);

struct column {
	const char *heading;
	const char *path; /* a member, or "member.member" */
};

/* What a column's path leads to; NULL for null. */
const json_t *follow(const json_t *row, const char *path);

/* An array of objects in aligned columns, up to one without a heading. */
void print_table(const json_t *rows, const struct column *columns, int indent);

/* One indented line with a label. */
void print_line(const char *label, const json_t *value);

/* The encoder's `notice`. */
void print_notice(void *unused, const char *message);

/* Start it as { "what is counted" }. It stays silent for work that takes under a second. */
struct progress {
	const char *unit;
	int64_t next;
	bool shown;
};

/* `total` is 0 if unknown. */
void progress_show(struct progress *progress, size_t done, size_t total);
void progress_end(struct progress *progress);

#endif
