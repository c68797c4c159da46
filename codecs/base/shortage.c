#include <errno.h>

#include "base/shortage.h"

struct shortage_watch shortage_watch(void)
{
	struct shortage_watch watch = { errno };

	errno = 0;
	return watch;
}

bool shortage_check(struct shortage_watch watch, struct vrx_error *err)
{
	bool ran_out = errno == ENOMEM;

	if (ran_out)
		vrx_error_set(err, VRX_INTERNAL, "out of memory");
	errno = ran_out ? ENOMEM : watch.earlier_errno;
	return !ran_out;
}
