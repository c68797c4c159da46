/* Files and folders. Every error names its path. These block, so the event loop avoids them. */
#ifndef RUNTIME_FILES_H
#define RUNTIME_FILES_H

#include <limits.h>
#include <sys/types.h>

#include <vrx/bytes.h>

#define MAX_DOCUMENT_SIZE ((size_t)16 << 20)

struct path {
	char text[PATH_MAX];
};

/* One that is too long comes out as a path that cannot be opened. */
VRX_PRINTF(1) struct path path_of(const char *format, ...);

/* The path from the root; it need not exist. */
struct path path_absolute(const char *path);
struct path path_folder(const char *path);
const char *path_name(const char *path);
bool path_exists(const char *path);
bool is_folder(const char *path);

/* Sets an error from errno, and is false. */
bool file_fail(struct vrx_error *err, const char *path);

/* Appends a file of at most `limit` bytes. "-" is standard input. */
VRX_MUST_USE bool file_read(struct vrx_buf *out, const char *path, size_t limit,
                            struct vrx_error *err);

/* Writes a new file and syncs it. It must not exist. */
VRX_MUST_USE bool file_create(const char *path, struct vrx_span bytes, mode_t mode,
                              struct vrx_error *err);

/* Writes a file so that a reader sees the old or the new one, whole. */
VRX_MUST_USE bool file_replace(const char *path, struct vrx_span bytes, mode_t mode,
                               struct vrx_error *err);

/* Makes a folder and those above it, unless they exist. */
VRX_MUST_USE bool folder_make(const char *path, mode_t mode, struct vrx_error *err);

/* Calls `visit` with the path of each entry that is not hidden, in order, until one fails. */
typedef bool folder_visitor(void *context, const char *path, struct vrx_error *err);
VRX_MUST_USE bool folder_each(const char *path, folder_visitor *visit, void *context,
                              struct vrx_error *err);

VRX_MUST_USE bool folder_require_empty(const char *path, struct vrx_error *err);

/* Removes a folder with all that is in it, without following links. */
void folder_remove(const char *path);

/* For a file that is read more than once. A pipe, or "-", is first copied to a file without a name.
 */
VRX_MUST_USE bool file_open_seekable(const char *path, int *fd, struct vrx_error *err);

#endif
