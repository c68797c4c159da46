/* What the two benchmark programs share: their input, a clock, and giving up. */
#ifndef BENCH_CORPUS_H
#define BENCH_CORPUS_H

#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "runtime/files.h"

/* A file of texts, each ended by a zero byte. */
struct corpus {
	struct vrx_buf file;
	struct vrx_span *texts;
	size_t count;
};

static inline void need(bool condition, const char *what)
{
	if (!condition)
		errx(1, "failed: %s", what);
}

static inline double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline void corpus_read(struct corpus *corpus, const char *path)
{
	struct vrx_error error;

	*corpus = (struct corpus){ 0 };
	need(file_read(&corpus->file, path, 1 << 30, &error), error.message);

	const char *text = vrx_buf_text(&corpus->file), *end = text + corpus->file.len;

	for (const char *at = text; at < end; at += strlen(at) + 1)
		corpus->count++;
	need(corpus->count > 0, "the corpus is empty");
	corpus->texts = calloc(corpus->count, sizeof(*corpus->texts));
	need(corpus->texts != NULL, "memory");
	for (size_t i = 0; i < corpus->count; text += corpus->texts[i++].len + 1)
		corpus->texts[i] = vrx_str(text);
}

#endif
