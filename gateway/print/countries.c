/* The states' names in the languages of letters. */
#include <vrx/state.h>

#include "print/texts.h"

/* clang-format off */

/* The code stands in the place of the English name, which the table of states has. */
static phrase countries[] = {
	{ "AT", "Österreich", "Autriche", "Østrig" },
	{ "BE", "Belgien", "Belgique", "Belgien" },
	{ "BG", "Bulgarien", "Bulgarie", "Bulgarien" },
	{ "CH", "Schweiz", "Suisse", "Schweiz" },
	{ "CY", "Zypern", "Chypre", "Cypern" },
	{ "CZ", "Tschechien", "Tchéquie", "Tjekkiet" },
	{ "DE", "Deutschland", "Allemagne", "Tyskland" },
	{ "DK", "Dänemark", "Danemark", "Danmark" },
	{ "EE", "Estland", "Estonie", "Estland" },
	{ "ES", "Spanien", "Espagne", "Spanien" },
	{ "FI", "Finnland", "Finlande", "Finland" },
	{ "FR", "Frankreich", "France", "Frankrig" },
	{ "GB", "Vereinigtes Königreich", "Royaume-Uni", "Det Forenede Kongerige" },
	{ "GR", "Griechenland", "Grèce", "Grækenland" },
	{ "HR", "Kroatien", "Croatie", "Kroatien" },
	{ "HU", "Ungarn", "Hongrie", "Ungarn" },
	{ "IE", "Irland", "Irlande", "Irland" },
	{ "IS", "Island", "Islande", "Island" },
	{ "IT", "Italien", "Italie", "Italien" },
	{ "LI", "Liechtenstein", "Liechtenstein", "Liechtenstein" },
	{ "LT", "Litauen", "Lituanie", "Litauen" },
	{ "LU", "Luxemburg", "Luxembourg", "Luxembourg" },
	{ "LV", "Lettland", "Lettonie", "Letland" },
	{ "MT", "Malta", "Malte", "Malta" },
	{ "NL", "Niederlande", "Pays-Bas", "Nederlandene" },
	{ "NO", "Norwegen", "Norvège", "Norge" },
	{ "PL", "Polen", "Pologne", "Polen" },
	{ "PT", "Portugal", "Portugal", "Portugal" },
	{ "RO", "Rumänien", "Roumanie", "Rumænien" },
	{ "RS", "Serbien", "Serbie", "Serbien" },
	{ "SE", "Schweden", "Suède", "Sverige" },
	{ "SI", "Slowenien", "Slovénie", "Slovenien" },
	{ "SK", "Slowakei", "Slovaquie", "Slovakiet" },
};

/* clang-format on */

const char *country_name(const char *code, enum vrx_language language)
{
	const struct vrx_state *state = vrx_state_by_code(code);

	for (size_t i = 0; language != VRX_ENGLISH && i < VRX_COUNT(countries); i++) {
		if (strcmp(countries[i][VRX_ENGLISH], code) == 0)
			return countries[i][language];
	}
	return state ? state->name : code;
}
