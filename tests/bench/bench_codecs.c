/* Times libvrx and its baselines on many cards. Usage: bench_codecs CARDS ANCHOR */
#include <libxml/parser.h>
#include <openssl/asn1.h>

#include <vrx/formats.h>
#include <vrx/trust.h>

#include "corpus.h"

enum {
	ROUNDS = 15
};

static struct sample {
	struct vrx_card card, a_and_b;
	struct vrx_certificate *certificate;
	struct vrx_buf xml;
} * samples;
static struct vrx_trust *trust;
static struct vrx_error error;

/* Steps into each constructed object and over each other one, so it meets every header. */
static void walk(struct sample *s)
{
	for (size_t i = 0; i < s->a_and_b.count; i++) {
		struct vrx_span file = vrx_buf_span(&s->a_and_b.files[i].data);

		for (const uint8_t *at = file.ptr, *end = at + file.len; at < end;) {
			long len;
			int tag, class, kind = ASN1_get_object(&at, &len, &tag, &class, end - at);

			need(!(kind & 0x80), "ASN1_get_object");
			at += kind & V_ASN1_CONSTRUCTED ? 0 : len;
		}
	}
}

static void decode(struct sample *s)
{
	struct vrx_certificate *certificate = vrx_decode(&s->a_and_b, NULL, &error);

	need(certificate != NULL, error.message);
	vrx_certificate_free(certificate);
}

static void to_xml(struct sample *s)
{
	struct vrx_certificate *certificate = vrx_decode(&s->card, NULL, &error);

	vrx_buf_free(&s->xml);
	need(certificate != NULL && vrx_write_xml(&s->xml, certificate, NULL, &error),
	     error.message);
	vrx_certificate_free(certificate);
}

static void parse_xml(struct sample *s)
{
	xmlDoc *doc = xmlReadMemory(vrx_buf_text(&s->xml), (int)s->xml.len, NULL, NULL, 0);

	need(doc != NULL, "xmlReadMemory");
	xmlFreeDoc(doc);
}

static void verify(struct sample *s)
{
	struct vrx_verify_options options = { .now = time(NULL) };
	struct vrx_report report = { 0 };

	need(vrx_verify(s->certificate, trust, &options, &report, &error), error.message);
	need(report.verdict == VRX_AUTHENTIC, "the card is not authentic");
	vrx_report_free(&report);
}

static void prepare(struct sample *s, struct vrx_span json)
{
	struct vrx_span a, b;

	need(vrx_read_json(&s->card, json, &(struct vrx_encode_options){ 0 }, &error) &&
	             vrx_card_get(&s->card, VRX_FILE_A, &a) &&
	             vrx_card_get(&s->card, VRX_FILE_B, &b) &&
	             vrx_card_put(&s->a_and_b, VRX_FILE_A, a, &error) &&
	             vrx_card_put(&s->a_and_b, VRX_FILE_B, b, &error),
	     error.message);
	s->certificate = vrx_decode(&s->card, NULL, &error);
	need(s->certificate != NULL, error.message);
}

/* Prints the microseconds for one card, in the fastest of the rounds. */
static void measure(const char *name, void (*work)(struct sample *), size_t count)
{
	double best = 1e9;

	for (int round = 0; round < ROUNDS; round++) {
		double start = seconds_now();

		for (size_t i = 0; i < count; i++)
			work(&samples[i]);

		double took = seconds_now() - start;

		best = took < best ? took : best;
	}
	printf("%s %f\n", name, best / (double)count * 1e6);
}

int main(int argc, char **argv)
{
	static struct corpus cards, anchor;

	need(argc == 3, "usage: bench_codecs CARDS ANCHOR");
	corpus_read(&cards, argv[1]);
	corpus_read(&anchor, argv[2]);
	samples = calloc(cards.count, sizeof(*samples));
	trust = vrx_trust_new();
	need(samples != NULL && trust != NULL, "memory");
	need(vrx_trust_add(trust, anchor.texts[0], &error), error.message);
	for (size_t i = 0; i < cards.count; i++)
		prepare(&samples[i], cards.texts[i]);

	measure("walk", walk, cards.count);
	measure("decode", decode, cards.count);
	measure("to_xml", to_xml, cards.count);
	measure("parse_xml", parse_xml, cards.count);
	measure("verify", verify, cards.count);
	return 0;
}
