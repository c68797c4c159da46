/*
 * The field table: Tables 2, 3, 5 and 6 of Directive 2003/127/EC, and vrx's two extension files.
 * Decoding, encoding, XML, JSON, CSV and the checks all walk these rows, whose order is the order
 * of the plain form. Rows that stand in several places are written once, as a macro.
 */
#include "certificate/table.h"

#include <vrx/card.h>

#define MUST VRX_MANDATORY
#define MUST_2025 VRX_MANDATORY_2025
#define IF_ANY VRX_IF_AVAILABLE
#define STRUCTURAL VRX_STRUCTURAL
#define REPEATS VRX_REPEATS
#define SCOPE VRX_TEXT_SCOPE
#define WHOLE VRX_WHOLE
#define ALSO_DF VRX_ALSO_DF

/* clang-format off */

/* depth, part, type, flags, tag, XML name, code, unit, labels (en, de, fr, da) */

#define FILE_OF(id) \
	{ 0, 0, VRX_GROUP, 0, id, "file", NULL, NULL, { 0 } }, \
	{ 1, 0, VRX_GROUP, STRUCTURAL, 0x78, "tag-authority", NULL, NULL, { 0 } }, \
	{ 2, 0, VRX_BYTES, STRUCTURAL, TAG_APPLICATION_ID, "application-id", NULL, NULL, { 0 } }

#define TEMPLATE(part, tag, name) \
	{ 1, part, VRX_GROUP, SCOPE, tag, name, NULL, NULL, { 0 } }, \
	{ 2, 0, VRX_VERSION, STRUCTURAL, 0x80, "version", NULL, NULL, { 0 } }

#define CHARACTER_SET(depth) \
	{ depth, 0, VRX_CHARSET, STRUCTURAL, TAG_CHARSET, "character-set", NULL, NULL, { 0 } }

#define CARD_DIGEST \
	{ 2, 0, VRX_BYTES, STRUCTURAL, TAG_CARD_DIGEST, "card-digest", NULL, NULL, { 0 } }

#define PERSON(code, must) \
	{ 4, 0, VRX_TEXT, must, 0x83, "surname", code ".1", NULL, \
	  { "Surname or business name", "Name oder Firmenname", \
	    "Nom ou raison sociale", "Efternavn eller firmanavn" } }, \
	{ 4, 0, VRX_TEXT, 0, 0x84, "other-names", code ".2", NULL, \
	  { "Other names or initials", "Vornamen oder Initialen", \
	    "Prénoms ou initiales", "Fornavne eller initialer" } }, \
	{ 4, 0, VRX_TEXT, must, 0x85, "address", code ".3", NULL, \
	  { "Address", "Anschrift", "Adresse", "Adresse" } }

#define OWNERS_AND_USER(must) \
	{ 2, 0, VRX_GROUP, must, 0xA1, "personal-data", "C", NULL, { 0 } }, \
	{ 3, 0, VRX_GROUP, must, 0xA7, "owner", "C.2", NULL, \
	  { "Owner", "Eigentümer", "Propriétaire", "Ejer" } }, \
	PERSON("C.2", must), \
	{ 3, 0, VRX_GROUP, REPEATS, 0xA8, "further-owner", "C.2", NULL, \
	  { "Owner", "Eigentümer", "Propriétaire", "Ejer" } }, \
	PERSON("C.2", 0), \
	{ 3, 0, VRX_GROUP, 0, 0xA9, "user", "C.3", NULL, \
	  { "User", "Nutzungsberechtigter", "Utilisateur", "Bruger" } }, \
	PERSON("C.3", 0)

