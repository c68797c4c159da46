#include "failing.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <jansson.h>
#include <libxml/parser.h>
#include <openssl/crypto.h>

enum allocator {
	OWN,
	LIBXML2,
	JANSSON,
	OPENSSL,
	ALLOCATOR_COUNT,
};

static const char *const names[] = { "libvrx", "libxml2", "Jansson", "OpenSSL" };

/* OpenSSL allocates thousands of times for one certificate, so it is tried at even steps,
 * unless VRX_EVERY_ALLOCATION is set. */
enum {
	OPENSSL_TRIALS = 60,
};

static struct {
	bool on, stays_short;
	enum allocator allocator;
	long slack;
	long at; /* from 1; 0 for none */
	long calls[ALLOCATOR_COUNT], live[ALLOCATOR_COUNT];
} plan;

void start_failing(void)
{
	plan.on = true;
}

void stop_failing(void)
{
	plan.on = false;
}

static bool fails(enum allocator allocator)
{
	if (!plan.on)
		return false;

	long call = ++plan.calls[allocator];

	if (allocator != plan.allocator || plan.at == 0 || call < plan.at ||
	    (call > plan.at && !plan.stays_short))
		return false;
	errno = ENOMEM;
	return true;
}

/* The linker sends libvrx's calls of each function here, and keeps the true one as __real_. */
#define WRAP(type, name, parameters)                                                               \
	type __real_##name parameters;                                                             \
	type __wrap_##name parameters;                                                             \
	type __wrap_##name parameters

void *__real_realloc(void *old, size_t size);
void __real_free(void *block);

static void *resize(enum allocator allocator, void *old, size_t size)
{
	void *block = fails(allocator) ? NULL : __real_realloc(old, size ? size : 1);

	plan.live[allocator] += old == NULL && block != NULL;
	return block;
}

static void release(enum allocator allocator, void *block)
{
	plan.live[allocator] -= block != NULL;
	__real_free(block);
}

WRAP(void *, malloc, (size_t size))
{
	return resize(OWN, NULL, size);
}

WRAP(void *, calloc, (size_t count, size_t size))
{
	void *block = resize(OWN, NULL, count * size);

	return block ? memset(block, 0, count * size) : NULL;
}

WRAP(void *, realloc, (void *old, size_t size))
{
	return resize(OWN, old, size);
}

WRAP(void, free, (void *block))
{
	release(OWN, block);
}

/* Which use of an arena needs a new block depends on the input, so here any of them may. */
static bool arena_fails(struct vrx_arena *arena)
{
	bool failed = fails(OWN);

	arena->failed |= failed;
	return failed;
}

WRAP(void *, vrx_arena_alloc, (struct vrx_arena * arena, size_t count, size_t size))
{
	return arena_fails(arena) ? NULL : __real_vrx_arena_alloc(arena, count, size);
}

WRAP(void *, vrx_arena_grow, (struct vrx_arena * arena, void *items, size_t count, size_t size))
{
	return arena_fails(arena) ? NULL : __real_vrx_arena_grow(arena, items, count, size);
}

WRAP(struct vrx_span, vrx_arena_copy, (struct vrx_arena * arena, struct vrx_span bytes))
{
	return arena_fails(arena) ? (struct vrx_span){ 0 } : __real_vrx_arena_copy(arena, bytes);
}

WRAP(const char *, vrx_arena_string, (struct vrx_arena * arena, struct vrx_span text))
{
	return arena_fails(arena) ? NULL : __real_vrx_arena_string(arena, text);
}

static void *xml_malloc(size_t size)
{
	return resize(LIBXML2, NULL, size);
}

static void *xml_realloc(void *old, size_t size)
{
	return resize(LIBXML2, old, size);
}

