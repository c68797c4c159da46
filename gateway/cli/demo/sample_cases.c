/* Cases of every kind, made through the API, so that the console has something to show. */
#include "cli/demo/demo.h"
#include "runtime/system.h"

/* How far a case is taken. From NOTIFIED on, the certificate is withdrawn. */
enum fate {
	OPEN,
	ASKED, /* for a confirmation */
	GRANTED,
	REFUSED,
	REJECTED,
	NOTIFIED,
	WANTED_BACK,
	RETURNED,
	ACKNOWLEDGED,
};

enum quirk {
	PLAIN,
	PAPER,
	NO_PART2,
	UNREGISTERED,
	REPAINTED, /* the register has another colour */
	UNSIGNED,
};

static const struct extra {
	enum place former, new;
	enum fate fate;
	enum quirk quirk;
	int days_ago; /* of the withdrawal */
	const char *signal;
} extras[] = {
	{ NL, DE, NOTIFIED, PLAIN, 200, NULL },      { DE, NL, NOTIFIED, PLAIN, 195, NULL },
	{ FR, DE, WANTED_BACK, PLAIN, 210, NULL },   { NL, DE, NOTIFIED, PLAIN, 175, NULL },
	{ DE, FR, NOTIFIED, PAPER, 173, NULL },      { DE, NL, NOTIFIED, PLAIN, 176, NULL },
	{ NL, FR, NOTIFIED, PLAIN, 90, NULL },       { NL, DE, ACKNOWLEDGED, PLAIN, 50, NULL },
	{ DE, NL, RETURNED, PLAIN, 45, NULL },       { NL, DE, RETURNED, PLAIN, 41, NULL },
	{ NL, DE, WANTED_BACK, PLAIN, 35, NULL },    { FR, NL, WANTED_BACK, PLAIN, 30, NULL },
	{ FR, DE, NOTIFIED, PLAIN, 21, NULL },       { NL, DE, NOTIFIED, PAPER, 14, NULL },
	{ DE, FR, NOTIFIED, PLAIN, 7, NULL },        { FR, NL, NOTIFIED, PLAIN, 2, NULL },
	{ DE, NL, NOTIFIED, UNREGISTERED, 1, NULL }, { NL, DE, NOTIFIED, REPAINTED, 0, NULL },
	{ NL, DE, REJECTED, PLAIN, 0, "stolen" },    { DE, FR, REJECTED, PLAIN, 0, "scrapped" },
	{ NL, DE, REFUSED, NO_PART2, 0, NULL },      { FR, NL, REFUSED, NO_PART2, 0, NULL },
	{ FR, DE, GRANTED, NO_PART2, 0, NULL },      { NL, DE, ASKED, NO_PART2, 0, NULL },
	{ DE, NL, ASKED, NO_PART2, 0, NULL },        { DE, FR, ASKED, NO_PART2, 0, NULL },
	{ FR, DE, OPEN, PLAIN, 0, "stolen" },        { DE, NL, OPEN, PLAIN, 0, "suspended" },
	{ NL, DE, OPEN, REPAINTED, 0, NULL },        { FR, DE, OPEN, UNSIGNED, 0, NULL },
	{ NL, FR, OPEN, UNREGISTERED, 0, NULL },     { NL, DE, OPEN, PLAIN, 0, NULL },
};

struct sample {
	const struct extra *extra;
	size_t number;
	struct demo_gateway *former, *new;
	struct path id;
	struct vrx_error *err;
};

#define PICK(list, sample) ((list)[(sample)->number % VRX_COUNT(list)])

static const char *surname(const struct sample *s)
{
	static const char *const names[] = { "Example", "Specimen", "Placeholder", "Sample",
		                             "Demo Haulage Ltd" };

	return PICK(names, s);
}

static json_t *part2_fields(const struct sample *s)
{
	static const char *const states[] = { "Nederland", "Deutschland", "France" };
	static const char *const makes[] = { "Demo", "Mockwagen", "Fictiva" };
	static const char *const models[] = { "Tourer", "City", "Estate", "Coupé" };
	vrx_date first = vrx_date_add_days(20150312, (int)s->number * 97);

	return json_pack("{s:s, s:s, s:s, s:s, s:o, s:s, s:s, s:s, s:s, s:s}", "state-name",
	                 states[s->extra->former], "authority", "vrx demo", "document-number",
	                 path_of("%010zu", 1000 + s->number).text, "A",
	                 path_of("XX-%zu-%s", 200 + s->number, s->former->state).text, "B",
	                 json_of_date(first), "D.1", PICK(makes, s), "D.2", "D1", "D.3",
	                 PICK(models, s), "E", path_of("XXXDEM0%010zu", 1000 + s->number).text, "K",
	                 "e4*2007/46*0000*00");
}

static json_t *part1_fields(const struct sample *s, const char *colour)
{
	json_t *fields = json_pack(
		"{s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s, s:s}",
		"C.1.1", surname(s), "C.1.2", "A", "C.1.3", "1 Example Street, Nowhere", "C.4", "a",
		"F.1", "1850 kg", "G", path_of("%zu kg", 1100 + 10 * s->number).text, "H", "0", "I",
		"2024-03-01", "P.1", "1498 cm3", "P.2", path_of("%zu kW", 60 + 2 * s->number).text,
		"P.3", "petrol", "Q", "-", "S.1", "5", "S.2", "0", "J", "M1", "R", colour);

	if (json_object_update_new(fields, part2_fields(s)) == 0)
		return fields;
	json_decref(fields);
	return NULL;
}

