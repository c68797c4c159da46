#include "runtime/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct path path_of(const char *format, ...)
{
	struct path path;
	va_list args;

	va_start(args, format);
	int len = vsnprintf(path.text, sizeof(path.text), format, args);
	va_end(args);
	if (len < 0 || (size_t)len >= sizeof(path.text))
		memset(path.text + 64, '.', NAME_MAX + 1);
	return path;
}

struct path path_absolute(const char *path)
{
	struct path found;

	if (realpath(path, found.text) != NULL)
		return found;
	if (path[0] == '/' || getcwd(found.text, sizeof(found.text)) == NULL)
		return path_of("%s", path);
	return path_of("%s/%s", found.text, path);
}

const char *path_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

struct path path_folder(const char *path)
{
	int len = (int)(path_name(path) - path);

	return len == 0 ? path_of(".") : path_of("%.*s", len > 1 ? len - 1 : len, path);
}

bool path_exists(const char *path)
{
	return access(path, F_OK) == 0;
}

bool is_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_fail(struct vrx_error *err, const char *path)
{
	return vrx_fail(err, VRX_DEVICE, "%s: %s", path, strerror(errno));
}

static bool read_all(struct vrx_buf *out, int fd, const char *path, size_t limit,
                     struct vrx_error *err)
{
	enum {
		STEP = 16384
	};

	for (size_t start = out->len; out->len - start <= limit;) {
		uint8_t *place = vrx_buf_reserve(out, STEP);

		if (place == NULL)
			return vrx_no_memory(err);

		ssize_t n = read(fd, place, STEP);

		if (n == 0)
			return true;
		if (n < 0 && errno != EINTR)
			return file_fail(err, path);
		vrx_buf_resize(out, out->len + (n > 0 ? (size_t)n : 0));
	}
	return vrx_fail(err, VRX_TOO_LARGE, "%s: the file passes the limit of %zu KiB", path,
	                limit / 1024);
}

bool file_read(struct vrx_buf *out, const char *path, size_t limit, struct vrx_error *err)
{
	if (strcmp(path, "-") == 0)
		return read_all(out, STDIN_FILENO, "standard input", limit, err);

	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return file_fail(err, path);

	bool ok = read_all(out, fd, path, limit, err);

	close(fd);
	return ok;
}

bool file_create(const char *path, struct vrx_span bytes, mode_t mode, struct vrx_error *err)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
	bool ok = true;

	if (fd < 0)
		return file_fail(err, path);
	while (ok && bytes.len > 0) {
		ssize_t n = write(fd, bytes.ptr, bytes.len);

		ok = n >= 0 || errno == EINTR;
		vrx_span_cut(&bytes, n > 0 ? (size_t)n : 0);
	}
	ok = (ok && fsync(fd) == 0) || file_fail(err, path);
	close(fd);
	if (!ok)
		unlink(path);
	return ok;
}

bool file_replace(const char *path, struct vrx_span bytes, mode_t mode, struct vrx_error *err)
{
	struct path fresh = path_of("%s/.%s.%d", path_folder(path).text, path_name(path), getpid());

	if (!file_create(fresh.text, bytes, mode, err))
		return false;
	if (rename(fresh.text, path) == 0)
		return true;
	file_fail(err, path);
	unlink(fresh.text);
	return false;
}

bool folder_make(const char *path, mode_t mode, struct vrx_error *err)
{
	if (mkdir(path, mode) == 0 || (errno == EEXIST && is_folder(path)))
		return true;
	if (errno != ENOENT || path[0] == '\0')
		return file_fail(err, path);
	return folder_make(path_folder(path).text, 0777, err) &&
	       (mkdir(path, mode) == 0 || is_folder(path) || file_fail(err, path));
}

bool folder_each(const char *path, folder_visitor *visit, void *context, struct vrx_error *err)
{
	struct dirent **entries;
	int count = scandir(path, &entries, NULL, alphasort);
	const char *slash = path[0] != '\0' && path[strlen(path) - 1] == '/' ? "" : "/";
	bool ok = true;

	if (count < 0)
		return file_fail(err, path);
	for (int i = 0; i < count; i++) {
		if (ok && entries[i]->d_name[0] != '.')
			ok = visit(context, path_of("%s%s%s", path, slash, entries[i]->d_name).text,
			           err);
		free(entries[i]);
	}
	free(entries);
	return ok;
}

bool folder_require_empty(const char *path, struct vrx_error *err)
{
	DIR *folder = opendir(path);
	int entries = 0;

	if (folder == NULL)
		return file_fail(err, path);
	while (entries <= 2 && readdir(folder) != NULL)
		entries++;
	closedir(folder);
	return entries <= 2 ||
	       vrx_fail(err, VRX_MALFORMED, "%s is not empty; name a new or empty folder", path);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	remove(path);
	return 0;
}

void folder_remove(const char *path)
{
	nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

bool file_open_seekable(const char *path, int *fd, struct vrx_error *err)
{
	int source = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	const char *chosen = getenv("TMPDIR"), *temporary = chosen ? chosen : "/var/tmp";
	struct stat status;
	char block[65536];
	ssize_t got = -1;

	*fd = source;
	if (source < 0 || fstat(source, &status) != 0)
		return file_fail(err, path);
	if (S_ISREG(status.st_mode))
		return true;
	*fd = open(temporary, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	while (*fd >= 0 && (got = read(source, block, sizeof(block))) > 0 &&
	       write(*fd, block, (size_t)got) == got)
		continue;

	bool ok = got == 0 || file_fail(err, *fd >= 0 && got < 0 ? path : temporary);

	close(source);
	return ok;
}
