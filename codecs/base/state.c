#include <strings.h>

#include <vrx/state.h>
#include <vrx/text.h>

/* clang-format off */
static const struct vrx_state states[] = {
	{ "AT", "A", "Austria", "Österreich|Republik Österreich|Oesterreich|Republik Oesterreich",
	  "Europe/Vienna", "windows-1252" },
	{ "BE", "B", "Belgium",
	  "België|Belgique|Belgien|Koninkrijk België|Royaume de Belgique|Königreich Belgien",
	  "Europe/Brussels", "windows-1252" },
	{ "BG", "BG", "Bulgaria", "България|Република България", "Europe/Sofia", "windows-1251" },
	{ "CY", "CY", "Cyprus", "Κύπρος|Κυπριακή Δημοκρατία|Kıbrıs|Kıbrıs Cumhuriyeti",
	  "Asia/Nicosia", "windows-1253" },
	{ "CZ", "CZ", "Czechia", "Česko|Česká republika|Czech Republic",
	  "Europe/Prague", "windows-1250" },
	{ "DE", "D", "Germany", "Deutschland|Bundesrepublik Deutschland",
	  "Europe/Berlin", "windows-1252" },
	{ "DK", "DK", "Denmark", "Danmark|Kongeriget Danmark", "Europe/Copenhagen", "windows-1252" },
	{ "EE", "EST", "Estonia", "Eesti|Eesti Vabariik", "Europe/Tallinn", "windows-1257" },
	{ "ES", "E", "Spain", "España|Reino de España", "Europe/Madrid", "windows-1252" },
	{ "FI", "FIN", "Finland", "Suomi|Suomen tasavalta|Republiken Finland",
	  "Europe/Helsinki", "windows-1252" },
	{ "FR", "F", "France", "France|République française", "Europe/Paris", "windows-1252" },
	{ "GR", "GR", "Greece", "Ελλάδα|Ελλάς|Ελληνική Δημοκρατία|Hellas|Hellenic Republic",
	  "Europe/Athens", "windows-1253" },
	{ "HR", "HR", "Croatia", "Hrvatska|Republika Hrvatska", "Europe/Zagreb", "windows-1250" },
	{ "HU", "H", "Hungary", "Magyarország|Magyar Köztársaság",
	  "Europe/Budapest", "windows-1250" },
	{ "IE", "IRL", "Ireland", "Éire", "Europe/Dublin", "windows-1252" },
	{ "IT", "I", "Italy", "Italia|Repubblica Italiana", "Europe/Rome", "windows-1252" },
	{ "LT", "LT", "Lithuania", "Lietuva|Lietuvos Respublika", "Europe/Vilnius", "windows-1257" },
	{ "LU", "L", "Luxembourg",
	  "Lëtzebuerg|Luxemburg|Grand-Duché de Luxembourg|Großherzogtum Luxemburg",
	  "Europe/Luxembourg", "windows-1252" },
	{ "LV", "LV", "Latvia", "Latvija|Latvijas Republika", "Europe/Riga", "windows-1257" },
	{ "MT", "M", "Malta", "Malta|Repubblika ta' Malta|Republic of Malta",
	  "Europe/Malta", "windows-1252" },
	{ "NL", "NL", "Netherlands", "Nederland|Koninkrijk der Nederlanden|The Netherlands",
	  "Europe/Amsterdam", "windows-1252" },
	{ "PL", "PL", "Poland", "Polska|Rzeczpospolita Polska", "Europe/Warsaw", "windows-1250" },
	{ "PT", "P", "Portugal", "Portugal|República Portuguesa", "Europe/Lisbon", "windows-1252" },
	{ "RO", "RO", "Romania", "România", "Europe/Bucharest", "windows-1250" },
	{ "SE", "S", "Sweden", "Sverige|Konungariket Sverige", "Europe/Stockholm", "windows-1252" },
	{ "SI", "SLO", "Slovenia", "Slovenija|Republika Slovenija",
	  "Europe/Ljubljana", "windows-1250" },
	{ "SK", "SK", "Slovakia", "Slovensko|Slovenská republika|Slovak Republic",
	  "Europe/Bratislava", "windows-1250" },

	{ "IS", "IS", "Iceland", "Ísland", "Atlantic/Reykjavik", "windows-1252" },
	{ "LI", "FL", "Liechtenstein", "Liechtenstein|Fürstentum Liechtenstein",
	  "Europe/Vaduz", "windows-1252" },
	{ "NO", "N", "Norway", "Norge|Noreg|Kongeriket Norge|Kongeriket Noreg",
	  "Europe/Oslo", "windows-1252" },

	{ "CH", "CH", "Switzerland",
	  "Schweiz|Suisse|Svizzera|Svizra|Schweizerische Eidgenossenschaft|Confédération suisse|"
	  "Confederazione Svizzera", "Europe/Zurich", "windows-1252" },
	{ "GB", "UK", "United Kingdom",
	  "United Kingdom|United Kingdom of Great Britain and Northern Ireland|Great Britain",
	  "Europe/London", "windows-1252" },
	{ "RS", "SRB", "Serbia", "Србија|Република Србија|Srbija|Republika Srbija|Republic of Serbia",
	  "Europe/Belgrade", "windows-1250" },
};
/* clang-format on */

