/* Running other programs. No shell is involved. */
#ifndef RUNTIME_PROCESS_H
#define RUNTIME_PROCESS_H

#include <sys/types.h>

#include <vrx/error.h>

struct launch {
	const char *const *argv; /* argv[0] is the path */
	int output;              /* a descriptor for its standard output and error */
	int inherited;           /* one more that it gets as number 3, or -1 */
	uid_t user;              /* 0 to stay who we are */
	gid_t group;
	bool dies_with_us;
};

/*
 * The process gets a session of its own, so that Ctrl-C reaches it only through us. -1 on failure.
 */
VRX_MUST_USE pid_t process_start(const struct launch *launch, struct vrx_error *err);

/* Whether it ended with status 0. */
bool process_wait(pid_t pid);

#endif
