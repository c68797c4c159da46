/*
 * Prints the VIN and the verdict of a card that was saved as XML or JSON.
 *
 *   cc show-card.c -o show-card $(pkg-config --cflags --libs vrx)
 *   ./show-card card.xml root.pem
 */
#include <stdio.h>
#include <time.h>

#include <vrx/formats.h>
#include <vrx/trust.h>

static bool read_file(struct vrx_buf *out, const char *path, struct vrx_error *err)
{
	FILE *file = fopen(path, "rb");
	uint8_t piece[4096];

	if (file == NULL)
		return vrx_fail(err, VRX_DEVICE, "%s cannot be opened", path);
	while (!feof(file) && !ferror(file))
		vrx_buf_add(out, (struct vrx_span){ piece, fread(piece, 1, sizeof(piece), file) });

	bool whole = !ferror(file);

	fclose(file);
	return whole ? vrx_buf_check(out, err)
	             : vrx_fail(err, VRX_DEVICE, "%s cannot be read", path);
}

int main(int argc, char **argv)
{
	struct vrx_buf saved = { 0 }, anchor = { 0 };
	struct vrx_card card = { 0 };
	struct vrx_certificate *certificate = NULL;
	struct vrx_contents contents = { 0 };
	struct vrx_report report = { 0 };
	struct vrx_trust *trust = vrx_trust_new();
	struct vrx_verify_options options = { .now = time(NULL) };
	struct vrx_error err;
	bool ok = (argc == 3 || vrx_fail(&err, VRX_MALFORMED, "usage: show-card CARD ANCHOR")) &&
	          (trust != NULL || vrx_no_memory(&err)) && read_file(&saved, argv[1], &err) &&
	          read_file(&anchor, argv[2], &err) &&
	          vrx_trust_add(trust, vrx_buf_span(&anchor), &err) &&
	          vrx_read_card(&card, vrx_buf_span(&saved), NULL,
	                        &(struct vrx_encode_options){ 0 }, &err) &&
	          (certificate = vrx_decode(&card, NULL, &err)) != NULL &&
	          vrx_contents_read(certificate, &contents, &err) &&
	          vrx_verify(certificate, trust, &options, &report, &err);

	if (ok)
		printf("%.*s %s\n", VRX_SPAN_ARGS(vrx_fields_text(&contents.issued, "E")),
		       vrx_verdict_name(report.verdict));
	else
		fprintf(stderr, "%s\n", err.message);
	vrx_report_free(&report);
	vrx_contents_free(&contents);
	vrx_certificate_free(certificate);
	vrx_card_free(&card);
	vrx_trust_free(trust);
	vrx_buf_free(&saved);
	vrx_buf_free(&anchor);
	return ok ? 0 : 2;
}
