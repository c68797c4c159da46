/* Borrowed bytes, growing buffers, arenas, and bytes spelled as text. */
#ifndef VRX_BYTES_H
#define VRX_BYTES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <vrx/error.h>

#define VRX_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Bytes that somebody else owns. */
struct vrx_span {
	const uint8_t *ptr;
	size_t len;
};

/* The arguments of "%.*s". */
#define VRX_SPAN_ARGS(span) (int)(span).len, (span).ptr ? (const char *)(span).ptr : ""

/* The bytes of a string without its NUL. NULL gives an empty span. */
static inline struct vrx_span vrx_str(const char *text)
{
	return (struct vrx_span){ (const uint8_t *)text, text ? strlen(text) : 0 };
}

/* Moves the first n bytes of *in to *out. If there are fewer, neither changes. */
static inline bool vrx_span_take(struct vrx_span *in, size_t n, struct vrx_span *out)
{
	if (n > in->len)
		return false;
	*out = (struct vrx_span){ in->ptr, n };
	if (n > 0)
		*in = (struct vrx_span){ in->ptr + n, in->len - n };
	return true;
}

/* Takes the first n bytes of *in, or all if there are fewer. */
static inline struct vrx_span vrx_span_cut(struct vrx_span *in, size_t n)
{
	struct vrx_span head = { 0 };

	vrx_span_take(in, n < in->len ? n : in->len, &head);
	return head;
}

static inline bool vrx_span_equal(struct vrx_span a, struct vrx_span b)
{
	return a.len == b.len && (a.len == 0 || memcmp(a.ptr, b.ptr, a.len) == 0);
}

/* Drops `prefix` from the front of *in, if it stands there. */
bool vrx_span_skip(struct vrx_span *in, const char *prefix);

/* Without blanks, tabs and line ends at either end. */
struct vrx_span vrx_span_trim(struct vrx_span text);

/*
 * A growing buffer; start it as { 0 }. After a failed allocation it ignores further writes, so a
 * writer calls vrx_buf_check once, at the end. A NUL that is not counted follows the contents.
 */
struct vrx_buf {
	uint8_t *ptr;
	size_t len, cap;
	bool failed;
};

/* Makes room for n more bytes and returns their place, or NULL. vrx_buf_resize takes them in. */
uint8_t *vrx_buf_reserve(struct vrx_buf *buf, size_t n);
void vrx_buf_resize(struct vrx_buf *buf, size_t len);

static inline void vrx_buf_add(struct vrx_buf *buf, struct vrx_span bytes)
{
	if (bytes.len == 0 ||
	    (buf->cap - buf->len <= bytes.len && !vrx_buf_reserve(buf, bytes.len)))
		return;
	memcpy(buf->ptr + buf->len, bytes.ptr, bytes.len);
	buf->len += bytes.len;
	buf->ptr[buf->len] = 0;
}

static inline void vrx_buf_puts(struct vrx_buf *buf, const char *text)
{
	vrx_buf_add(buf, vrx_str(text));
}

static inline void vrx_buf_byte(struct vrx_buf *buf, uint8_t byte)
{
	vrx_buf_add(buf, (struct vrx_span){ &byte, 1 });
}

static inline struct vrx_span vrx_buf_span(const struct vrx_buf *buf)
{
	return (struct vrx_span){ buf->ptr, buf->len };
}

static inline const char *vrx_buf_text(const struct vrx_buf *buf)
{
	return buf->ptr ? (const char *)buf->ptr : "";
}

VRX_PRINTF(2) void vrx_buf_printf(struct vrx_buf *buf, const char *format, ...);
VRX_MUST_USE bool vrx_buf_check(const struct vrx_buf *buf, struct vrx_error *err);

/* Leaves the buffer empty and usable. */
void vrx_buf_free(struct vrx_buf *buf);

/* Memory that is freed all at once; start it as { 0 }. A failed allocation sets `failed`. */
struct vrx_arena {
	struct vrx_arena_block *block;
	bool failed;
};

/* Zeroed memory for `count` objects, or NULL. */
void *vrx_arena_alloc(struct vrx_arena *arena, size_t count, size_t size);

/* A copy with a NUL after it. Its ptr is NULL if memory ran out. */
struct vrx_span vrx_arena_copy(struct vrx_arena *arena, struct vrx_span bytes);
const char *vrx_arena_string(struct vrx_arena *arena, struct vrx_span text);

/*
 * Returns an array with room for `count` + 1 objects that starts with the `count` in `items`, or
 * NULL. The array must have been built by this function alone, from NULL and 0.
 */
void *vrx_arena_grow(struct vrx_arena *arena, void *items, size_t count, size_t size);
void vrx_arena_free(struct vrx_arena *arena);

/* The readers skip white space. On false they leave `out` as it was. */
void vrx_hex_write(struct vrx_buf *out, struct vrx_span bytes);
VRX_MUST_USE bool vrx_hex_read(struct vrx_buf *out, struct vrx_span text);
void vrx_base64_write(struct vrx_buf *out, struct vrx_span bytes);
VRX_MUST_USE bool vrx_base64_read(struct vrx_buf *out, struct vrx_span text);

#define VRX_DIGEST_SIZE 32

struct vrx_digest {
	uint8_t bytes[VRX_DIGEST_SIZE];
};

VRX_MUST_USE bool vrx_sha256(struct vrx_span bytes, struct vrx_digest *out);

static inline struct vrx_span vrx_digest_span(const struct vrx_digest *digest)
{
	return (struct vrx_span){ digest->bytes, sizeof(digest->bytes) };
}

#endif
