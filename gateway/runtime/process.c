#include "runtime/process.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/files.h"

enum {
	INHERITED = 3,
	CANNOT_RUN = 127,
};

static bool set_descriptors(const struct launch *launch)
{
	int null = open("/dev/null", O_RDONLY);

	if (null < 0 || dup2(null, STDIN_FILENO) < 0 || dup2(launch->output, STDOUT_FILENO) < 0 ||
	    dup2(launch->output, STDERR_FILENO) < 0)
		return false;
	if (launch->inherited >= 0 &&
	    (dup2(launch->inherited, INHERITED) < 0 || fcntl(INHERITED, F_SETFD, 0) < 0))
		return false;
	closefrom(launch->inherited >= 0 ? INHERITED + 1 : INHERITED);
	return true;
}

static bool set_user(const struct launch *launch)
{
	return launch->user == 0 ||
	       (setgroups(0, NULL) == 0 && setgid(launch->group) == 0 && setuid(launch->user) == 0);
}

_Noreturn static void become(const struct launch *launch, pid_t parent)
{
	union {
		const char *const *ours;
		char *const *for_exec; /* which does not write to it */
	} argv = { launch->argv };
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (setsid() >= 0 && set_descriptors(launch) && chdir("/") == 0 && set_user(launch) &&
	    (!launch->dies_with_us ||
	     (prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == parent)))
		execv(launch->argv[0], argv.for_exec);
	_exit(CANNOT_RUN);
}

pid_t process_start(const struct launch *launch, struct vrx_error *err)
{
	pid_t parent = getpid(), pid = fork();

	if (pid == 0)
		become(launch, parent);
	if (pid < 0)
		file_fail(err, launch->argv[0]);
	return pid;
}

bool process_wait(pid_t pid)
{
	int status = 0;

	if (pid <= 0)
		return false;
	while (waitpid(pid, &status, 0) < 0) {
		if (errno != EINTR)
			return false;
	}
	return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}
