/* A case between peers, and one by letter. What is printed comes from the gateways' answers. */
#include <stdarg.h>

#include <vrx/formats.h>
#include <vrx/text.h>

#include "cli/demo/demo.h"
#include "cli/output.h"

struct walkthrough {
	struct demo *demo;
	struct demo_gateway *former, *new;
	struct vrx_card *card;
	struct vrx_error *err;
	json_t *certificate, *c; /* the card as decoded, and the case as last seen */
	struct path id, vehicle;
	int step;
};

VRX_PRINTF(2) static void heading(struct walkthrough *s, const char *format, ...)
{
	va_list args;

	printf("\n%d. ", ++s->step);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);
}

static bool see(struct walkthrough *s, json_t *c)
{
	json_decref(s->c);
	s->c = c;
	return c != NULL;
}

static json_t *own_certificate(void)
{
	return json_loads(
		"{\"part\": 1, \"fields\": {\"state-name\": \"Nederland\", \"authority\": \"vrx demo\","
		" \"document-number\": \"0000000001\", \"A\": \"XX-123-X\", \"B\": \"2019-05-02\","
		" \"C.1.1\": \"Example\", \"C.1.2\": \"A\", \"C.1.3\": \"Voorbeeldstraat 1, Voorbeeld\","
		" \"C.4\": \"a\", \"D.1\": \"Demo\", \"D.2\": \"D1\", \"D.3\": \"Tourer\","
		" \"E\": \"XXXDEM00000000001\", \"F.1\": \"1850 kg\", \"G\": \"1320 kg\", \"H\": \"0\","
		" \"I\": \"2019-05-02\", \"K\": \"e4*2007/46*0000*00\", \"P.1\": \"1498 cm3\","
		" \"P.2\": \"85,00 kW\", \"P.3\": \"B\", \"Q\": \"n.v.t.\", \"S.1\": \"5\", \"S.2\": \"0\","
		" \"J\": \"M1\", \"R\": \"BLAUW\", \"V.7\": \"118 g/km\"}}",
		0, NULL);
}

static json_t *card_body(const struct walkthrough *s)
{
	return json_pack("{s:o}", "card", json_of_card(s->card));
}

/* The card's own state gives it up, to DE unless that is DE itself. */
static bool assign_roles(struct walkthrough *s)
{
	const char *state = json_text(s->certificate, "state");

	for (struct demo_gateway *p = s->demo->gateways; p < s->demo->gateways + PLACE_COUNT; p++) {
		if (state != NULL && strcmp(p->state, state) == 0)
			s->former = p;
	}
	if (s->former == &s->demo->gateways[DE])
		s->new = &s->demo->gateways[NL];
	return (s->former != NULL && json_count(s->certificate, "part") == 1) ||
	       vrx_fail(s->err, VRX_MALFORMED, "the demo takes a Part I card of NL, DE or FR");
}

/* Through XML and back, with the same library that the gateways use. */
static bool show_round_trip(struct walkthrough *s)
{
	struct vrx_certificate *certificate = vrx_decode(s->card, NULL, s->err);
	struct vrx_card again = { 0 };
	struct vrx_buf xml = { 0 };
	size_t same = 0;
	bool ok =
		certificate != NULL && vrx_write_xml(&xml, certificate, NULL, s->err) &&
		vrx_read_xml(&again, vrx_buf_span(&xml), &(struct vrx_encode_options){ 0 }, s->err);

	for (size_t i = 0; i < again.count; i++)
		same += vrx_span_equal(vrx_buf_span(&again.files[i].data),
		                       vrx_buf_span(&s->card->files[i].data));
	if (ok)
		printf("   %-20s %zu bytes; %zu of %zu files come back from it byte for byte\n",
		       "As XML", xml.len, same, s->card->count);
	vrx_buf_free(&xml);
	vrx_card_free(&again);
	vrx_certificate_free(certificate);
	return ok;
}