static char *xml_strdup(const char *text)
{
	char *copy = xml_malloc(strlen(text) + 1);

	return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static void xml_free(void *block)
{
	release(LIBXML2, block);
}

static void xml_silence(void *context, const char *format, ...)
{
	(void)context, (void)format;
}

static void *jansson_malloc(size_t size)
{
	return resize(JANSSON, NULL, size);
}

static void jansson_free(void *block)
{
	release(JANSSON, block);
}

static void openssl_free(void *block, const char *file, int line)
{
	(void)file, (void)line;
	release(OPENSSL, block);
}

static void *openssl_realloc(void *old, size_t size, const char *file, int line)
{
	if (size > 0)
		return resize(OPENSSL, old, size);
	openssl_free(old, file, line);
	return NULL;
}

static void *openssl_malloc(size_t size, const char *file, int line)
{
	return openssl_realloc(NULL, size, file, line);
}

void hook_allocators(long slack)
{
	plan.slack = slack;
	if (CRYPTO_set_mem_functions(openssl_malloc, openssl_realloc, openssl_free) != 1 ||
	    xmlMemSetup(xml_free, xml_malloc, xml_realloc, xml_strdup) != 0)
		abort();
	json_set_alloc_funcs(jansson_malloc, jansson_free);
	xmlSetGenericErrorFunc(NULL, xml_silence);
}

struct outcome {
	bool ok;
	struct vrx_error err;
	struct vrx_digest result;
	long calls[ALLOCATOR_COUNT], leaked[ALLOCATOR_COUNT];
};

static struct outcome attempt(operation *run, const void *input, const char *expected)
{
	struct outcome outcome = { 0 };
	struct vrx_buf result = { 0 };

	memset(plan.calls, 0, sizeof(plan.calls));
	memcpy(outcome.leaked, plan.live, sizeof(plan.live));
	outcome.ok = run(input, &result, &outcome.err);
	if (expected != NULL)
		assert_contains(outcome.ok ? vrx_buf_text(&result) : outcome.err.message, expected);
	assert_true(vrx_sha256(vrx_buf_span(&result), &outcome.result));
	vrx_buf_free(&result);

	/* Both keep their last errors. */
	xmlResetLastError();
	OPENSSL_thread_stop();
	memcpy(outcome.calls, plan.calls, sizeof(plan.calls));
	for (int i = 0; i < ALLOCATOR_COUNT; i++)
		outcome.leaked[i] = plan.live[i] - outcome.leaked[i];
	return outcome;
}

/* LeakSanitizer knows nothing of the slack, so where there is any the counts alone decide. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));

static struct outcome attempt_counting_leaks(operation *run, const void *input)
{
	bool hide = plan.allocator != OWN && plan.slack > 0 && __lsan_disable != NULL;

	if (hide)
		__lsan_disable();

	struct outcome outcome = attempt(run, input, NULL);

	if (hide)
		__lsan_enable();
	return outcome;
}

static bool has_leaked(const struct outcome *got)
{
	for (enum allocator i = 0; i < ALLOCATOR_COUNT; i++) {
		if (got->leaked[i] > (i != OWN && plan.allocator != OWN ? plan.slack : 0))
			return true;
	}
	return false;
}

static const char *fault_in(const struct outcome *got, const struct outcome *usual)
{
	if (has_leaked(got))
		return "a leak";
	if (got->ok)
		return usual->ok && memcmp(&got->result, &usual->result, sizeof(got->result)) == 0
		               ? NULL
		               : "a success with another result";
	if (got->err.fault == VRX_INTERNAL ||
	    (!usual->ok && strcmp(got->err.message, usual->err.message) == 0))
		return NULL;
	return "the input gets the blame";
}

static long step_for(enum allocator allocator, long calls)
{
	return allocator == OPENSSL && !getenv("VRX_EVERY_ALLOCATION") ? calls / OPENSSL_TRIALS + 1
	                                                               : 1;
}

static int count_faults(operation *run, const void *input, const struct outcome *usual)
{
	long calls = usual->calls[plan.allocator], step = step_for(plan.allocator, calls);
	int faults = 0;

	for (plan.at = 1; plan.at <= calls; plan.at += step) {
		struct outcome got = attempt_counting_leaks(run, input);

		/* A new path may fill another cache. A leak comes again. */
		if (has_leaked(&got))
			got = attempt_counting_leaks(run, input);

		const char *fault = fault_in(&got, usual);

		if (fault != NULL && faults++ < 5)
			print_error("allocation %ld%s of %ld by %s: %s (%s)\n", plan.at,
			            plan.stays_short ? " and up" : "", calls, names[plan.allocator],
			            fault, got.ok ? "no error" : got.err.message);
	}
	plan.at = 0;
	return faults;
}

void fail_each_allocation(operation *run, const void *input, const char *expected)
{
	int faults = 0;

	/* The first run fills the libraries' caches. */
	plan.at = 0;
	plan.allocator = OWN;
	attempt(run, input, expected);

	struct outcome usual = attempt(run, input, expected);

	assert_false(has_leaked(&usual));
	assert_true(usual.calls[OWN] + usual.calls[LIBXML2] > 0);
	for (plan.allocator = 0; plan.allocator < ALLOCATOR_COUNT; plan.allocator++)
		faults += count_faults(run, input, &usual);
	plan.allocator = OWN;
	plan.stays_short = true;
	faults += count_faults(run, input, &usual);
	plan.stays_short = false;
	if (faults > 0)
		fail_msg("%d faults where \"%s\" is expected", faults, expected);
}
