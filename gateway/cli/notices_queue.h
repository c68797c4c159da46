/*
 * Casework for a command, with or without a running service. Many jobs are under way at once, so
 * that they share commits, but their results come in the order in which they were added.
 */
#ifndef CLI_NOTICES_QUEUE_H
#define CLI_NOTICES_QUEUE_H

#include "cli/site.h"
#include "exchange/casework.h"

enum {
	QUEUE_LENGTH = 64
};

struct job {
	struct case_order order; /* the job owns its body; the queue sets `user` and `done` */
	struct vrx_buf subject;  /* jobs with the same one take turns; may be empty */
	size_t line;

	bool is_done;
	struct problem problem; /* its status is 0 after a success */
	json_t *view;           /* the case, after a success */
};

/* False ends the work: the jobs that are under way finish, but their results are dropped. */
typedef bool job_handler(void *context, const struct job *job, struct vrx_error *err);

/* Start it with `take` and `context`, and call queue_close at the end whatever has failed. */
struct queue {
	job_handler *take;
	void *context;

	struct gateway gateway;
	const char *user;
	struct job jobs[QUEUE_LENGTH];
	size_t added, taken;
};

/* The site must be open, and outlive the queue. */
VRX_MUST_USE bool queue_open(struct queue *queue, const struct site *site, struct vrx_error *err);
void queue_close(struct queue *queue);

/* Consumes the job. One that has its problem already is only passed on in its turn. */
VRX_MUST_USE bool queue_add(struct queue *queue, struct job *job, struct vrx_error *err);

/* Waits for all results. */
VRX_MUST_USE bool queue_drain(struct queue *queue, struct vrx_error *err);

#endif
