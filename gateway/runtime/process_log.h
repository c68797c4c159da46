/*
 * The process log: one JSON object a line on standard error.
 *
 * It must never hold a name, an address, a plate, a VIN or a secret. Log identifiers and stable
 * codes, and nothing that a caller typed.
 */
#ifndef RUNTIME_PROCESS_LOG_H
#define RUNTIME_PROCESS_LOG_H

enum log_level {
	LEVEL_INFO,
	LEVEL_WARNING,
	LEVEL_ERROR,
	LEVEL_SILENT,
};

void log_set_level(enum log_level least);

/* After the event come pairs of strings, a name and its value. A NULL value is left out. */
__attribute__((sentinel)) void log_write(enum log_level level, const char *event, ...);

#define log_info(...) log_write(LEVEL_INFO, __VA_ARGS__, (const char *)0)
#define log_warning(...) log_write(LEVEL_WARNING, __VA_ARGS__, (const char *)0)
#define log_error(...) log_write(LEVEL_ERROR, __VA_ARGS__, (const char *)0)

#endif
