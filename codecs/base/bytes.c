/* Spans and growing buffers. */
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <openssl/evp.h>

#include <vrx/bytes.h>

#include "base/ascii.h"

bool vrx_span_skip(struct vrx_span *in, const char *prefix)
{
	struct vrx_span rest = *in, head;

	if (!vrx_span_take(&rest, strlen(prefix), &head) || !vrx_span_equal(head, vrx_str(prefix)))
		return false;
	*in = rest;
	return true;
}

struct vrx_span vrx_span_trim(struct vrx_span text)
{
	while (text.len > 0 && ascii_is_space(text.ptr[0]))
		vrx_span_cut(&text, 1);
	while (text.len > 0 && ascii_is_space(text.ptr[text.len - 1]))
		text.len--;
	return text;
}

uint8_t *vrx_buf_reserve(struct vrx_buf *buf, size_t n)
{
	if (buf->failed)
		return NULL;
	if (buf->cap - buf->len > n)
		return buf->ptr + buf->len;

	size_t cap = buf->cap * 2 > buf->len + n + 64 ? buf->cap * 2 : buf->len + n + 64;
	uint8_t *grown = n < SIZE_MAX / 4 - buf->len ? realloc(buf->ptr, cap) : NULL;

	if (grown == NULL) {
		buf->failed = true;
		buf->cap = buf->len; /* sends every later write here */
		return NULL;
	}
	buf->ptr = grown;
	buf->cap = cap;
	grown[buf->len] = 0;
	return grown + buf->len;
}

void vrx_buf_resize(struct vrx_buf *buf, size_t len)
{
	if (len < buf->cap) {
		buf->len = len;
		buf->ptr[len] = 0;
	}
}

void vrx_buf_printf(struct vrx_buf *buf, const char *format, ...)
{
	for (size_t room = 128;;) {
		char *place = (char *)vrx_buf_reserve(buf, room);
		va_list args;

		if (place == NULL)
			return;
		va_start(args, format);
		int n = vsnprintf(place, room + 1, format, args);
		va_end(args);
		if (n < 0) {
			buf->failed = true;
			return;
		}
		if ((size_t)n <= room) {
			buf->len += (size_t)n;
			return;
		}
		room = (size_t)n;
	}
}

bool vrx_buf_check(const struct vrx_buf *buf, struct vrx_error *err)
{
	return !buf->failed || vrx_no_memory(err);
}

void vrx_buf_free(struct vrx_buf *buf)
{
	free(buf->ptr);
	*buf = (struct vrx_buf){ 0 };
}

static EVP_MD *sha256;

static void fetch_sha256(void)
{
	sha256 = EVP_MD_fetch(NULL, "SHA256", NULL);
}

/* With EVP_sha256(), OpenSSL would look the algorithm up on each call. */
bool vrx_sha256(struct vrx_span bytes, struct vrx_digest *out)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	return pthread_once(&once, fetch_sha256) == 0 &&
	       EVP_Digest(bytes.ptr, bytes.len, out->bytes, NULL, sha256 ? sha256 : EVP_sha256(),
	                  NULL) == 1;
}
