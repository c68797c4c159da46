#include "exchange/status_check.h"

#include "rules/asking_status.h"
#include "runtime/system.h"

static void count_down(struct status_check *check)
{
	const struct problem *problem = NULL;

	if (--check->waiting > 0)
		return;
	for (int i = 0; i < check->asked; i++)
		problem =
			check->questions[i].problem.status ? &check->questions[i].problem : problem;
	check->done(check->context, problem);
}

static void on_answer(struct question *question)
{
	count_down(question->context);
}

void status_check_begin(struct status_check *check, struct gateway *gateway, struct step *step,
                        enum patience patience)
{
	check->waiting = 1; /* until all have been asked */
	check->asked_at = clock_now();
	vrx_buf_add(&check->part2, vrx_buf_span(&step_part(step, 2)->xml));
	for (int number = 1; number <= 2; number++) {
		struct vrx_message request = { 0 };

		if (case_ask_status(step, number, &request)) {
			struct question *q = &check->questions[check->asked++];

			*q = (struct question){ .done = on_answer, .context = check };
			check->waiting++;
			ask(q, gateway, step->c.peer, &request, patience);
		}
		vrx_message_free(&request);
	}
	count_down(check);
}

const char *status_check_apply(const struct status_check *check, struct step *step)
{
	struct status_answer answers[2] = { 0 };

	for (int i = 0; i < check->asked; i++) {
		const struct posting *p = &check->questions[i].posting;

		answers[i] = (struct status_answer){
			p->outcome == ANSWERED || p->salvaged ? &p->answer : NULL,
			p->outcome == ANSWERED ? NULL : p->failure.detail,
			p->outcome == REFUSED || p->outcome == UNUSABLE,
		};
	}
	if (!vrx_span_equal(vrx_buf_span(&check->part2), vrx_buf_span(&step_part(step, 2)->xml)))
		answers[1] = (struct status_answer){ .failure = "Part II was handed in meanwhile" };
	return case_take_status(step, answers, check->asked_at);
}

void status_check_free(struct status_check *check)
{
	question_free(&check->questions[0]);
	question_free(&check->questions[1]);
	vrx_buf_free(&check->part2);
}
