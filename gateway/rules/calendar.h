/* Periods by Regulation 1182/71, and the public holidays that they depend on. */
#ifndef RULES_CALENDAR_H
#define RULES_CALENDAR_H

#include <vrx/date.h>

/* Start it as { 0 }: no holidays. */
struct calendar {
	struct holiday *holidays;
	size_t count;
	struct vrx_arena arena;
};

/*
 * Adds a file of lines such as "DE 2026-04-03 Good Friday" and "DE 10-03". An error names the line.
 */
VRX_MUST_USE bool calendar_read(struct calendar *calendar, struct vrx_span saved,
                                struct vrx_error *err);
void calendar_free(struct calendar *calendar);

/* The last year for which a state has a holiday with a full date, or 0. */
int calendar_last_year(const struct calendar *calendar, const char *state);

/* The last day of a period of months that runs from an event, for the state that has to act. */
vrx_date period_end(const struct calendar *calendar, const char *state, vrx_date event, int months);

#endif
