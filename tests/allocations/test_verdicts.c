/* Verifying, signing and updating cards while memory runs out. */
#include <time.h>

#include "../unit/round_trip.h"
#include "failing.h"

struct judging {
	struct vrx_card card;
	struct vrx_certificate *certificate;
	struct vrx_span held;
	struct vrx_verify_options options;
	struct vrx_key *key;
};

static void describe_report(struct vrx_buf *result, const struct vrx_report *report)
{
	vrx_buf_printf(result, "%s:", vrx_verdict_name(report->verdict));
	for (size_t i = 0; i < report->finding_count; i++)
		vrx_buf_printf(result, " %s", report->findings[i].code);
	vrx_buf_printf(result, ". %s %d %d ", report->state, report->updates_apply,
	               report->b_tied_to_a);
	vrx_hex_write(result, (struct vrx_span){ report->protection, sizeof(report->protection) });
}

static bool judge(const struct judging *j, struct vrx_trust *trust, struct vrx_buf *result,
                  struct vrx_error *err)
{
	struct vrx_report report;
	bool ok = vrx_verify(j->certificate, trust, &j->options, &report, err);

	stop_failing();
	if (ok)
		describe_report(result, &report);
	else
		assert_int_equal(report.verdict, VRX_INVALID);
	vrx_report_free(&report);
	return ok;
}

/* After a failure the same store is asked again, since it remembers its signers. */
static bool verify(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	const struct judging *j = input;
	struct vrx_trust *trust = vrx_trust_new();

	assert_true(vrx_trust_add(trust, j->held, err));
	start_failing();

	bool ok = judge(j, trust, result, err) ||
	          (err->fault == VRX_INTERNAL && judge(j, trust, result, err));

	vrx_trust_free(trust);
	return ok;
}

static bool fill_store(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	const struct judging *j = input;
	struct vrx_trust_item item;

	start_failing();

	struct vrx_trust *trust = vrx_trust_new();
	bool ok = trust ? vrx_trust_add(trust, j->held, err) : vrx_no_memory(err);

	stop_failing();
	assert_true(trust == NULL || ok == vrx_trust_item(trust, 0, &item));
	ok = ok && judge(j, trust, result, err);
	vrx_trust_free(trust);
	return ok;
}

static bool copy_card(struct vrx_card *to, const struct vrx_card *from, struct vrx_error *err)
{
	bool ok = true;

	for (size_t i = 0; ok && i < from->count; i++)
		ok = vrx_card_put(to, from->files[i].id, vrx_buf_span(&from->files[i].data), err);
	return ok;
}

/* ECDSA signs differently each time, so a card is described by its verdict and its updates. */
static void describe_signed(const struct judging *j, const struct vrx_card *card,
                            struct vrx_trust *trust, struct vrx_buf *result)
{
	struct judging signed_card = { .options = j->options };
	struct vrx_span updates;
	struct vrx_error err;

	signed_card.certificate = vrx_decode(card, NULL, &err);
	assert_true(signed_card.certificate != NULL && judge(&signed_card, trust, result, &err));
	vrx_card_get(card, VRX_FILE_UPDATES, &updates);
	vrx_hex_write(result, updates);
	vrx_certificate_free(signed_card.certificate);
}

static bool update(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	const struct vrx_encode_options encode = { .today = 20240101 };
	const struct judging *j = input;
	struct vrx_trust *trust = vrx_trust_new();
	struct vrx_fields fields = { .part = 1 };
	struct vrx_card card = { 0 };

	assert_true(vrx_trust_add(trust, j->held, err) && copy_card(&card, &j->card, err) &&
	            vrx_fields_add(&fields, "C.5.1", vrx_str("Buyer"), err));
	start_failing();

	bool ok = vrx_update_card(&card, &fields, j->key, trust, &j->options, &encode, err);

	stop_failing();
	if (ok)
		describe_signed(j, &card, trust, result);
	else
		assert_true(same_cards(&card, &j->card));
	vrx_card_free(&card);
	vrx_fields_free(&fields);
	vrx_trust_free(trust);
	return ok;
}

