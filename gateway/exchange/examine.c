#include "exchange/examine.h"

#include <vrx/text.h>

#include "runtime/system.h"

bool examine(struct examined *x, const struct examiner *examiner, struct vrx_error *err)
{
	struct vrx_verify_options options = { clock_now() / 1000, examiner->strict };

	x->certificate = vrx_decode(&x->card, examiner->profiles, err);
	if (x->certificate == NULL ||
	    !vrx_verify(x->certificate, examiner->trust, &options, &x->report, err))
		return false;
	x->report.updates_apply |= x->is_paper;
	return vrx_check_rules(x->certificate, examiner->rules, &x->report, err);
}

void examined_free(struct examined *x)
{
	vrx_report_free(&x->report);
	vrx_certificate_free(x->certificate);
	x->certificate = NULL;
	vrx_card_free(&x->card);
}

/* A new address noted on paper, or an empty box, must not hide whom the paper names. */
static bool keep_surnames(const struct vrx_fields *issued, struct vrx_fields *current,
                          struct vrx_error *err)
{
	for (int group = 1; group <= 3; group++) {
		const char digit = (char)('0' + group);
		const char surname[] = { 'C', '.', digit, '.', '1', '\0' };
		const char address[] = { 'C', '.', digit, '.', '3', '\0' };
		struct vrx_span name = vrx_fields_text(issued, surname);
		bool is_titular = group == issued->part; /* Part I's holder, Part II's owner */

		if (name.len > 0 && vrx_fields_find(current, surname) == NULL &&
		    (is_titular || vrx_fields_find(current, address) != NULL) &&
		    !vrx_fields_append(current, surname, name, err))
			return false;
	}
	return true;
}

bool examined_fields(const struct examined *x, struct vrx_fields *fields, struct vrx_error *err)
{
	struct vrx_contents contents;
	bool ok = vrx_contents_read(x->certificate, &contents, err) &&
	          vrx_fields_current(&contents.issued, contents.updates,
	                             x->report.updates_apply ? contents.update_count : 0, fields,
	                             err) &&
	          (!x->is_paper || keep_surnames(&contents.issued, fields, err));

	vrx_contents_free(&contents);
	return ok;
}

bool examined_write(struct vrx_buf *out, const struct examined *x, enum format format,
                    enum vrx_language language, struct vrx_error *err)
{
	if (format == FORMAT_TEXT)
		return vrx_write_text(out, x->certificate, &x->report, language, err);
	if (format == FORMAT_XML)
		vrx_buf_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
	if (!(format == FORMAT_XML ? vrx_write_xml : vrx_write_json)(out, x->certificate,
	                                                             &x->report, err))
		return false;
	vrx_buf_byte(out, '\n');
	return vrx_buf_check(out, err);
}

bool rules_parse(const char *text, enum vrx_rules *rules, struct vrx_error *err)
{
	static const char *const names[] = { [VRX_RULES_2003] = "2003", [VRX_RULES_2025] = "2025" };
	int index = text ? VRX_NAME_INDEX(names, text) : VRX_RULES_2003;

	if (index < 0)
		return vrx_fail(err, VRX_MALFORMED, "the rules are 2003 or 2025");
	*rules = (enum vrx_rules)index;
	return true;
}