static bool verify_card(struct walkthrough *s)
{
	s->certificate =
		remote_call(&s->new->api, "POST", "/v1/cards/decode", card_body(s), s->err);
	if (s->certificate == NULL || !assign_roles(s))
		return false;

	const json_t *fields = json_member(s->certificate, "fields"), *finding;
	size_t i;

	heading(s, "%s converts and verifies a registration card of %s.", s->new->state,
	        s->former->state);
	print_line("Plate (A)", json_member(fields, "A"));
	print_line("VIN (E)", json_member(fields, "E"));
	print_line("Make (D.1)", json_member(fields, "D.1"));
	print_line("Verdict", json_member(s->certificate, "verdict"));
	json_array_foreach (json_member(s->certificate, "findings"), i, finding)
		printf("   %-20s %s (%s): %s\n", json_text(finding, "level"),
		       json_text(finding, "code"), json_text(finding, "where"),
		       json_text(finding, "message"));
	return show_round_trip(s);
}

static bool enter_in_register(struct walkthrough *s)
{
	struct vrx_buf id = { 0 };

	vrx_text_fold(&id, json_span(json_member(json_member(s->certificate, "fields"), "E")));
	s->vehicle = path_of("/v1/vehicles/%s", vrx_buf_text(&id));
	vrx_buf_free(&id);

	json_t *vehicle = remote_call(&s->former->api, "PUT", s->vehicle.text,
	                              json_with(card_body(s), "part2_issued", json_true()), s->err);

	json_decref(vehicle);
	return vehicle != NULL;
}

static bool open_case(struct walkthrough *s)
{
	json_t *body = json_with(card_body(s), "part2", json_string("missing"));

	body = json_with(body, "applicant", json_pack("{s:s}", "name", "Example Applicant"));
	heading(s, "%s opens a case, and checks the vehicle's status with %s (Article 9).",
	        s->new->state, s->former->state);
	if (!see(s, remote_call(&s->new->api, "POST", "/v1/cases", body, s->err)))
		return false;
	s->id = path_of("%s", json_text(s->c, "id"));
	print_line("Case", json_member(s->c, "id"));
	print_line("Data that differ", json_member(json_member(s->c, "status"), "differs"));
	print_line("Part II was issued", json_member(json_member(s->c, "status"), "part2_issued"));
	print_line("Holds", json_member(s->c, "holds"));
	return true;
}

static bool request_confirmation(struct walkthrough *s)
{
	heading(s, "Part II is missing, so %s may not withdraw the certificate yet.",
	        s->new->state);
	if (take_action(s->new, s->id.text, withdraw_action, NULL, s->err))
		return vrx_fail(s->err, VRX_INTERNAL,
		                "the gateway let it be withdrawn all the same");
	printf("   %-20s %s\n", "Refused", s->err->message);
	heading(s, "%s asks %s to confirm that the applicant may re-register the vehicle.",
	        s->new->state, s->former->state);
	if (!take_action(s->new, s->id.text, ask_action,
	                 json_pack("{s:s}", "reason", "Part II was lost in a move"), s->err) ||
	    !see(s, await_case(s->former, s->id.text, "confirmation", "pending", s->err)))
		return false;
	print_line(path_of("Confirmation in %s", s->former->state).text,
	           json_member(s->c, "confirmation"));
	return true;
}

static bool confirm(struct walkthrough *s)
{
	heading(s, "%s confirms.", s->former->state);
	if (!take_action(s->former, s->id.text, confirm_action, NULL, s->err) ||
	    !see(s, await_case(s->new, s->id.text, "confirmation", "granted", s->err)))
		return false;
	print_line(path_of("Confirmation in %s", s->new->state).text,
	           json_member(s->c, "confirmation"));
	print_line("Holds", json_member(s->c, "holds"));
	return true;
}

static bool withdraw(struct walkthrough *s)
{
	heading(s, "%s withdraws the certificate, and sends its notice (Article 5).",
	        s->new->state);
	if (!take_action(s->new, s->id.text, withdraw_action,
	                 json_pack("{s:s}", "new_plate", "XX-VRX 1"), s->err) ||
	    !see(s, await_case(s->new, s->id.text, "state", "notified", s->err)))
		return false;

	const json_t *deadlines = json_member(s->c, "deadlines");

	print_line("Notify by", json_member(deadlines, "notify_by"));
	print_line("Return on request by", json_member(deadlines, "request_return_by"));
	print_line("Keep until", json_member(deadlines, "keep_until"));
	return true;
}