/* Takes `fields`. */
static json_t *card_of(const struct sample *s, int part, json_t *fields)
{
	struct vrx_card card = { 0 };
	json_t *files = issue_card(&card, s->former,
	                           json_pack("{s:i, s:o}", "part", part, "fields", fields), s->err)
	                        ? json_of_card(&card)
	                        : NULL;

	if (part == 1 && s->extra->quirk == UNSIGNED)
		json_object_del(files, "E001");
	vrx_card_free(&card);
	return files;
}

static bool enter_in_register(const struct sample *s)
{
	const struct extra *e = s->extra;
	json_t *vehicle = remote_call(
		&s->former->api, "PUT", path_of("/v1/vehicles/demo-%zu", s->number).text,
		json_pack("{s:o, s:[s*], s:b}", "fields",
	                  part1_fields(s, e->quirk == REPAINTED ? "red" : "blue"), "signals",
	                  e->signal, "part2_issued", true),
		s->err);

	json_decref(vehicle);
	return vehicle != NULL;
}

static json_t *application(const struct sample *s)
{
	json_t *body = json_pack("{s:{s:s}}", "applicant", "name",
	                         path_of("Applicant %s", surname(s)).text);

	if (s->extra->quirk == PAPER) {
		body = json_with(body, "from", json_string(s->former->state));
		body = json_with(body, "fields", part1_fields(s, "blue"));
		return json_with(body, "part2_fields", part2_fields(s));
	}
	body = json_with(body, "card", card_of(s, 1, part1_fields(s, "blue")));
	if (s->extra->quirk == NO_PART2)
		return body;
	return json_with(body, "part2_card", card_of(s, 2, part2_fields(s)));
}

static bool act(const struct sample *s, struct demo_gateway *gateway, const char *action,
                const char *name, const char *text)
{
	return take_action(gateway, s->id.text, action, json_pack("{s:s}", name, text), s->err);
}

static bool reaches(const struct sample *s, struct demo_gateway *gateway, const char *member,
                    const char *value)
{
	json_t *c = await_case(gateway, s->id.text, member, value, s->err);

	json_decref(c);
	return c != NULL;
}

static bool seek_confirmation(const struct sample *s)
{
	enum fate fate = s->extra->fate;

	if (!act(s, s->new, ask_action, "reason", "Part II was lost in a move") ||
	    !reaches(s, s->former, "confirmation", "pending"))
		return false;
	if (fate == GRANTED)
		return act(s, s->former, confirm_action, "reason",
		           "The loss has been reported to us");
	return fate == ASKED || act(s, s->former, "refuse", "reason", "A lender holds Part II");
}

static bool withdraw(const struct sample *s, bool held)
{
	vrx_date date = vrx_date_add_days(clock_today(), -s->extra->days_ago);

	return (!held || act(s, s->new, "override", "reason", "The vehicle has been inspected")) &&
	       take_action(s->new, s->id.text, withdraw_action,
	                   json_pack("{s:s, s:o}", "new_plate",
	                             path_of("XX-VRX %zu", 100 + s->number).text, "date",
	                             json_of_date(date)),
	                   s->err) &&
	       reaches(s, s->new, "state", "notified");
}

static bool send_back(const struct sample *s)
{
	enum fate fate = s->extra->fate;

	if (!act(s, s->former, "request-return", "reason", "It is needed as evidence") ||
	    !reaches(s, s->new, "state", "return-requested"))
		return false;
	if (fate == WANTED_BACK)
		return true;
	return act(s, s->new, "return", "tracking", path_of("DEMO-%06zu", s->number).text) &&
	       reaches(s, s->former, "state", "returned") &&
	       (fate == RETURNED ||
	        take_action(s->former, s->id.text, "acknowledge-return", NULL, s->err));
}

static bool add_sample(struct sample *s)
{
	enum fate fate = s->extra->fate;

	if (s->extra->quirk != UNREGISTERED && !enter_in_register(s))
		return false;

	json_t *c = remote_call(&s->new->api, "POST", "/v1/cases", application(s), s->err);

	if (c == NULL)
		return false;

	bool held = json_array_size(json_member(c, "holds")) > 0;

	s->id = path_of("%s", json_text(c, "id"));
	json_decref(c);
	if (fate == OPEN)
		return true;
	if (fate == REJECTED)
		return act(s, s->new, "reject", "reasons", "The former register has a signal");
	if (fate < NOTIFIED)
		return seek_confirmation(s);
	return withdraw(s, held) && (fate == NOTIFIED || send_back(s));
}

bool add_sample_cases(struct demo *demo, struct vrx_error *err)
{
	for (size_t i = 0; i < VRX_COUNT(extras); i++) {
		struct sample s = { &extras[i], i, &demo->gateways[extras[i].former],
			            &demo->gateways[extras[i].new], .err = err };

		if (!add_sample(&s))
			return false;
	}
	return true;
}
