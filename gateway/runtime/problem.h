/* Why a request is refused, in the terms of RFC 9457. */
#ifndef RUNTIME_PROBLEM_H
#define RUNTIME_PROBLEM_H

#include <vrx/error.h>

struct problem {
	int status;       /* HTTP */
	const char *code; /* stable, and safe to log */
	char detail[400]; /* for the caller alone: it may quote what they sent */
};

VRX_PRINTF(4)
void problem_set(struct problem *problem, int status, const char *code, const char *format, ...);
void problem_set_error(struct problem *problem, const struct vrx_error *err);

/* The same as expressions whose value is false. */
#define refuse(problem, ...) (problem_set(problem, __VA_ARGS__), false)
#define refuse_for(problem, err) (problem_set_error(problem, err), false)
#define refuse_input(problem, ...) refuse(problem, 400, "bad-request", __VA_ARGS__)
#define refuse_no_memory(problem) refuse(problem, 500, "internal-error", "out of memory")

#endif
