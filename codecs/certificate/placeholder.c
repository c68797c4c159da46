/* What registers and cards write where they have no value. */
#include <strings.h>

#include <vrx/field.h>

#include "base/fold.h"

/* No name and no plate is spelled like these. */
static const char *const marks[] = {
	"\\N", "n/a", "#N/A", "#NV", "(null)", "<null>", "[null]", "n.v.t.", "n.v.t",
};

/* With their points and strokes: without them they are types and models, such as NA and Ka. */
static const char *const abbreviations[] = {
	"n.a.", "n.a",  "n. a.", "k.a.", "k. a.", "n.d.",
	"n/d",  "n.c.", "s.o.",  "s/o",  "b.d.",  "b/d",
};

/* Folded. */
static const char *const words[] = {
	"NULL",
	"NONE",
	"NIL",
	"NAN",
	"UNKNOWN",
	"NOTAPPLICABLE",
	"NOTAVAILABLE",
	"UNBEKANNT",
	"KEINE",
	"KEINEANGABE",
	"OHNE",
	"ENTFALLT",
	"ONBEKEND",
	"GEEN",
	"NIETVANTOEPASSING",
	"NIETGEREGISTREERD",
	"INCONNU",
	"NEANT",
	"SANSOBJET",
	"UKENDT",
	"UOPLYST",
	"OKAND",
	"SCONOSCIUTO",
	"DESCONOCIDO",
	"DESCONHECIDO",
	"BRAK",
	"BRAKDANYCH",
	"NEUVEDENO",
};

/* Folded. These say nothing where a number, a date or a VIN belongs. */
static const char *const letters[] = { "NA", "NVT", "KA", "ND", "NAT", "XX" };

/* The first and last days of databases and spreadsheets. */
static const char *const null_dates[] = {
	"0001-01-01",
	"1753-01-01",
	"1899-12-30",
	"9999-12-31",
};

static bool is_one_of(const char *const *list, size_t count, struct vrx_span text)
{
	for (size_t i = 0; i < count; i++) {
		if (strlen(list[i]) == text.len &&
		    strncasecmp(list[i], (const char *)text.ptr, text.len) == 0)
			return true;
	}
	return false;
}

#define IS_ONE_OF(list, text) is_one_of(list, VRX_COUNT(list), text)

static bool is_run(const struct folded *folded, char character, size_t least)
{
	return folded->len >= least && !folded->varied && folded->start[0] == character;
}

static bool is_null_date(struct vrx_span text, const struct folded *folded)
{
	struct vrx_date_reading r = vrx_date_read(text, 0);
	struct vrx_date_text iso = vrx_date_format(r.day_first ? r.day_first : r.month_first);

	return is_run(folded, '0', 1) || is_run(folded, '9', 8) ||
	       IS_ONE_OF(null_dates, vrx_str(iso.text));
}

static bool is_filler(const struct vrx_field *field, struct vrx_span text,
                      const struct folded *folded)
{
	bool is_vin = field->code != NULL && strcmp(field->code, "E") == 0;

	if (IS_ONE_OF(abbreviations, text) || IS_ONE_OF(words, vrx_str(folded->start)) ||
	    is_run(folded, 'X', 3))
		return true;
	if (field->type == VRX_PERIOD)
		return is_run(folded, '0', 8); /* a single 0 is "unlimited" */
	if (field->type != VRX_NUMBER && field->type != VRX_DATE && !is_vin)
		return false;
	if (IS_ONE_OF(letters, vrx_str(folded->start)))
		return true;
	if (is_vin)
		return is_run(folded, '0', 1) || is_run(folded, '1', 11) || is_run(folded, '9', 11);
	return field->type == VRX_DATE && is_null_date(text, folded);
}

bool vrx_field_has_value(const struct vrx_field *field, struct vrx_span text)
{
	const char *code = field->code ? field->code : "";
	bool of_person = code[0] == 'C' && field->type == VRX_TEXT;
	bool is_surname = of_person && code[strlen(code) - 1] == '1';

	text = vrx_span_trim(text);

	struct folded folded = fold_start(text);
	bool none = folded.len == 0 || IS_ONE_OF(marks, text);

	/* Any word can be a name or a plate, and any letters can be initials. */
	if (of_person || strcmp(code, "A") == 0)
		none |= !is_surname && vrx_span_equal(text, vrx_str("NULL"));
	else
		none = none || is_filler(field, text, &folded);
	return !none;
}