static bool acknowledge(struct walkthrough *s)
{
	heading(s, "%s acknowledges the notice with a signed receipt.", s->former->state);
	print_line(path_of("Case in %s", s->new->state).text, json_member(s->c, "state"));
	if (!see(s, await_case(s->former, s->id.text, "state", "notified", s->err)))
		return false;
	print_line(path_of("Case in %s", s->former->state).text, json_member(s->c, "state"));
	print_line("Its own signatures", json_member(s->c, "verdict"));
	if (!see(s, remote_call(&s->former->api, "GET", s->vehicle.text, NULL, s->err)))
		return false;
	print_line("Register's signals", json_member(s->c, "signals"));
	return true;
}

static bool show_log(struct walkthrough *s)
{
	static const struct column columns[] = {
		{ "TIME", "created_at" }, { "DIRECTION", "direction" }, { "PEER", "peer" },
		{ "TYPE", "type" },       { "STATUS", "status" },       { 0 },
	};

	heading(s, "%s's exchange log for the case.", s->new->state);
	if (!see(s, remote_call(&s->new->api, "GET",
	                        path_of("/v1/exchanges?case=%s", s->id.text).text, NULL, s->err)))
		return false;
	print_table(json_member(s->c, "items"), columns, 3);
	return true;
}

static bool act_by_letter(struct walkthrough *s, const char *action, json_t *body)
{
	struct path path = path_of("/v1/cases/%s/%s", json_text(s->c, "id"), action);

	return see(s, remote_call(&s->new->api, "POST", path.text, body, s->err));
}

static bool open_by_letter(struct walkthrough *s)
{
	json_t *body = json_pack("{s:s, s:s, s:{s:s, s:s}}", "channel", "letter", "from", "SE",
	                         "fields", "E", "XXXDEM00000000SE1", "A", "XXX123");

	heading(s, "Another vehicle comes from SE, which runs no vrx. %s opens a case by letter.",
	        s->new->state);
	if (!see(s, remote_call(&s->new->api, "POST", "/v1/cases", body, s->err)))
		return false;
	print_line("Case", json_member(s->c, "id"));
	print_line("Holds", json_member(s->c, "holds"));
	heading(s, "A clerk looks the vehicle up by other means, and records the answer.");
	if (!act_by_letter(s, "record-status",
	                   json_pack("{s:s, s:[], s:b, s:s}", "result", "found", "signals",
	                             "part2_issued", false, "reference", "Demo query 1")))
		return false;
	print_line("Holds", json_member(s->c, "holds"));
	return true;
}

static bool notify_by_letter(struct walkthrough *s)
{
	static const struct column columns[] = {
		{ "LETTER", "type" }, { "STATUS", "status" }, { "DUE", "due" }, { 0 }
	};

	heading(s, "%s withdraws the certificate. The notice is a letter, ready to print.",
	        s->new->state);
	if (!act_by_letter(s, withdraw_action, json_pack("{s:s}", "new_plate", "XX-VRX 2")))
		return false;
	print_table(json_member(s->c, "letters"), columns, 3);
	heading(s, "The clerk posts it, and records that.");
	if (!act_by_letter(s, "record-dispatch", json_pack("{s:s}", "reference", "Demo post 1")))
		return false;
	print_line(path_of("Case in %s", s->new->state).text, json_member(s->c, "state"));
	return true;
}

enum exit_status walk_through(struct demo *demo, struct vrx_card *card, struct vrx_error *err)
{
	struct walkthrough s = { demo, .new = &demo->gateways[DE], .card = card, .err = err };
	enum exit_status status = EXIT_TROUBLE;

	if ((card->count > 0 || issue_card(card, &demo->gateways[NL], own_certificate(), err)) &&
	    verify_card(&s)) {
		if (strcmp(json_text(s.certificate, "verdict"), vrx_verdict_name(VRX_AUTHENTIC)) !=
		    0) {
			vrx_error_set(
				err, VRX_UNVERIFIED,
				"the card is %s, so the walkthrough ends here; --trust adds its anchor",
				json_text(s.certificate, "verdict"));
			status = EXIT_NO;
		} else {
			status = status_of(enter_in_register(&s) && open_case(&s) &&
			                   request_confirmation(&s) && confirm(&s) &&
			                   withdraw(&s) && acknowledge(&s) && show_log(&s) &&
			                   open_by_letter(&s) && notify_by_letter(&s));
		}
	}
	json_decref(s.certificate);
	json_decref(s.c);
	return status;
}
