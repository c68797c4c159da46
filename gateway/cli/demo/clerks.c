/* The demo's registers and clerks, who work through the API as real ones do. */
#include <vrx/formats.h>

#include "cli/demo/demo.h"
#include "runtime/system.h"

enum {
	PATIENCE_MILLISECONDS = 60000
};

const char ask_action[] = "request-confirmation", confirm_action[] = "confirm",
	   withdraw_action[] = "withdraw";

bool issue_card(struct vrx_card *card, const struct demo_gateway *issuer, json_t *certificate,
                struct vrx_error *err)
{
	struct vrx_encode_options options = { .today = clock_today() };
	struct vrx_buf text = { 0 };

	json_write(&text, certificate);
	json_decref(certificate);

	bool ok = vrx_buf_check(&text, err) &&
	          vrx_read_json(card, vrx_buf_span(&text), &options, err) &&
	          vrx_sign_file(card, VRX_FILE_A, issuer->card_key, err) &&
	          (!vrx_card_get(card, VRX_FILE_B, NULL) ||
	           vrx_sign_file(card, VRX_FILE_B, issuer->card_key, err));

	vrx_buf_free(&text);
	return ok;
}

json_t *await_case(struct demo_gateway *gateway, const char *id, const char *member,
                   const char *value, struct vrx_error *err)
{
	for (int64_t deadline = clock_now() + PATIENCE_MILLISECONDS; clock_now() < deadline;) {
		json_t *c = remote_call(&gateway->api, "GET", path_of("/v1/cases/%s", id).text,
		                        NULL, err);

		if (c != NULL && strcmp(json_text(c, member), value) == 0)
			return c;
		json_decref(c);
		if ((c == NULL && gateway->api.status != 404) || !demo_pause(10, err))
			return NULL;
	}
	vrx_error_set(err, VRX_DEVICE, "in %s the case's %s never became %s", gateway->state,
	              member, value);
	return NULL;
}

bool take_action(struct demo_gateway *gateway, const char *id, const char *action, json_t *body,
                 struct vrx_error *err)
{
	json_t *c = remote_call(&gateway->api, "POST", path_of("/v1/cases/%s/%s", id, action).text,
	                        body, err);

	json_decref(c);
	return c != NULL;
}
