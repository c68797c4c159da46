#include "rules/periods.h"

enum {
	NOTICE_MONTHS = 2,
	RETURN_MONTHS = 6,
	KEEPING_MONTHS = 6,
};

void periods_start(struct case_file *c, const struct circumstances *at, vrx_date withdrawn_on)
{
	const char *new_state = c->role == NEW_STATE ? at->own_state : c->peer;
	const char *former_state = c->role == NEW_STATE ? c->peer : at->own_state;

	c->withdrawn_on = withdrawn_on;
	c->notify_by = period_end(at->calendar, new_state, withdrawn_on, NOTICE_MONTHS);
	c->keep_until = period_end(at->calendar, new_state, withdrawn_on, KEEPING_MONTHS);
	c->request_return_by = 0;
	periods_extend(c, period_end(at->calendar, former_state, withdrawn_on, RETURN_MONTHS));
}

/* No run of holidays lasts beyond a month, so a peer can neither cut a period short nor make it
 * endless. */
static vrx_date within_reason(const struct case_file *c, int months, vrx_date theirs, vrx_date ours)
{
	vrx_date end = vrx_date_add_months(c->withdrawn_on, months);

	return theirs >= end && theirs <= vrx_date_add_days(end, 31) ? theirs : ours;
}

void periods_extend(struct case_file *c, vrx_date request_return_by)
{
	if (request_return_by > c->request_return_by)
		c->request_return_by =
			within_reason(c, RETURN_MONTHS, request_return_by, c->request_return_by);
	if (c->keep_until < c->request_return_by)
		c->keep_until = c->request_return_by;
}

void periods_adopt(struct case_file *c, const struct circumstances *at,
                   const struct vrx_message *notice)
{
	periods_start(c, at, vrx_date_parse(vrx_str(notice->date)));
	c->notify_by = within_reason(c, NOTICE_MONTHS, vrx_date_parse(vrx_str(notice->notify_by)),
	                             c->notify_by);
	c->keep_until = within_reason(c, KEEPING_MONTHS,
	                              vrx_date_parse(vrx_str(notice->keep_until)), c->keep_until);
	periods_extend(c, vrx_date_parse(vrx_str(notice->request_return_by)));
}
