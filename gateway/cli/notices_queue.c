#include "cli/notices_queue.h"

bool queue_open(struct queue *q, const struct site *site, struct vrx_error *err)
{
	struct configured_files files = { 0 };
	bool ok = configured_files_load(&files, &site->config, err) &&
	          gateway_open(&q->gateway, &site->config, &files, vrx_buf_text(&site->conninfo),
	                       err);

	configured_files_free(&files);
	q->user = site->operator;
	return ok;
}

static void job_free(struct job *job)
{
	json_decref(job->order.body);
	json_decref(job->view);
	vrx_buf_free(&job->subject);
}

static void on_done(void *context, const struct problem *problem, const char *id,
                    struct vrx_span view)
{
	struct job *job = context;

	(void)id;
	job->is_done = true;
	if (problem != NULL)
		job->problem = *problem;
	else if ((job->view = json_loadb((const char *)view.ptr, view.len, 0, NULL)) == NULL)
		(void)refuse_no_memory(&job->problem);
}

static struct job *await_oldest(struct queue *q)
{
	struct job *job = &q->jobs[q->taken++ % QUEUE_LENGTH];

	while (!job->is_done)
		event_base_loop(q->gateway.base, EVLOOP_ONCE);
	return job;
}

static bool take_oldest(struct queue *q, struct vrx_error *err)
{
	struct job *job = await_oldest(q);
	bool ok = q->take(q->context, job, err);

	job_free(job);
	return ok;
}

static bool must_wait(const struct queue *q, struct vrx_span subject)
{
	for (size_t i = q->taken; subject.len > 0 && i < q->added; i++) {
		if (vrx_span_equal(vrx_buf_span(&q->jobs[i % QUEUE_LENGTH].subject), subject))
			return true;
	}
	return q->added - q->taken == QUEUE_LENGTH;
}

static void start(struct queue *q, struct job *job)
{
	job->order.user = q->user;
	job->order.done = on_done;
	job->order.context = job;
	if (job->problem.status == 0 && (job->order.body == NULL || job->subject.failed))
		(void)refuse_no_memory(&job->problem);
	job->is_done = job->problem.status != 0;
	if (!job->is_done)
		casework(&q->gateway, &job->order);
}

bool queue_add(struct queue *q, struct job *job, struct vrx_error *err)
{
	while (must_wait(q, vrx_buf_span(&job->subject))) {
		if (!take_oldest(q, err)) {
			job_free(job);
			return false;
		}
	}

	struct job *place = &q->jobs[q->added++ % QUEUE_LENGTH];

	*place = *job;
	start(q, place);
	return true;
}

bool queue_drain(struct queue *q, struct vrx_error *err)
{
	while (q->taken < q->added) {
		if (!take_oldest(q, err))
			return false;
	}
	return true;
}

void queue_close(struct queue *q)
{
	while (q->taken < q->added)
		job_free(await_oldest(q));
	gateway_close(&q->gateway);
}