#define DOCUMENT \
	{ 2, 0, VRX_TEXT, MUST, TAG_STATE_NAME, "state-name", NULL, NULL, \
	  { "Member State", "Mitgliedstaat", "État membre", "Medlemsstat" } }, \
	{ 2, 0, VRX_TEXT, 0, 0x9F34, "designation", NULL, NULL, \
	  { "Other designation of the document", "Andere Bezeichnung des Dokuments", \
	    "Autre désignation du document", "Anden betegnelse for dokumentet" } }, \
	{ 2, 0, VRX_TEXT, MUST, 0x9F35, "authority", NULL, NULL, \
	  { "Competent authority", "Zuständige Behörde", \
	    "Autorité compétente", "Kompetent myndighed" } }, \
	{ 2, 0, VRX_TEXT, 0, 0x9F36, "issuing-authority", NULL, NULL, \
	  { "Issuing authority", "Ausstellende Behörde", \
	    "Autorité de délivrance", "Udstedende myndighed" } }, \
	CHARACTER_SET(2), \
	{ 2, 0, VRX_TEXT, MUST, 0x9F38, "document-number", NULL, NULL, \
	  { "Document number", "Dokumentnummer", "Numéro du document", "Dokumentnummer" } }, \
	{ 2, 0, VRX_TEXT, MUST, 0x81, "registration-number", "A", NULL, \
	  { "Registration number", "Zulassungsnummer", \
	    "Numéro d'immatriculation", "Registreringsnummer" } }, \
	{ 2, 0, VRX_DATE, MUST, TAG_FIRST_REGISTRATION_DATE, "first-registration-date", "B", NULL, \
	  { "Date of first registration", "Datum der Erstzulassung", \
	    "Date de la première immatriculation", "Dato for første registrering" } }

#define VEHICLE \
	{ 2, 0, VRX_GROUP, MUST, 0xA3, "vehicle", "D", NULL, { 0 } }, \
	{ 3, 0, VRX_TEXT, MUST, 0x87, "make", "D.1", NULL, \
	  { "Make", "Marke", "Marque", "Mærke" } }, \
	{ 3, 0, VRX_TEXT, MUST, 0x88, "type", "D.2", NULL, { "Type", "Typ", "Type", "Type" } }, \
	{ 3, 0, VRX_TEXT, MUST, 0x89, "commercial-description", "D.3", NULL, \
	  { "Commercial description", "Handelsbezeichnung", \
	    "Dénomination commerciale", "Handelsbetegnelse" } }, \
	{ 2, 0, VRX_TEXT, MUST, 0x8A, "vin", "E", NULL, \
	  { "Vehicle identification number", "Fahrzeug-Identifizierungsnummer", \
	    "Numéro d'identification du véhicule", "Køretøjets identifikationsnummer" } }

#define TYPE_APPROVAL \
	{ 2, 0, VRX_TEXT, MUST | IF_ANY, 0x8F, "type-approval-number", "K", NULL, \
	  { "Type-approval number", "Typgenehmigungsnummer", \
	    "Numéro de réception par type", "Typegodkendelsesnummer" } }

#define CATEGORY(must) \
	{ 2, 0, VRX_TEXT, must, 0x98, "category", "J", NULL, \
	  { "Vehicle category", "Fahrzeugklasse", \
	    "Catégorie du véhicule", "Køretøjskategori" } }

#define OWNERSHIP(must, tag, name, code) \
	{ 3, 0, VRX_OWNERSHIP, must, tag, name, code, NULL, \
	  { "Whether the holder is the owner", "Eigentum des Inhabers", \
	    "Qualité de propriétaire du titulaire", "Om indehaveren er ejer" } }

