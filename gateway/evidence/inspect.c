#include "evidence/inspect.h"

#define broken(err, ...) vrx_fail(err, VRX_UNVERIFIED, __VA_ARGS__)

static bool check_signature(const struct inspection *in, const struct checkpoint *c,
                            struct vrx_error *err)
{
	for (size_t i = 0; i < in->key_count; i++) {
		if (strcmp(vrx_key_fingerprint(in->keys[i]), c->signer) == 0)
			return checkpoint_verifies(c, in->state, in->keys[i]) ||
			       broken(err,
			              "entries %lld to %lld: their checkpoint's signature does not match",
			              (long long)c->first, (long long)c->number);
	}
	return broken(
		err,
		"entries %lld to %lld: their checkpoint is by the unknown key %s; if that was ours, name its certificate as old_signing_cert",
		(long long)c->first, (long long)c->number, c->signer);
}

static bool check_checkpoint(struct inspection *in, const struct checkpoint *c,
                             struct vrx_error *err)
{
	if (c->first != in->signed_up_to + 1)
		return broken(err, "entry %lld: the checkpoint that signed it was removed",
		              (long long)in->signed_up_to + 1);
	if (strcmp(c->hash, chain_text(&in->chain).text) != 0)
		return broken(
			err,
			"entries %lld to %lld: they are not those that their checkpoint signed",
			(long long)c->first, (long long)c->number);
	in->signed_up_to = c->number;
	return check_signature(in, c, err);
}

static bool check_entry(void *context, const struct sealed_entry *e, struct vrx_error *err)
{
	struct inspection *in = context;
	const char *what = strcmp(e->kind, "audit") == 0 ? "audit record" : "message";
	long long number = in->chain.number + 1;

	if (e->number != number)
		return broken(err, "entry %lld was removed from the chain", number);
	if (e->digest == NULL)
		return broken(err, "entry %lld (%s %s) was removed", number, what, e->id);
	if (!chain_extend(&in->chain, e->kind, e->digest))
		return vrx_no_memory(err);
	if (strcmp(chain_text(&in->chain).text, e->hash) != 0)
		return broken(err, "entry %lld (%s %s) was changed or reordered", number, what,
		              e->id);
	if (in->kept != NULL && in->kept->number == number && strcmp(in->kept->hash, e->hash) != 0)
		return broken(err,
		              "entries 1 to %lld are not those that the given checkpoint signed",
		              number);
	if (number % 4096 == 0)
		in->progress(in->context, number);
	return e->checkpoint == NULL || check_checkpoint(in, e->checkpoint, err);
}

bool inspect_log(struct inspection *in, const char *conninfo, struct vrx_error *err)
{
	struct chain_ends ends;

	if (in->kept != NULL && !check_signature(in, in->kept, err))
		return vrx_fail(err, VRX_MALFORMED, "the given checkpoint: %s", err->message);
	if (!read_chain(conninfo, check_entry, in, &ends, err))
		return false;

	long long last = in->chain.number;
	long long signed_last = in->kept && in->kept->number > ends.last_checkpoint
	                                ? in->kept->number
	                                : ends.last_checkpoint;

	if (last < signed_last)
		return broken(
			err,
			"the log was cut short: entry %lld was removed, and all after it up to %lld",
			last + 1, signed_last);
	if (in->signed_up_to < last)
		return broken(err, "entry %lld: no checkpoint signs it",
		              (long long)in->signed_up_to + 1);
	return ends.stray[0] == '\0' || broken(err, "%s is not in the chain", ends.stray);
}
