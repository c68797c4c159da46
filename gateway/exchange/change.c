#include "exchange/change.h"

#include "exchange/parts.h"
#include "exchange/post.h"
#include "rules/deadlines.h"
#include "rules/letters.h"
#include "store/exchanges.h"
#include "store/journal.h"
#include "store/live_register.h"
#include "store/outbox.h"
#include "store/vehicles.h"

enum {
	MAX_CONFLICTS = 50
};

static void load(struct change *change);

static void unload(struct change *change)
{
	step_free(&change->step);
	storage_free(&change->storage);
	change->loaded = (struct loaded_case){ 0 };
}

void change_free(struct change *change)
{
	unload(change);
	lookup_free(&change->lookup);
}

static void on_committed(void *context, const struct db_result *result)
{
	struct change *change = context;
	struct gateway *g = change->gateway;
	struct problem problem;

	if (result->status == DB_CONFLICT && ++change->conflicts < MAX_CONFLICTS) {
		load(change);
		return;
	}
	if (result->status == DB_OK && change->step.sends && change->step.c.channel == BY_NETWORK &&
	    g->on_queued != NULL)
		g->on_queued(g->on_queued_context, change->step.c.peer);
	change->done(change, db_succeeded(result, &problem) ? NULL : &problem);
}

/* A letter is logged as any message is, but waits in its case and not in the outbox. */
static void log_message(const struct change *change, struct txn *txn, struct vrx_span xml)
{
	const struct step *step = &change->step;
	struct entry entry = entry_of(&step->message, xml);

	entry.direction = "out";
	entry.status = step->c.channel == BY_LETTER ? LETTER_UNSENT : "queued";
	entry.peer = step->c.peer;
	entry.vin = step->c.vin;
	entry.plate = step->c.plate;
	entry.actor = change->actor;
	store_log(txn, &entry);
	if (step->c.channel == BY_NETWORK)
		store_enqueue(txn, entry.id, entry.peer, entry.case_id);
}

static void mark_exported(const struct change *change, struct txn *txn)
{
	const struct case_file *c = &change->step.c;
	json_t *mark = json_pack("{s:s, s:s, s:o}", "to", c->peer, "case", c->id, "on",
	                         json_of_date(c->withdrawn_on));

	if (register_is_live(change->gateway))
		store_mark_live_vehicle(txn, change->step.exported, mark);
	else
		store_mark_exported(txn, change->step.exported, mark);
}

static void store_step(struct change *change, struct txn *txn)
{
	struct step *step = &change->step;
	struct case_file *c = &step->c;
	json_t *letter;
	size_t n;

	if (step->claims)
		store_guard_claims(txn, c, step->rivals);
	c->version++;
	store_save_case(txn, c);
	for (int i = 0; i < 2; i++) {
		const struct part *part = step->new_parts[i];

		if (part != NULL)
			store_save_part(txn, c->id, i + 1, part->medium, vrx_buf_text(&part->xml));
	}
	if (step->exported != NULL)
		mark_exported(change, txn);
	json_array_foreach (step->closed_letters, n, letter)
		store_close_letter(txn, json_text(letter, "exchange"), json_text(letter, "status"));
	store_events(txn, step->events);
}

/* The case goes first. Its row lock then gives the messages of a case their places in order. */
static bool save_step(struct change *change, struct txn *txn, struct problem *problem)
{
	struct step *step = &change->step;
	struct vrx_buf xml = { 0 };

	step->message.case_id = step->c.id;

	bool ok = !step->sends ||
	          post_sign(change->gateway, &step->message, step->c.peer, &xml, problem);

	if (ok && step->sends && step->c.channel == BY_LETTER)
		letter_add(step);
	step_settle(step);
	ok = ok && (!step->out_of_memory || refuse_no_memory(problem));
	if (ok)
		store_step(change, txn);
	if (ok && step->sends)
		log_message(change, txn, vrx_buf_span(&xml));
	vrx_buf_free(&xml);
	return ok;
}

static void commit(struct change *change)
{
	struct txn *txn = txn_new_brief(change->gateway->db);
	struct problem problem;

	if ((change->step.changed && !save_step(change, txn, &problem)) ||
	    (change->record != NULL && !change->record(change, txn, &problem))) {
		txn_discard(txn);
		change->done(change, &problem);
		return;
	}
	txn_run(txn, on_committed, change);
}

bool step_load(struct gateway *gateway, struct step *step, const struct loaded_case *loaded)
{
	if (!case_begin(&step->c, loaded->file))
		return false;
	step->at = gateway_circumstances(gateway, step->c.peer);
	step->vehicles = loaded->vehicles;
	step->register_unavailable = loaded->register_unavailable;
	step->rivals = loaded->rivals;
	EACH (stored_part, stored, loaded->parts) {
		int number = stored->part == 2 ? 2 : 1;

		if (!part_from_xml(gateway, &step->stored_parts[number - 1], number, stored->medium,
		                   stored->xml))
			return false;
	}
	return true;
}

static void decide(struct change *change)
{
	struct problem problem;
	enum decision decision = DECLINED;

	change->step.actor = change->actor;
	if (step_load(change->gateway, &change->step, &change->loaded))
		decision = change->decide(change, &problem);
	else
		problem_set(&problem, 500, "internal-error", "the stored case cannot be read");
	if (decision == DECLINED)
		change->done(change, &problem);
	else if (decision == DECIDED)
		commit(change);
}

static void on_marks(void *context, const struct db_result *result)
{
	struct change *change = context;
	struct problem problem;

	if (!db_succeeded(result, &problem)) {
		change->done(change, &problem);
		return;
	}

	json_t *marks = db_json(result);

	lookup_apply(&change->lookup, marks, &change->loaded);
	json_decref(marks);
	decide(change);
}

static void on_looked_up(struct lookup *lookup)
{
	load(lookup->context);
}

static void take_live_vehicles(struct change *change)
{
	struct lookup *lookup = &change->lookup;

	if (lookup->gateway == NULL) {
		*lookup = (struct lookup){ .done = on_looked_up, .context = change };
		lookup_begin(lookup, change->gateway, &change->wanted, &change->loaded,
		             lookup_deadline(change->gateway));
	} else if (lookup->answer.vehicles.count == 0) {
		lookup_apply(lookup, NULL, &change->loaded);
		decide(change);
	} else {
		struct txn *txn = txn_new_brief(change->gateway->db);

		store_read_marks(txn, lookup_add_ids(lookup, json_array()));
		txn_run(txn, on_marks, change);
	}
}

static void on_loaded(void *context, const struct db_result *result)
{
	struct change *change = context;
	struct problem problem;

	if (!read_loaded_case(result, &change->loaded, &change->storage, &problem))
		change->done(change, &problem);
	else if (lookup_is_needed(change->gateway, &change->wanted, &change->loaded))
		take_live_vehicles(change);
	else
		decide(change);
}

static void load(struct change *change)
{
	unload(change);
	if (change->wanted.case_id == NULL && change->wanted.message_id == NULL &&
	    change->wanted.vin == NULL) {
		decide(change);
		return;
	}

	struct txn *txn = txn_new_brief(change->gateway->db);

	store_load(txn, &change->wanted);
	txn_run(txn, on_loaded, change);
}

void change_run(struct change *change)
{
	lookup_free(&change->lookup);
	load(change);
}
