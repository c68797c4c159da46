/* A peer's message, as it comes and then signed anew, so that the reader behind the check is
 * reached. */
#include "fuzz.h"
#include "rules/answering_status.h"
#include "rules/asking_status.h"
#include "rules/deadlines.h"
#include "rules/messages.h"

/* Whatever the schema lets through, the rules must cope with. */
static void decide_on(const struct vrx_message *m)
{
	static const struct calendar calendar;
	struct step step = { .at = { 1767225600000, 20260101, "NL", &calendar, false, 7 } };
	struct part parts[2] = { 0 };
	struct problem problem;

	require(case_begin(&step.c, NULL));
	if (m->type == VRX_STATUS_RESPONSE) {
		step.c.id = step.c.peer = step.c.vin = step.c.plate = "DE";
		case_take_status(&step, (struct status_answer[2]){ { .response = m } },
		                 step.at.now);
		require(!step.out_of_memory);
	} else if (m->case_id != NULL && message_kinds[m->type].take != NULL &&
	           case_receive(&step, m, parts, &problem)) {
		step_settle(&step);
	}
	step_free(&step);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct vrx_protocol *protocol;
	static struct vrx_key *key;
	struct vrx_span xml = { data, size };
	struct vrx_buf again = { 0 };
	struct vrx_message m = { 0 };
	struct vrx_error flaw, err;

	if (protocol == NULL) {
		protocol = vrx_protocol_new(&err);
		key = load_key("corpus/signing.crt", "corpus/signing.key", &err);
		require(protocol != NULL && key != NULL);
	}
	if (!vrx_message_open(protocol, xml, &key, 1, &m, &err) && err.fault == VRX_UNVERIFIED) {
		vrx_message_free(&m);
		require(vrx_message_sign_again(xml, key, &again, &err));
		require(vrx_message_open(protocol, vrx_buf_span(&again), &key, 1, &m, &err));
	} else if (m.id == NULL && vrx_message_sign_again(xml, key, &again, &err) &&
	           !vrx_message_salvage(protocol, vrx_buf_span(&again), &key, 1, &m, &flaw, &err)) {
		vrx_message_free(&m);
	}
	if (m.id != NULL)
		decide_on(&m);
	vrx_message_free(&m);
	vrx_buf_free(&again);
	return 0;
}
