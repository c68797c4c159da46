/* Signing, opening and salvaging messages while memory runs out. */
#include <vrx/message.h>

#include "failing.h"

#define ID "00000000-0000-4000-8000-000000000001"
#define HEADER .id = ID, .case_id = ID, .from = "NL", .to = "DE", .sent_at = "2024-01-01T00:00:00Z"
#define PART "<certificate xmlns=\"urn:vrx:certificate:1\"><file id=\"D001\"/></certificate>"
/* clang-format off */
#define ITEM(label, text) { 1, &(struct vrx_item){ label, text } }
/* clang-format on */

static struct vrx_protocol *protocol;
static struct vrx_key *key, *rsa_key;

static const struct vrx_message request = {
	VRX_CONFIRMATION_REQUEST,           HEADER,
	.vin = "XXXEXAMPLE0000001",         .reasons = ITEM(NULL, "lost & gone"),
	.certificates = ITEM("card", PART),
};

static const struct vrx_message response = {
	VRX_STATUS_RESPONSE,
	HEADER,
	.answers_id = ID,
	.answers_digest = "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=",
	.vehicle_count = 1,
	.vehicles = &(struct vrx_vehicle_status){ .fields = ITEM("E", "XXXEXAMPLE0000001"),
	                                          .signals = ITEM(NULL, "stolen"),
	                                          .national_data = "<a/>" },
};

static void describe_items(struct vrx_buf *result, const struct vrx_items *list)
{
	for (size_t i = 0; i < list->count; i++)
		vrx_buf_printf(result, "[%s|%s]", list->items[i].label, list->items[i].text);
}

static void describe(struct vrx_buf *result, const struct vrx_message *m)
{
	const char *texts[] = { m->id,  m->case_id,    m->from,           m->to,     m->sent_at,
		                m->vin, m->answers_id, m->answers_digest, m->digest, m->signer };

	for (size_t i = 0; i < VRX_COUNT(texts); i++)
		vrx_buf_printf(result, "%s ", texts[i] ? texts[i] : "-");
	describe_items(result, &m->reasons);
	describe_items(result, &m->certificates);
	for (const struct vrx_vehicle_status *v = m->vehicles;
	     v && v < m->vehicles + m->vehicle_count; v++) {
		describe_items(result, &v->fields);
		describe_items(result, &v->signals);
		vrx_buf_puts(result, v->national_data);
	}
}

/* What does not open is described as nothing. */
static void describe_signed(struct vrx_buf *result, struct vrx_buf *xml, struct vrx_key *by)
{
	struct vrx_message message;
	struct vrx_error err;

	if (vrx_message_open(protocol, vrx_buf_span(xml), &by, 1, &message, &err))
		describe(result, &message);
	vrx_message_free(&message);
	vrx_buf_free(xml);
}

static bool sign(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_message message = *(const struct vrx_message *)input;
	struct vrx_buf xml = { 0 };

	start_failing();

	bool ok = vrx_message_sign(protocol, &message, rsa_key, &xml, err);

	stop_failing();
	vrx_buf_puts(result, message.digest);
	describe_signed(result, &xml, rsa_key);
	return ok;
}

static bool sign_again(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_buf xml = { 0 };

	start_failing();

	bool ok = vrx_message_sign_again(vrx_buf_span(input), rsa_key, &xml, err);

	stop_failing();
	describe_signed(result, &xml, rsa_key);
	return ok;
}

static bool open_message(const void *xml, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_message message;

	start_failing();

	bool ok = vrx_message_open(protocol, vrx_buf_span(xml), &key, 1, &message, err);

	stop_failing();
	if (ok)
		describe(result, &message);
	vrx_message_free(&message);
	return ok;
}

static bool salvage(const void *xml, struct vrx_buf *result, struct vrx_error *err)
{
	struct vrx_message message;
	struct vrx_error flaw;

	start_failing();

	bool ok = vrx_message_salvage(protocol, vrx_buf_span(xml), &key, 1, &message, &flaw, err);

	stop_failing();
	if (ok) {
		describe(result, &message);
		vrx_buf_printf(result, " flaw %d", flaw.fault);
	}
	vrx_message_free(&message);
	return ok;
}

static struct vrx_buf signed_xml(struct vrx_message message)
{
	struct vrx_buf xml = { 0 };
	struct vrx_error err;

	assert_true(vrx_message_sign(protocol, &message, key, &xml, &err));
	return xml;
}

/* With RSA, because the ECDSA signing of xmlsec 1.2.37 itself crashes on a failed allocation. */
TEST(signing)
{
	struct vrx_buf xml = signed_xml(request);

	fail_each_allocation(sign, &request, "[|lost & gone][card|" PART "]");
	fail_each_allocation(sign_again, &xml, "[|lost & gone][card|" PART "]");
	vrx_buf_free(&xml);
}

TEST(opening)
{
	struct vrx_buf asked = signed_xml(request), answered = signed_xml(response);

	fail_each_allocation(open_message, &asked, "[|lost & gone][card|" PART "]");
	fail_each_allocation(open_message, &answered, "[E|XXXEXAMPLE0000001][|stolen]<a/>");
	vrx_buf_free(&asked);
	vrx_buf_free(&answered);
}

TEST(refusing_a_forgery)
{
	struct vrx_buf xml = signed_xml(request);

	*strstr((char *)xml.ptr, "lost") = 'm';
	fail_each_allocation(open_message, &xml, "the signature does not verify");
	vrx_buf_free(&xml);
}

TEST(salvaging_an_unknown_signal)
{
	struct vrx_buf xml = signed_xml(response), odd = { 0 };
	struct vrx_error err;

	*strstr((char *)xml.ptr, "stolen") = 'S';
	assert_true(vrx_message_sign_again(vrx_buf_span(&xml), key, &odd, &err));
	fail_each_allocation(open_message, &odd, "not valid by exchange.xsd");
	fail_each_allocation(salvage, &odd, "[|Stolen]<a/> flaw 0");
	vrx_buf_free(&xml);
	vrx_buf_free(&odd);
}

TEST(refusing_other_shapes)
{
	struct vrx_buf asked = signed_xml(request), answered = signed_xml(response);

	fail_each_allocation(salvage, &asked, "no status response");
	strstr((char *)asked.ptr, "<SignatureValue>")[1] = 'Z';
	strstr((char *)asked.ptr, "</SignatureValue>")[2] = 'Z';
	fail_each_allocation(open_message, &asked, "expected <SignatureValue>");
	*strstr((char *)answered.ptr, "xmldsig#") = 'X';
	fail_each_allocation(salvage, &answered, "does not end with its Signature");
	vrx_buf_free(&asked);
	vrx_buf_free(&answered);
}

static int set_up(void **state)
{
	struct vrx_error err;

	(void)state;
	protocol = vrx_protocol_new(&err);
	key = sample_key("signer");
	rsa_key = sample_key("rsa-signer");
	return protocol == NULL;
}

static int tear_down(void **state)
{
	(void)state;
	vrx_protocol_free(protocol);
	vrx_key_free(key);
	vrx_key_free(rsa_key);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(signing),
		cmocka_unit_test(opening),
		cmocka_unit_test(refusing_a_forgery),
		cmocka_unit_test(salvaging_an_unknown_signal),
		cmocka_unit_test(refusing_other_shapes),
	};

	hook_allocators(32); /* xmlsec 1.2.37 loses node sets and output buffers */
	return cmocka_run_group_tests(tests, set_up, tear_down);
}
