#include <vrx/text.h>

#include "cli/cardfiles.h"
#include "cli/output.h"

/* What is kept of a card to compare it with its other part. */
struct seen {
	const char *path;
	struct vrx_fields fields;
	struct vrx_span vin; /* folded */
};

struct batch {
	struct examiner examiner;
	struct vrx_encode_options options;
	bool json;
	size_t count, printed;
	size_t verdicts[VRX_INVALID + 1], unreadable, disagreements;
	struct seen *seen;
	size_t seen_count;
	struct vrx_buf out;
	struct vrx_arena *arena;
};

static void write_path(struct batch *b, const char *path)
{
	struct vrx_buf printable = { 0 };

	vrx_text_printable(&printable, vrx_str(path));
	(b->json ? vrx_json_string : vrx_buf_add)(&b->out, vrx_buf_span(&printable));
	vrx_buf_free(&printable);
}

/* One card gives an object, and several give an array with one on each line. */
static void begin_item(struct batch *b, const char *path)
{
	vrx_buf_resize(&b->out, 0);
	if (b->json)
		vrx_buf_printf(&b->out, "%s{\"card\":",
		               b->count == 1     ? ""
		               : b->printed == 0 ? "[\n"
		                                 : ",\n");
	write_path(b, path);
	b->printed++;
}

static void end_item(struct batch *b, const struct vrx_report *report)
{
	if (b->json)
		vrx_buf_byte(&b->out, '}');
	else if (report != NULL && (b->count <= 2 || report->verdict != VRX_AUTHENTIC))
		vrx_write_findings_text(&b->out, report);
	print_bytes(vrx_buf_span(&b->out));
}

static void print_protection(struct batch *b, const struct examined *x)
{
	for (size_t i = 0; i < x->card.count; i++)
		vrx_buf_printf(&b->out, b->json ? "%s\"%04X\":\"%s\"" : "%s%04X %s",
		               i > 0     ? ", "
		               : b->json ? ",\"protection\":{"
		                         : "  protected by: ",
		               x->card.files[i].id, vrx_protection_name(x->report.protection[i]));
	vrx_buf_puts(&b->out, b->json ? "}" : "\n");
}

static void print_card(struct batch *b, const char *path, const struct examined *x)
{
	int part = vrx_certificate_part(x->certificate);

	begin_item(b, path);
	if (b->json) {
		vrx_buf_printf(&b->out, ",\"part\":%d", part);
		vrx_write_verdict_json(&b->out, &x->report);
	} else {
		vrx_buf_printf(&b->out, ": %s (Part %s%s%s)\n", vrx_verdict_name(x->report.verdict),
		               part == 2 ? "II" : "I", x->report.state[0] ? ", " : "",
		               x->report.state);
	}
	if (b->json || b->count <= 2)
		print_protection(b, x);
	end_item(b, &x->report);
}

static void print_unreadable(struct batch *b, const char *path, const struct vrx_error *err)
{
	fprintf(stderr, "vrx verify: %s\n", err->message);
	b->unreadable++;
	if (b->count == 1)
		return;
	begin_item(b, path);
	vrx_buf_puts(&b->out, b->json ? ",\"verdict\":null,\"error\":" : ": unreadable\n");
	if (b->json)
		vrx_json_string(&b->out, vrx_str(err->message));
	end_item(b, NULL);
}

/* Only the fields that Part II has are kept, so that thousands of cards take little memory. */
static bool remember(struct batch *b, const char *path, const struct examined *x,
                     struct vrx_error *err)
{
	struct seen *seen = &b->seen[b->seen_count++];
	struct vrx_fields all = { 0 };
	struct vrx_buf vin = { 0 };
	bool ok = examined_fields(x, &all, err);

	*seen = (struct seen){ .path = path, .fields.part = all.part };
	for (size_t i = 0; ok && i < all.count; i++) {
		if (vrx_field_by_key(2, all.items[i].key) != NULL)
			ok = vrx_fields_append(&seen->fields, all.items[i].key, all.items[i].text,
			                       err);
	}
	vrx_text_fold(&vin, vrx_fields_text(&all, "E"));
	seen->vin = vrx_arena_copy(b->arena, vrx_buf_span(&vin));
	vrx_buf_free(&vin);
	vrx_fields_free(&all);
	return ok;
}