#define AXLE(n, tag) \
	{ 3, 0, VRX_NUMBER, WHOLE, tag, "axle-" #n, "N." #n, "kg", \
	  { "Maximum mass on axle " #n, "Höchstmasse auf Achse " #n, \
	    "Masse maximale sur l'essieu " #n, "Største masse på aksel " #n } }

#define UPDATE \
	CARD_DIGEST, \
	{ 2, 0, VRX_GROUP, REPEATS | SCOPE, TAG_UPDATE, "update", NULL, NULL, { 0 } }, \
	{ 3, 0, VRX_TEXT, STRUCTURAL, TAG_UPDATE_NUMBER, "number", NULL, NULL, { 0 } }, \
	{ 3, 0, VRX_DATE, STRUCTURAL, TAG_UPDATE_DATE, "date", NULL, NULL, { 0 } }, \
	CHARACTER_SET(3)

#define NEW_OWNER(tag, code) \
	{ 3, 0, VRX_GROUP, REPEATS, tag, "new-owner", code, NULL, \
	  { "New owner", "Neuer Eigentümer", "Nouveau propriétaire", "Ny ejer" } }, \
	PERSON(code, 0)

#define NEW_USER(tag, code) \
	{ 3, 0, VRX_GROUP, 0, tag, "new-user", code, NULL, \
	  { "New user", "Neuer Nutzungsberechtigter", "Nouvel utilisateur", "Ny bruger" } }, \
	PERSON(code, 0)

#define BODYWORK \
	{ 3, 0, VRX_TEXT, 0, 0xC9, "bodywork", "J.1", NULL, \
	  { "Bodywork", "Aufbau", "Carrosserie", "Karrosseri" } }

static const struct vrx_field table[] = {
	FILE_OF(VRX_FILE_A),

	/* Table 2 */
	TEMPLATE(1, 0x71, "part1-mandatory"),
	DOCUMENT,
	{ 2, 0, VRX_GROUP, MUST, 0xA1, "personal-data", "C", NULL, { 0 } },
	{ 3, 0, VRX_GROUP, MUST, 0xA2, "holder", "C.1", NULL,
	  { "Holder", "Inhaber", "Titulaire", "Indehaver" } },
	PERSON("C.1", MUST),
	OWNERSHIP(MUST, 0x86, "ownership", "C.4"),
	VEHICLE,
	{ 2, 0, VRX_GROUP, MUST, 0xA4, "mass", "F", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, MUST | IF_ANY | WHOLE, 0x8B, "max-technical-mass", "F.1", "kg",
	  { "Technically permissible laden mass", "Technisch zulässige Gesamtmasse",
	    "Masse en charge techniquement admissible", "Teknisk tilladt totalmasse" } },
	{ 2, 0, VRX_NUMBER, MUST | WHOLE, 0x8C, "mass-in-service", "G", "kg",
	  { "Mass in service", "Masse des Fahrzeugs in Betrieb",
	    "Masse en service", "Masse af det ibrugtagne køretøj" } },
	{ 2, 0, VRX_PERIOD, MUST | IF_ANY, 0x8D, "validity", "H", NULL,
	  { "Period of validity", "Gültigkeitsdauer",
	    "Période de validité", "Gyldighedsperiode" } },
	{ 2, 0, VRX_DATE, MUST, TAG_REGISTRATION_DATE, "registration-date", "I", NULL,
	  { "Date of this registration", "Datum dieser Zulassung",
	    "Date de cette immatriculation", "Dato for denne registrering" } },
	TYPE_APPROVAL,
	{ 2, 0, VRX_GROUP, MUST, 0xA5, "engine", "P", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, MUST | WHOLE, 0x90, "capacity", "P.1", "cm3",
	  { "Engine capacity", "Hubraum", "Cylindrée", "Slagvolumen" } },
	{ 3, 0, VRX_NUMBER, MUST | IF_ANY, 0x91, "max-net-power", "P.2", "kW",
	  { "Maximum net power", "Nennleistung",
	    "Puissance nette maximale", "Største nettoeffekt" } },
	{ 3, 0, VRX_TEXT, MUST, 0x92, "fuel", "P.3", NULL,
	  { "Fuel or power source", "Kraftstoffart oder Energiequelle",
	    "Carburant ou source d'énergie", "Brændstoftype eller drivmiddel" } },
	{ 2, 0, VRX_NUMBER, MUST | IF_ANY, 0x93, "power-weight-ratio", "Q", "kW/kg",
	  { "Power/weight ratio", "Leistungsgewicht",
	    "Rapport puissance/poids", "Effekt/vægt-forhold" } },
	{ 2, 0, VRX_GROUP, MUST, 0xA6, "seating", "S", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, MUST | WHOLE, 0x94, "seats", "S.1", NULL,
	  { "Seats", "Sitzplätze", "Places assises", "Siddepladser" } },
	{ 3, 0, VRX_NUMBER, MUST | IF_ANY | WHOLE, 0x95, "standing-places", "S.2", NULL,
	  { "Standing places", "Stehplätze", "Places debout", "Ståpladser" } },

	/* Table 5 */
	TEMPLATE(2, 0x73, "part2-mandatory"),
	DOCUMENT,
	VEHICLE,
	TYPE_APPROVAL,

	FILE_OF(VRX_FILE_B),

	/* Table 3 */
	TEMPLATE(1, 0x72, "part1-optional"),
	OWNERS_AND_USER(0),
	{ 2, 0, VRX_GROUP, 0, 0xA4, "mass", "F", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, WHOLE, 0x96, "max-mass-in-service", "F.2", "kg",
	  { "Permissible laden mass in service", "Zulässige Gesamtmasse im Betrieb",
	    "Masse en charge admissible en service", "Tilladt totalmasse" } },
	{ 3, 0, VRX_NUMBER, WHOLE, 0x97, "max-combination-mass", "F.3", "kg",
	  { "Permissible mass of the whole vehicle", "Zulässige Masse der Kombination",
	    "Masse admissible de l'ensemble", "Tilladt totalmasse af kombinationen" } },
	CATEGORY(0),
	{ 2, 0, VRX_NUMBER, WHOLE, 0x99, "axles", "L", NULL,
	  { "Number of axles", "Anzahl der Achsen", "Nombre d'essieux", "Antal aksler" } },
	{ 2, 0, VRX_NUMBER, WHOLE, 0x9A, "wheelbase", "M", "mm",
	  { "Wheelbase", "Radstand", "Empattement", "Akselafstand" } },
	{ 2, 0, VRX_GROUP, 0, 0xAD, "axle-masses", "N", NULL, { 0 } },
	AXLE(1, 0x9F1F),
	AXLE(2, 0x9F20),
	AXLE(3, 0x9F21),
	AXLE(4, 0x9F22),
	AXLE(5, 0x9F23),
	{ 2, 0, VRX_GROUP, 0, 0xAE, "towable-mass", "O", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, WHOLE, 0x9B, "braked", "O.1", "kg",
	  { "Towable mass, braked", "Anhängelast, gebremst",
	    "Masse remorquable, freinée", "Påhængsmasse med bremser" } },
	{ 3, 0, VRX_NUMBER, WHOLE, 0x9C, "unbraked", "O.2", "kg",
	  { "Towable mass, unbraked", "Anhängelast, ungebremst",
	    "Masse remorquable, non freinée", "Påhængsmasse uden bremser" } },
	{ 2, 0, VRX_GROUP, 0, 0xA5, "engine", "P", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, WHOLE, 0x9D, "rated-speed", "P.4", "min-1",
	  { "Rated speed", "Nenndrehzahl", "Vitesse nominale", "Største omdrejningstal" } },
	{ 3, 0, VRX_TEXT, 0, 0x9E, "engine-number", "P.5", NULL,
	  { "Engine identification number", "Motor-Identifizierungsnummer",
	    "Numéro d'identification du moteur", "Motorens identifikationsnummer" } },
	{ 2, 0, VRX_TEXT, 0, 0x9F24, "colour", "R", NULL,
	  { "Colour", "Farbe", "Couleur", "Farve" } },
	{ 2, 0, VRX_NUMBER, 0, 0x9F25, "max-speed", "T", "km/h",
	  { "Maximum speed", "Höchstgeschwindigkeit",
	    "Vitesse maximale", "Maksimal hastighed" } },
	{ 2, 0, VRX_GROUP, 0, 0xAF, "sound-level", "U", NULL, { 0 } },
	/* Table 3 announces these three as DF26-DF28 and lists them as 9F26-9F28. */
	{ 3, 0, VRX_NUMBER, ALSO_DF, 0x9F26, "stationary", "U.1", "dB(A)",
	  { "Sound level, stationary", "Standgeräusch",
	    "Niveau sonore à l'arrêt", "Støjniveau, standmåling" } },
	{ 3, 0, VRX_NUMBER, ALSO_DF | WHOLE, 0x9F27, "engine-speed", "U.2", "min-1",
	  { "Sound level, engine speed", "Drehzahl beim Standgeräusch",
	    "Niveau sonore, vitesse du moteur", "Støjniveau, motoromdrejningstal" } },
	{ 3, 0, VRX_NUMBER, ALSO_DF, 0x9F28, "drive-by", "U.3", "dB(A)",
	  { "Sound level, drive-by", "Fahrgeräusch",
	    "Niveau sonore en marche", "Støjniveau, kørselsmåling" } },
	{ 2, 0, VRX_GROUP, 0, 0xB0, "emissions", "V", NULL, { 0 } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F29, "co", "V.1", "g/km", { "CO", "CO", "CO", "CO" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F2A, "hc", "V.2", "g/km", { "HC", "HC", "HC", "HC" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F2B, "nox", "V.3", "g/km", { "NOx", "NOx", "NOx", "NOx" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F2C, "hc-nox", "V.4", "g/km",
	  { "HC + NOx", "HC + NOx", "HC + NOx", "HC + NOx" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F2D, "particulates", "V.5", "g/km",
	  { "Particulates", "Partikel", "Particules", "Partikler" } },
	/* The English and French texts print min-1; the German one has the right unit. */
	{ 3, 0, VRX_NUMBER, 0, 0x9F2E, "absorption-coefficient", "V.6", "m-1",
	  { "Corrected absorption coefficient", "Korrigierter Absorptionskoeffizient",
	    "Coefficient d'absorption corrigé", "Korrigeret absorptionskoefficient" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F2F, "co2", "V.7", "g/km", { "CO2", "CO2", "CO2", "CO2" } },
	{ 3, 0, VRX_NUMBER, 0, 0x9F30, "fuel-consumption", "V.8", "l/100 km",
	  { "Combined fuel consumption", "Kombinierter Kraftstoffverbrauch",
	    "Consommation combinée de carburant", "Samlet brændstofforbrug" } },
	{ 3, 0, VRX_TEXT, 0, 0x9F31, "environmental-category", "V.9", NULL,
	  { "Environmental category", "Schadstoffklasse",
	    "Catégorie environnementale", "Miljøklasse" } },
	{ 2, 0, VRX_NUMBER, 0, 0x9F32, "tank-capacity", "W", "l",
	  { "Fuel tank capacity", "Fassungsvermögen des Kraftstoffbehälters",
	    "Capacité du réservoir", "Brændstofbeholderens rumindhold" } },

	/* Table 6 */
	TEMPLATE(2, 0x74, "part2-optional"),
	OWNERS_AND_USER(MUST_2025),
	CATEGORY(MUST_2025),

	/* The directive gives these data no tags. This file is ours, under Chapter III.2 C. */
	FILE_OF(VRX_FILE_UPDATES),

	TEMPLATE(1, 0xE1, "part1-updates"),
	UPDATE,
	{ 3, 0, VRX_GROUP, 0, 0xE5, "new-holder", "C.5", NULL,
	  { "New holder", "Neuer Inhaber", "Nouveau titulaire", "Ny indehaver" } },
	PERSON("C.5", 0),
	NEW_OWNER(0xE6, "C.6"),
	NEW_USER(0xE7, "C.7"),
	OWNERSHIP(0, 0xC8, "new-ownership", "C.8"),
	BODYWORK,
	{ 3, 0, VRX_TEXT, 0, 0xCA, "co2-class", "V.10", NULL,
	  { "CO2 emission class", "CO2-Emissionsklasse",
	    "Classe d'émissions de CO2", "CO2-emissionsklasse" } },
	{ 3, 0, VRX_PERIOD, 0, 0xCB, "roadworthiness", "X", NULL,
	  { "Roadworthiness test", "Technische Überwachung",
	    "Contrôle technique", "Teknisk kontrol" } },

	TEMPLATE(2, 0xE3, "part2-updates"),
	UPDATE,
	NEW_OWNER(0xE5, "C.5"),
	NEW_USER(0xE6, "C.6"),
	BODYWORK,

	/* A state's own XML (Chapter III.13). This file is ours too. */
	FILE_OF(VRX_FILE_NATIONAL_XML),
	TEMPLATE(0, TAG_NATIONAL_TEMPLATE, "national-data"),
	CARD_DIGEST,
	{ 2, 0, VRX_PACKED_XML, 0, TAG_NATIONAL_XML, "national-xml", NULL, NULL, { 0 } },

	{ 0 } /* ends the last file */
};

/* clang-format on */

_Static_assert(VRX_COUNT(table) <= TABLE_CAPACITY, "raise TABLE_CAPACITY");

const struct vrx_field *vrx_field_at(size_t index)
{
	return index < VRX_COUNT(table) - 1 ? &table[index] : NULL;
}

size_t table_index(const struct vrx_field *field)
{
	return (size_t)(field - table);
}
