#include "store/private_database.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/process.h"
#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/session.h"

/*
 * PostgreSQL refuses to run as root, and its own user may not be let into the folders above ours.
 * It is given the open folder instead, which also keeps the socket's path within its 107 bytes.
 */
#define FOLDER "/proc/self/fd/3"

enum {
	MAX_SOCKET_FOLDER = 107 - sizeof("/.s.PGSQL.5432"),
	START_MILLISECONDS = 300000, /* recovery from a crash may take its time */
};

/* Bytes of the lock file. */
enum lock {
	LOCK_CHANGING, /* held alone while starting or stopping */
	LOCK_USING,    /* shared by all who have it open */
};

struct private_server {
	struct path folder, programs;
	int fd, log, locks;
	uid_t user;
	gid_t group;
	pid_t reviver;
};

static bool lock(const struct private_server *s, enum lock which, short type, bool wait)
{
	struct flock range = { .l_type = type, .l_whence = SEEK_SET, .l_start = which, .l_len = 1 };

	return fcntl(s->locks, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0;
}

/* The number that a file in the folder begins with, or 0. */
static int number_in(const struct private_server *s, const char *name)
{
	int fd = openat(s->fd, name, O_RDONLY | O_CLOEXEC);
	char text[32] = "";

	if (fd < 0)
		return 0;

	bool ok = read(fd, text, sizeof(text) - 1) > 0;

	close(fd);
	return ok ? (int)strtol(text, NULL, 10) : 0;
}

/* Those of the version that made the data, or the newest for new data. */
static bool find_programs(struct private_server *s, struct vrx_error *err)
{
	int version = number_in(s, "data/PG_VERSION");
	glob_t found = { 0 };

	if (version > 0)
		s->programs = path_of("/usr/lib/postgresql/%d/bin", version);
	else if (glob("/usr/lib/postgresql/[1-9][0-9]/bin/initdb", 0, NULL, &found) == 0)
		s->programs = path_folder(found.gl_pathv[found.gl_pathc - 1]);
	globfree(&found);
	return path_exists(path_of("%s/pg_ctl", s->programs.text).text) ||
	       vrx_fail(
		       err, VRX_DEVICE,
		       "PostgreSQL's server is not in /usr/lib/postgresql, in the version of the data; install it, or set [database] conninfo");
}

/* Root runs it as whoever owns the folder, and gives a new folder to the user postgres. */
static bool choose_user(struct private_server *s, struct vrx_error *err)
{
	struct stat folder;

	if (geteuid() != 0)
		return true;
	if (fstat(s->fd, &folder) != 0)
		return file_fail(err, s->folder.text);
	s->user = folder.st_uid;
	s->group = folder.st_gid;
	if (s->user != 0)
		return true;

	const struct passwd *user =
		getpwnam("postgres") ? getpwnam("postgres") : getpwnam("nobody");

	if (user == NULL)
		return vrx_fail(err, VRX_DEVICE,
		                "there is no user postgres to run the database as");
	s->user = user->pw_uid;
	s->group = user->pw_gid;
	return fchown(s->fd, s->user, s->group) == 0 || file_fail(err, s->folder.text);
}

static int open_own(const struct private_server *s, const char *name, int flags)
{
	int fd = openat(s->fd, name, flags | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

	if (fd >= 0 && s->user != 0 && fchown(fd, s->user, s->group) != 0) {
		close(fd);
		return -1;
	}
	return fd;
}

static pid_t launch(const struct private_server *s, const char *const *argv, struct vrx_error *err)
{
	return process_start(&(struct launch){ argv, s->log, s->fd, s->user, s->group, false },
	                     err);
}

static bool failed(const struct private_server *s, const char *what, struct vrx_error *err)
{
	return vrx_fail(err, VRX_DEVICE, "PostgreSQL %s; see %s/log", what, s->folder.text);
}

/* Under another name first, so that a run that is killed leaves no half of a database. */
static bool create(const struct private_server *s, struct vrx_error *err)
{
	struct path initdb = path_of("%s/initdb", s->programs.text);
	static const char place[] = FOLDER "/fresh";
	const char *const argv[] = {
		initdb.text,         "-D", place,  "-U",         "vrx",
		"--auth=trust",      "-E", "UTF8", "--locale=C", "--data-checksums",
		"--no-instructions", NULL
	};

	folder_remove(path_of("%s/fresh", s->folder.text).text);
	return (process_wait(launch(s, argv, err)) &&
	        renameat(s->fd, "fresh", s->fd, "data") == 0 && fsync(s->fd) == 0) ||
	       failed(s, "could not make its folder", err);
}

/* What is given here wins over postgresql.conf. Errors are logged without the data in them. */
static pid_t start(const struct private_server *s, const char *waiting, struct vrx_error *err)
{
	static const char data[] = FOLDER "/data";
	static const char settings[] =
		"-c listen_addresses= -c port=5432 -c unix_socket_directories=" FOLDER
		" -c fsync=on -c synchronous_commit=on -c full_page_writes=on"
		" -c log_error_verbosity=terse -c log_min_error_statement=panic";
	struct path pg_ctl = path_of("%s/pg_ctl", s->programs.text);
	const char *const argv[] = { pg_ctl.text, "start", "-D", data,     waiting, "-s",
		                     "-t",        "300",   "-o", settings, NULL };

	return launch(s, argv, err);
}

/* The server's process, or 0. An old file's number may have gone to another process since. */
static pid_t running(const struct private_server *s)
{
	pid_t pid = number_in(s, "data/postmaster.pid");
	struct stat data, its_folder;

	if (pid <= 0 || kill(pid, 0) != 0 || fstatat(s->fd, "data", &data, 0) != 0)
		return 0;
	if (stat(path_of("/proc/%d/cwd", pid).text, &its_folder) != 0)
		return errno == ENOENT ? 0 : pid;
	return data.st_dev == its_folder.st_dev && data.st_ino == its_folder.st_ino ? pid : 0;
}

static void write_conninfo(const struct private_server *s, const char *name, struct vrx_buf *out)
{
	if (strlen(s->folder.text) <= MAX_SOCKET_FOLDER &&
	    strpbrk(s->folder.text, " ,'\"\\;#") == NULL)
		vrx_buf_printf(out, "host=%s", s->folder.text);
	else
		vrx_buf_printf(out, "host=/proc/%d/fd/%d", getpid(), s->fd);
	vrx_buf_printf(out, " port=5432 user=vrx dbname=%s", name);
}

/* After a crash the old processes may need a moment to go, so a start is tried more than once. */
static bool bring_up(const struct private_server *s, struct vrx_error *err)
{
	int64_t deadline = clock_steady() + START_MILLISECONDS * INT64_C(1000);
	struct vrx_buf conninfo = { 0 };
	bool up = false;

	write_conninfo(s, "postgres", &conninfo);
	for (int starts = 0; starts < 8 && clock_steady() < deadline; sleep_for(100)) {
		if (running(s) == 0 && (starts++, !process_wait(start(s, "-w", err))))
			continue;
		up = PQping(vrx_buf_text(&conninfo)) == PQPING_OK;
		if (up)
			break;
	}
	vrx_buf_free(&conninfo);
	return up || failed(s, "did not start", err);
}

static bool open_folder(struct private_server *s, const char *folder, struct vrx_error *err)
{
	if (!folder_make(folder, 0700, err))
		return false;
	s->folder = path_absolute(folder);
	s->fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (s->fd < 0)
		return file_fail(err, folder);
	if (!choose_user(s, err))
		return false;

	/* Whoever can reach the socket is trusted. */
	s->locks = fchmod(s->fd, 0700) == 0 ? open_own(s, "locks", O_RDWR) : -1;
	s->log = open_own(s, "log", O_WRONLY | O_APPEND);
	return (s->locks >= 0 && s->log >= 0 && lock(s, LOCK_CHANGING, F_WRLCK, true) &&
	        lock(s, LOCK_USING, F_RDLCK, true)) ||
	       file_fail(err, folder);
}

struct private_server *private_database_open(const char *folder, struct vrx_error *err)
{
	struct private_server *s = malloc(sizeof(*s));

	if (s == NULL) {
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
		return NULL;
	}
	*s = (struct private_server){ .fd = -1, .log = -1, .locks = -1 };

	/* The server becomes our child, so that it leaves no zombie where init is slow to reap. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	if (open_folder(s, folder, err) && find_programs(s, err) &&
	    (number_in(s, "data/PG_VERSION") > 0 || create(s, err)) && bring_up(s, err) &&
	    lock(s, LOCK_CHANGING, F_UNLCK, false))
		return s;
	private_database_close(s);
	return NULL;
}

static void reap(struct private_server *s)
{
	for (pid_t pid; (pid = waitpid(-1, NULL, WNOHANG)) > 0;)
		s->reviver = pid == s->reviver ? 0 : s->reviver;
}

/* SIGINT is PostgreSQL's "fast" shutdown. */
static void stop(const struct private_server *s)
{
	pid_t pid = running(s);

	if (pid == 0 || kill(pid, SIGINT) != 0)
		return;
	for (int waited = 0;
	     waited < START_MILLISECONDS && path_exists(path_of("/proc/%d/cwd", pid).text);
	     waited += 10)
		sleep_for(10);
	sleep_for(10); /* for the last steps of its exit */
}

void private_database_close(struct private_server *s)
{
	if (s == NULL)
		return;
	process_wait(s->reviver);
	if (s->locks >= 0 && lock(s, LOCK_CHANGING, F_WRLCK, true) &&
	    lock(s, LOCK_USING, F_WRLCK, false))
		stop(s);
	reap(s);
	close(s->locks);
	close(s->log);
	close(s->fd);
	free(s);
}

bool private_database_create(struct private_server *s, const char *name, struct vrx_buf *conninfo,
                             struct vrx_error *err)
{
	struct vrx_buf maintenance = { 0 };
	int64_t exists = 0;

	write_conninfo(s, "postgres", &maintenance);
	write_conninfo(s, name, conninfo);

	PGconn *conn = session_open(vrx_buf_text(&maintenance), err);
	bool ok = conn != NULL &&
	          session_run(conn, SQL("SELECT pg_advisory_lock(hashtext('vrx'))"), err) &&
	          session_number(conn, SQL("SELECT count(*) FROM pg_database WHERE datname = $1"),
	                         name, &exists, err) &&
	          (exists || session_run(conn, path_of("CREATE DATABASE \"%s\"", name).text, err));

	PQfinish(conn);
	vrx_buf_free(&maintenance);
	return ok && vrx_buf_check(conninfo, err);
}

void private_database_revive(struct private_server *s)
{
	struct vrx_error ignored;

	reap(s);
	if (s->reviver > 0 || running(s) != 0)
		return;
	log_warning("database-restarted");
	s->reviver = start(s, "-w", &ignored);
}