static void verify_one(struct batch *b, const char *path)
{
	struct examined x = { 0 };
	struct vrx_error err;

	if (card_examine(&x, path, &b->examiner, &b->options, &err) &&
	    (b->count == 1 || remember(b, path, &x, &err))) {
		b->verdicts[x.report.verdict]++;
		print_card(b, path, &x);
	} else {
		print_unreadable(b, path, &err);
	}
	examined_free(&x);
}

static void compare(struct batch *b, const struct seen *part1, const struct seen *part2)
{
	struct vrx_report report = { .verdict = VRX_INVALID };
	bool agree = vrx_compare_parts(&part1->fields, &part2->fields, &report) == 0;

	b->disagreements += !agree;
	if (b->json && agree)
		return;
	begin_item(b, part1->path);
	vrx_buf_puts(&b->out, b->json ? ",\"part2_card\":" : " and ");
	write_path(b, part2->path);
	if (b->json)
		vrx_write_findings_json(&b->out, &report);
	else
		vrx_buf_puts(&b->out, agree ? ": the parts agree\n" : ": the parts disagree\n");
	end_item(b, &report);
	vrx_report_free(&report);
}

/* Two cards are taken to be meant as a pair. Among more, parts are paired by their VIN. */
static void compare_parts(struct batch *b)
{
	for (const struct seen *two = b->seen; two < b->seen + b->seen_count; two++) {
		for (const struct seen *one = b->seen;
		     two->fields.part == 2 && one < b->seen + b->seen_count; one++) {
			if (one->fields.part == 1 &&
			    (b->count == 2 ||
			     (one->vin.len > 0 && vrx_span_equal(one->vin, two->vin))))
				compare(b, one, two);
		}
	}
}

static void print_summary(const struct batch *b)
{
	fflush(stdout);
	fprintf(stderr, "%zu cards: %zu authentic", b->count, b->verdicts[VRX_AUTHENTIC]);
	for (enum vrx_verdict verdict = VRX_UNTRUSTED; verdict <= VRX_INVALID; verdict++) {
		if (b->verdicts[verdict] > 0)
			fprintf(stderr, ", %zu %s", b->verdicts[verdict],
			        vrx_verdict_name(verdict));
	}
	if (b->unreadable > 0)
		fprintf(stderr, ", %zu unreadable", b->unreadable);
	if (b->disagreements > 0)
		fprintf(stderr, "; pairs of parts that disagree: %zu", b->disagreements);
	fputc('\n', stderr);
}

static enum exit_status verify_all(struct batch *b, const struct strings *paths)
{
	struct progress progress = { .unit = "cards" };

	for (size_t i = 0; i < b->count; i++) {
		verify_one(b, paths->items[i]);
		progress_show(&progress, i + 1, b->count);
	}
	progress_end(&progress);
	compare_parts(b);
	if (b->json && b->printed > 0)
		puts(b->count > 1 ? "\n]" : "");
	if (b->count > 1)
		print_summary(b);
	if (b->unreadable > 0)
		return EXIT_TROUBLE;
	return b->verdicts[VRX_AUTHENTIC] == b->count && b->disagreements == 0 ? EXIT_OK : EXIT_NO;
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	static const char *const formats[] = { "text", "json" };
	struct batch b = { .options = encode_options_from(args),
		           .count = args->words.count,
		           .arena = &args->arena };
	enum exit_status status = EXIT_TROUBLE;
	int format;

	b.seen = vrx_arena_alloc(b.arena, b.count, sizeof(*b.seen));
	if ((b.seen != NULL || vrx_no_memory(err)) &&
	    arg_choice(args, "format", formats, VRX_COUNT(formats), &format, err) &&
	    examiner_from(&b.examiner, args, err)) {
		b.json = format == 1;
		status = verify_all(&b, &args->words);
	}
	for (size_t i = 0; i < b.seen_count; i++)
		vrx_fields_free(&b.seen[i].fields);
	vrx_buf_free(&b.out);
	examiner_free(&b.examiner);
	return status;
}

const struct command verify_command = {
	"verify",
	"CARD... [--trust PATH]... [--format text|json]",
	"Verify cards, and compare each Part II with its Part I.",
	1,
	ANY_NUMBER,
	run,
	.options =
		(const struct option_spec[]){
			{ "format", "FORMAT", "text (default) or json", 0 },
			EXAMINER_OPTIONS,
			ENCODING_OPTION,
			{ 0 },
		},
};