const struct vrx_state *vrx_state_at(size_t index)
{
	return index < VRX_COUNT(states) ? &states[index] : NULL;
}

const struct vrx_state *vrx_state_by_code(const char *code)
{
	if (code == NULL)
		return NULL;
	if (strcasecmp(code, "EL") == 0)
		code = "GR";
	else if (strcasecmp(code, "UK") == 0)
		code = "GB";
	for (size_t i = 0; i < VRX_COUNT(states); i++) {
		if (strcasecmp(states[i].code, code) == 0)
			return &states[i];
	}
	return NULL;
}

typedef bool comparison(struct vrx_span a, struct vrx_span b);

static bool is_among(struct vrx_span name, const char *names, comparison *same)
{
	for (;;) {
		size_t len = strcspn(names, "|");

		if (same(name, (struct vrx_span){ (const uint8_t *)names, len }))
			return true;
		if (names[len] == '\0')
			return false;
		names += len + 1;
	}
}

static const struct vrx_state *find(struct vrx_span name, comparison *same)
{
	for (const struct vrx_state *s = states; s < states + VRX_COUNT(states); s++) {
		if (is_among(name, s->own_names, same) || same(name, vrx_str(s->name)) ||
		    same(name, vrx_str(s->code)) || same(name, vrx_str(s->mark)))
			return s;
	}
	return NULL;
}

/* States with several languages write "België / Belgique / Belgien". */
static struct vrx_span first_of_several(struct vrx_span name)
{
	for (size_t i = 1; i < name.len; i++) {
		if (name.ptr[i] == '/' || name.ptr[i] == '-' || name.ptr[i] == ',' ||
		    name.ptr[i] == '(')
			return (struct vrx_span){ name.ptr, i };
	}
	return name;
}

/* What follows "Kingdom of", "Federal Republic of" and their like. */
static struct vrx_span after_title(struct vrx_span name)
{
	for (struct vrx_span rest = name; rest.len > 0; vrx_span_cut(&rest, 1)) {
		if (vrx_span_skip(&rest, " of ") || vrx_span_skip(&rest, " OF "))
			return rest;
	}
	return name;
}

const struct vrx_state *vrx_state_by_name(struct vrx_span name)
{
	if (name.len == 0 || name.len > 200)
		return NULL;

	const struct vrx_state *state = find(name, vrx_span_equal); /* folding is slow */

	if (state == NULL)
		state = find(name, vrx_text_alike);
	if (state == NULL)
		state = find(first_of_several(name), vrx_text_alike);
	return state ? state : find(after_title(name), vrx_text_alike);
}
