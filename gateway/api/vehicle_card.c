/* A vehicle of the register as card files. */
#include "api/handlers.h"
#include "register/vehicle.h"

struct issue {
	struct vehicle vehicle;
	struct vrx_card card;
	struct vrx_encode_options options;
	const struct vrx_key *key; /* or NULL */
};

/* Without a key, the signature of a file that has changed would only make the card look forged. */
static bool sign_new_file(struct issue *issue, uint16_t id, struct vrx_error *err)
{
	vrx_card_remove(&issue->card, VRX_SIGNATURE_OF(id));
	vrx_card_remove(&issue->card, VRX_SIGNER_OF(id));
	return issue->key == NULL || !vrx_card_get(&issue->card, id, NULL) ||
	       vrx_sign_file(&issue->card, id, issue->key, err);
}

static bool write_files_a_and_b(struct issue *issue, const struct vrx_state *state,
                                struct vrx_error *err)
{
	struct vrx_fields *issued = &issue->vehicle.contents.issued;

	return (vrx_fields_find(issued, "state-name") != NULL ||
	        vrx_fields_append(issued, "state-name", vrx_str(state->name), err)) &&
	       vrx_encode_fields(&issue->card, issued, &issue->options, err) &&
	       sign_new_file(issue, VRX_FILE_A, err) && sign_new_file(issue, VRX_FILE_B, err);
}

/* The updates on a stored card verified when it was stored, and are the first of the vehicle's. */
static bool count_updates(const struct vrx_card *card, size_t *count, struct vrx_error *err)
{
	struct vrx_certificate *certificate = vrx_decode(card, NULL, err);
	struct vrx_contents contents = { 0 };
	bool ok = certificate != NULL && vrx_contents_read(certificate, &contents, err);

	*count = contents.update_count;
	vrx_contents_free(&contents);
	vrx_certificate_free(certificate);
	return ok;
}

/* C.5 to C.8 among the fields have no date, and must not come to outrank an update that has. */
static vrx_date earliest_date(const struct vrx_contents *contents)
{
	vrx_date earliest = clock_today();

	for (size_t i = 0; i < contents->update_count; i++) {
		if (contents->updates[i].date != 0 && contents->updates[i].date < earliest)
			earliest = contents->updates[i].date;
	}
	return earliest;
}

static bool write_updates(struct issue *issue, struct vrx_error *err)
{
	const struct vrx_contents *contents = &issue->vehicle.contents;
	size_t on_card;

	if (!count_updates(&issue->card, &on_card, err))
		return false;
	for (size_t i = on_card; i < contents->update_count; i++) {
		const struct vrx_update *update = &contents->updates[i];

		if (!vrx_encode_update(&issue->card, &update->fields,
		                       update->date ? update->date : earliest_date(contents),
		                       &issue->options, err))
			return false;
	}
	return on_card >= contents->update_count || sign_new_file(issue, VRX_FILE_UPDATES, err);
}

static bool write_card(struct issue *issue, const struct call *call, const struct vehicle_row *row,
                       struct vrx_error *err)
{
	const char *xml = row->national_data;

	return vehicle_read(&issue->vehicle, row, err) &&
	       (row->card ? vrx_card_from_json(&issue->card, row->card, err)
	                  : write_files_a_and_b(issue, call->gateway->config->state, err)) &&
	       write_updates(issue, err) &&
	       (xml == NULL || (vrx_encode_national_xml(&issue->card, vrx_str(xml), err) &&
	                        sign_new_file(issue, VRX_FILE_NATIONAL_XML, err)));
}

static void show_card(struct call *call, const struct vehicle_row *row)
{
	json_t *notices = json_array();
	struct issue issue = { .options = { .notice = collect_notice, .context = notices },
		               .key = call->gateway->files.card_key };
	struct problem problem;
	struct vrx_error err;

	if (!call_switch(call, "transliterate", &issue.options.transliterate, &problem))
		call_fail(call, &problem);
	else if (write_card(&issue, call, row, &err))
		call_answer_json(call, 200,
		                 json_pack("{s:o, s:O}", "card", json_of_card(&issue.card),
		                           "notices", notices));
	else
		call_fail_for(call, &err);
	json_decref(notices);
	vrx_card_free(&issue.card);
	vehicle_free(&issue.vehicle);
}

void get_vehicle_card(struct call *call)
{
	load_vehicle(call, true, "card-issued", show_card);
}