static void check(operation *run, const char *name, const char *expected)
{
	struct judging j = { .held = sample(name, ".pem"), .options.now = time(NULL) };
	struct vrx_error err;

	read_sample_card(&j.card, name);
	j.certificate = vrx_decode(&j.card, NULL, &err);
	j.key = sample_key("signer");
	assert_non_null(j.certificate);
	fail_each_allocation(run, &j, expected);
	vrx_key_free(j.key);
	vrx_certificate_free(j.certificate);
	vrx_card_free(&j.card);
}

TEST(genuine_cards)
{
	check(verify, "authentic", "authentic:.");
	check(verify, "pss", "authentic: crl-missing.");
	check(verify, "r-and-s", "authentic: crl-missing.");
	check(verify, "listed", "authentic: crl-missing.");
}

TEST(forged_and_untrusted_cards)
{
	check(verify, "forged", "invalid: signature-mismatch");
	check(verify, "untrusted", "untrusted: anchor-unknown");
	check(verify, "other-card", "other-card");
	check(verify, "not-as-listed", "digest-mismatch");
	check(verify, "dated-late", "invalid: dated-after-expiry");
}

TEST(cards_of_another_state)
{
	check(verify, "other-state", "invalid: state-mismatch");
	check(verify, "other-state-folded", "invalid: state-mismatch");
}

TEST(revocation)
{
	check(verify, "revoked", "revoked: signer-revoked");
	check(verify, "revoked-by-new-key", "revoked: signer-revoked");
	check(verify, "revoked-anchor", "revoked: signer-revoked");
	check(verify, "revoked-intermediate", "revoked: signer-revoked");
	check(verify, "revoked-indirectly", "revoked: signer-revoked");
	check(verify, "held-again", "revoked: signer-revoked");
	check(verify, "hold-lifted", "authentic:.");
	check(verify, "cleared-in-parts", "authentic:.");
}

TEST(filling_the_store)
{
	check(fill_store, "revoked", "revoked: signer-revoked");
	check(fill_store, "revoked-indirectly", "revoked: signer-revoked");
}

TEST(updating)
{
	check(update, "rich", "authentic:");
	check(update, "revoked", "nothing is appended to a card that is revoked");
}

static bool load_and_sign(const void *input, struct vrx_buf *result, struct vrx_error *err)
{
	const struct vrx_span *files = input, data = BYTES("\x71\x03\x8A\x01X");
	struct vrx_card card = { 0 };
	struct vrx_span signature;

	assert_true(vrx_card_put(&card, VRX_FILE_A, data, err));
	start_failing();

	struct vrx_key *key = vrx_key_load(files[0], files[1], err);
	bool ok = key != NULL && vrx_sign_file(&card, VRX_FILE_A, key, err);

	stop_failing();
	if (ok && vrx_card_get(&card, 0xE001, &signature) && vrx_verify_bytes(data, signature, key))
		vrx_buf_printf(result, "signed by %s", vrx_key_fingerprint(key));
	vrx_key_free(key);
	vrx_card_free(&card);
	return ok;
}

TEST(signing)
{
	const struct vrx_span ec[] = { sample("signer", ".der"), sample("signer", ".key") };
	const struct vrx_span rsa[] = { sample("rsa-signer", ".crt"),
		                        sample("rsa-signer", ".key") };

	fail_each_allocation(load_and_sign, ec, "signed by");
	fail_each_allocation(load_and_sign, rsa, "signed by");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(genuine_cards),
		cmocka_unit_test(forged_and_untrusted_cards),
		cmocka_unit_test(cards_of_another_state),
		cmocka_unit_test(revocation),
		cmocka_unit_test(filling_the_store),
		cmocka_unit_test(updating),
		cmocka_unit_test(signing),
	};

	hook_allocators(0);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
