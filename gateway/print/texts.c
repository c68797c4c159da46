#include "print/texts.h"

/* clang-format off */

/* Each phrase: en, de, fr, da. */

const struct common_texts common_texts = {
	.code = { "en", "de", "fr", "da" },
	.authority = { "Vehicle registration authority", "Zulassungsbehörde",
	               "Autorité chargée de l’immatriculation", "Registreringsmyndigheden for køretøjer" },
	.date = { "Date", "Datum", "Date", "Dato" },
	.case_id = { "Our reference (please quote)", "Unser Zeichen (bitte angeben)",
	             "Notre référence (à rappeler)", "Vores sagsnummer (bedes oplyst)" },
	.message_id = { "Message", "Nachricht", "Message", "Meddelelse" },
	.basis = { "Legal basis:", "Rechtsgrundlage:", "Base juridique\u00A0:", "Retsgrundlag:" },
	.greeting = { "Dear Sir or Madam,", "Sehr geehrte Damen und Herren,", "Madame, Monsieur,",
	              "Til rette vedkommende" },
	.closing = { "Yours faithfully,", "Mit freundlichen Grüßen",
	             "Veuillez agréer, Madame, Monsieur, nos salutations distinguées.",
	             "Med venlig hilsen" },
	.signature = { "Name, signature and stamp", "Name, Unterschrift und Dienstsiegel",
	               "Nom, signature et cachet", "Navn, underskrift og stempel" },

	.part1 = { "Registration certificate, Part I", "Zulassungsbescheinigung Teil I",
	           "Certificat d’immatriculation, partie I", "Registreringsattest, del I" },
	.part2 = { "Registration certificate, Part II", "Zulassungsbescheinigung Teil II",
	           "Certificat d’immatriculation, partie II", "Registreringsattest, del II" },
	.on_card = { "handed in, as a smart card", "abgegeben, als Chipkarte",
	             "remise, sous forme de carte à puce", "afleveret som chipkort" },
	.on_paper = { "handed in, on paper", "abgegeben, in Papierform", "remise, sur papier",
	              "afleveret i papirform" },
	.handed_in = { "handed in", "abgegeben", "remise", "afleveret" },
	.missing = { "not handed in", "nicht abgegeben", "non remise", "ikke afleveret" },
	.excused = { "not handed in: none was issued, or you have confirmed the applicant’s right",
	             "nicht abgegeben: nicht ausgestellt oder durch Ihre Bestätigung ersetzt",
	             "non remise\u00A0: non délivrée, ou remplacée par votre confirmation",
	             "ikke afleveret: ikke udstedt eller erstattet af jeres bekræftelse" },
	.not_issued = { "not issued", "nicht ausgestellt", "non délivrée", "ikke udstedt" },

	.new_plate = { "New registration number", "Neue Zulassungsnummer",
	               "Nouveau numéro d’immatriculation", "Nyt registreringsnummer" },
	.applicant = { "Applicant", "Antragsteller", "Demandeur", "Ansøger" },
	.tracking = { "Tracking number", "Sendungsnummer", "Numéro de suivi", "Forsendelsesnummer" },
	.reason = { "Reason", "Begründung", "Motif", "Begrundelse" },
	.notify_by = { "Last day for this notice", "Frist für diese Mitteilung",
	               "Date limite du présent avis", "Frist for denne underretning" },
	.request_return_by = { "Last day to ask for the return", "Frist für die Rückforderung",
	                       "Date limite de la demande de renvoi",
	                       "Frist for at anmode om tilbagesendelse" },
	.keep_until = { "Kept at least until", "Aufbewahrung mindestens bis",
	                "Conservé au moins jusqu’au", "Opbevares mindst indtil" },

	.reply = { "Your reply", "Ihre Antwort", "Votre réponse", "Jeres svar" },
	.remarks = { "Remarks", "Bemerkungen", "Observations", "Bemærkninger" },
	.their_reference = { "Date and your reference", "Datum und Ihr Zeichen",
	                     "Date et votre référence", "Dato og jeres sagsnummer" },

	.after_day = { "", ".", "", "." },
	.after_first_day = { "", ".", "er", "." },
	.months = {
		{ "January", "Januar", "janvier", "januar" },
		{ "February", "Februar", "février", "februar" },
		{ "March", "März", "mars", "marts" },
		{ "April", "April", "avril", "april" },
		{ "May", "Mai", "mai", "maj" },
		{ "June", "Juni", "juin", "juni" },
		{ "July", "Juli", "juillet", "juli" },
		{ "August", "August", "août", "august" },
		{ "September", "September", "septembre", "september" },
		{ "October", "Oktober", "octobre", "oktober" },
		{ "November", "November", "novembre", "november" },
		{ "December", "Dezember", "décembre", "december" },
	},
};

static phrase article_5 = {
	"Article 5(2) of Directive 1999/37/EC", "Artikel 5 Absatz 2 der Richtlinie 1999/37/EG",
	"article 5, paragraphe 2, de la directive 1999/37/CE", "artikel 5, stk. 2, i direktiv 1999/37/EF",
};

static phrase article_9 = {
	"Article 9 of Directive 1999/37/EC", "Artikel 9 der Richtlinie 1999/37/EG",
	"article 9 de la directive 1999/37/CE", "artikel 9 i direktiv 1999/37/EF",
};

static phrase yes_or_no[] = { { "yes", "ja", "oui", "ja" }, { "no", "nein", "non", "nej" } };

static phrase signals[] = {
	{ "nothing", "nichts", "aucun", "intet" },
	{ "stolen", "gestohlen", "volé", "stjålet" },
	{ "scrapped", "verschrottet", "détruit", "skrottet" },
	{ "exported", "ausgeführt", "exporté", "eksporteret" },
	{ "registration suspended", "Zulassung ausgesetzt", "immatriculation suspendue",
	  "registrering suspenderet" },
	{ "registration cancelled", "Zulassung aufgehoben", "immatriculation annulée",
	  "registrering annulleret" },
	{ "certificate stolen", "Bescheinigung gestohlen", "certificat volé", "attest stjålet" },
	{ "duplicate issued", "Zweitschrift ausgestellt", "duplicata délivré", "duplikat udstedt" },
};

static phrase decisions[] = {
	{ "We confirm this.", "Wir bestätigen dies.", "Nous le confirmons.", "Vi bekræfter dette." },
	{ "We do not confirm this.", "Wir bestätigen dies nicht.", "Nous ne le confirmons pas.",
	  "Vi bekræfter ikke dette." },
};

#define BOXES(list) list, VRX_COUNT(list)

static const struct question status_form[] = {
	{ { "The vehicle is in our register", "Das Fahrzeug ist bei uns registriert",
	    "Le véhicule figure dans notre registre", "Køretøjet findes i vores register" },
	  BOXES(yes_or_no) },
	{ { "A Part II was issued", "Ein Teil II wurde ausgestellt", "Une partie II a été délivrée",
	    "Der er udstedt en del II" },
	  BOXES(yes_or_no) },
	{ { "Noted in the register", "Im Register vermerkt", "Signalement au registre",
	    "Noteret i registret" },
	  BOXES(signals) },
	{ .boxes = NULL },
};

static const struct question confirmation_form[] = {
	{ { "The applicant is entitled to re-register the vehicle in another Member State.",
	    "Der Antragsteller ist berechtigt, das Fahrzeug in einem anderen Mitgliedstaat erneut zuzulassen.",
	    "Le demandeur est en droit de faire immatriculer à nouveau le véhicule dans un autre État membre.",
	    "Ansøgeren har ret til at få køretøjet registreret på ny i en anden medlemsstat." },
	  BOXES(decisions) },
	{ .boxes = NULL },
};

#define RETURN_REQUEST_SUBJECT { \
	"Request for the return of a registration certificate", \
	"Rückforderung einer Zulassungsbescheinigung", \
	"Demande de renvoi d’un certificat d’immatriculation", \
	"Anmodning om tilbagesendelse af en registreringsattest" }

#define RETURN_REQUEST_DATE { "Date of the request", "Tag der Rückforderung", "Date de la demande", \
	"Dato for anmodningen" }

static const struct wording wordings[VRX_MESSAGE_TYPE_COUNT] = {
	[VRX_STATUS_REQUEST] = {
		&article_9,
		.subject = {
			"Request for the legal status of a vehicle",
			"Anfrage zum rechtlichen Status eines Fahrzeugs",
			"Demande de vérification de la situation légale d’un véhicule",
			"Forespørgsel om et køretøjs retlige status" },
		.statement = {
			"We have been asked to register the vehicle below. According to its certificate, it was last registered in your state.",
			"bei uns wurde die Zulassung des folgenden Fahrzeugs beantragt. Laut Zulassungsbescheinigung war es zuletzt in Ihrem Staat zugelassen.",
			"L’immatriculation du véhicule ci-dessous nous a été demandée. D’après son certificat, il était immatriculé en dernier lieu dans votre État.",
			"Vi har modtaget en ansøgning om registrering af nedenstående køretøj. Ifølge attesten var det senest registreret i jeres land." },
		.request = {
			"Please check these data against your register, and send us the reply below.",
			"Bitte gleichen Sie diese Angaben mit Ihrem Register ab und senden Sie uns die unten stehende Antwort.",
			"Nous vous prions de vérifier ces données dans votre registre et de nous retourner la réponse ci-dessous.",
			"Vi beder jer kontrollere oplysningerne i jeres register og sende os svaret nedenfor." },
		.form = status_form,
	},
	[VRX_CONFIRMATION_REQUEST] = {
		&article_5,
		.subject = {
			"Request for confirmation: Part II is missing",
			"Ersuchen um Bestätigung: Teil II fehlt",
			"Demande de confirmation\u00A0: la partie II fait défaut",
			"Anmodning om bekræftelse: del II mangler" },
		.statement = {
			"We have been asked to register the vehicle below, which was last registered in your state. Without Part II of its certificate, we may do so only with your confirmation.",
			"bei uns wurde die Zulassung des folgenden, zuletzt in Ihrem Staat zugelassenen Fahrzeugs beantragt. Ohne Teil II dürfen wir es nur mit Ihrer Bestätigung zulassen.",
			"L’immatriculation du véhicule ci-dessous, précédemment immatriculé dans votre État, nous a été demandée. Sans la partie II, nous ne pouvons y procéder qu’avec votre confirmation.",
			"Vi har modtaget en ansøgning om registrering af nedenstående køretøj, som senest var registreret i jeres land. Uden del II kan vi kun registrere det med jeres bekræftelse." },
		.request = {
			"Please tell us, in writing or electronically, whether the applicant is entitled to re-register the vehicle.",
			"Bitte teilen Sie uns schriftlich oder elektronisch mit, ob der Antragsteller zur erneuten Zulassung berechtigt ist.",
			"Nous vous prions de nous indiquer, par voie écrite ou électronique, si le demandeur a droit à cette nouvelle immatriculation.",
			"Vi beder jer oplyse skriftligt eller elektronisk, om ansøgeren har ret til at få køretøjet registreret på ny." },
		.form = confirmation_form,
	},
	[VRX_CONFIRMATION] = {
		&article_5,
		.subject = {
			"Confirmation for a re-registration without Part II",
			"Bestätigung für eine erneute Zulassung ohne Teil II",
			"Confirmation en vue d’une nouvelle immatriculation sans la partie II",
			"Bekræftelse til fornyet registrering uden del II" },
		.statement = {
			"In answer to your request, we confirm that the applicant is entitled to re-register the vehicle below in another Member State.",
			"auf Ihr Ersuchen bestätigen wir, dass der Antragsteller berechtigt ist, das folgende Fahrzeug in einem anderen Mitgliedstaat erneut zuzulassen.",
			"En réponse à votre demande, nous confirmons que le demandeur est en droit de faire immatriculer à nouveau le véhicule ci-dessous dans un autre État membre.",
			"Som svar på jeres anmodning bekræfter vi, at ansøgeren har ret til at få nedenstående køretøj registreret på ny i en anden medlemsstat." },
		.request = {
			"If you register the vehicle, please withdraw Part I and tell us within two months.",
			"Wenn Sie das Fahrzeug zulassen, ziehen Sie bitte Teil I ein und unterrichten Sie uns innerhalb von zwei Monaten.",
			"Si vous immatriculez le véhicule, nous vous prions de retirer la partie I et de nous en informer dans un délai de deux mois.",
			"Hvis I registrerer køretøjet, beder vi jer inddrage del I og underrette os inden for to måneder." },
	},
	[VRX_WITHDRAWAL_NOTICE] = {
		&article_5,
		.subject = {
			"Notice of the withdrawal of a registration certificate",
			"Mitteilung über die Einziehung einer Zulassungsbescheinigung",
			"Avis de retrait d’un certificat d’immatriculation",
			"Underretning om inddragelse af en registreringsattest" },
		.statement = {
			"For the re-registration of the vehicle below in our state, we have withdrawn the registration certificate that your state issued. We keep it for at least six months.",
			"für die erneute Zulassung des folgenden Fahrzeugs in unserem Staat haben wir die in Ihrem Staat ausgestellte Zulassungsbescheinigung eingezogen. Wir bewahren sie mindestens sechs Monate auf.",
			"En vue de la nouvelle immatriculation du véhicule ci-dessous dans notre État, nous avons retiré le certificat d’immatriculation délivré par votre État. Nous le conservons pendant au moins six mois.",
			"I forbindelse med fornyet registrering af nedenstående køretøj her i landet har vi inddraget den registreringsattest, som jeres land har udstedt. Vi opbevarer den i mindst seks måneder." },
		.request = {
			"Please note this in your register. If you want the certificate returned, ask us by {}. Otherwise no reply is needed.",
			"Bitte vermerken Sie dies in Ihrem Register. Wenn Sie die Bescheinigung zurückerhalten möchten, fordern Sie sie bis zum {} an. Andernfalls ist keine Antwort nötig.",
			"Nous vous prions d’en prendre note dans votre registre. Si vous souhaitez le renvoi du certificat, veuillez le demander au plus tard le {}. Sinon, aucune réponse n’est nécessaire.",
			"Vi beder jer notere dette i jeres register. Ønsker I attesten sendt tilbage, skal I anmode om det senest den {}. Ellers er svar ikke nødvendigt." },
		.date_label = { "Date of the withdrawal", "Tag der Einziehung", "Date du retrait",
		                "Dato for inddragelsen" },
	},
	[VRX_REJECTION_NOTICE] = {
		&article_5,
		.subject = {
			"Notice that a re-registration was refused",
			"Mitteilung über die Ablehnung einer erneuten Zulassung",
			"Avis de refus d’une nouvelle immatriculation",
			"Underretning om afslag på fornyet registrering" },
		.statement = {
			"We have refused an application to re-register the vehicle below. We have not withdrawn its registration certificate under this application.",
			"wir haben einen Antrag auf erneute Zulassung des folgenden Fahrzeugs abgelehnt. Die Zulassungsbescheinigung haben wir in diesem Verfahren nicht eingezogen.",
			"Nous avons rejeté une demande de nouvelle immatriculation du véhicule ci-dessous. Nous n’avons pas retiré son certificat d’immatriculation au titre de cette demande.",
			"Vi har afslået en ansøgning om fornyet registrering af nedenstående køretøj. Vi har ikke inddraget registreringsattesten i denne sag." },
		.request = {
			"Please treat any request of ours in this case as settled. No reply is needed.",
			"Bitte betrachten Sie unsere etwaigen Ersuchen in dieser Sache als erledigt. Eine Antwort ist nicht nötig.",
			"Nous vous prions de considérer comme sans objet toute demande de notre part dans ce dossier. Aucune réponse n’est nécessaire.",
			"Vi beder jer betragte eventuelle anmodninger fra os i sagen som bortfaldet. Svar er ikke nødvendigt." },
	},
	[VRX_RETURN_REQUEST] = {
		&article_5,
		.subject = RETURN_REQUEST_SUBJECT,
		.statement = {
			"You have told us that you withdrew the registration certificate of the vehicle below. We ask for its return, within the period of six months from the withdrawal.",
			"Sie haben uns mitgeteilt, dass Sie die Zulassungsbescheinigung des folgenden Fahrzeugs eingezogen haben. Wir fordern sie innerhalb der Frist von sechs Monaten nach der Einziehung zurück.",
			"Vous nous avez informés du retrait du certificat d’immatriculation du véhicule ci-dessous. Nous en demandons le renvoi, dans le délai de six mois suivant le retrait.",
			"I har underrettet os om, at I har inddraget registreringsattesten for nedenstående køretøj. Vi anmoder om at få den tilbage inden for fristen på seks måneder efter inddragelsen." },
		.request = {
			"Please send us every part of the certificate that you withdrew, and tell us the tracking number.",
			"Bitte senden Sie uns alle eingezogenen Teile der Bescheinigung und nennen Sie uns die Sendungsnummer.",
			"Nous vous prions de nous renvoyer toutes les parties retirées du certificat et de nous communiquer le numéro de suivi.",
			"Vi beder jer sende os alle inddragne dele af attesten og oplyse forsendelsesnummeret." },
		.date_label = RETURN_REQUEST_DATE,
	},
	[VRX_RETURN_NOTICE] = {
		&article_5,
		.subject = {
			"Return of a registration certificate",
			"Rücksendung einer Zulassungsbescheinigung",
			"Renvoi d’un certificat d’immatriculation",
			"Tilbagesendelse af en registreringsattest" },
		.statement = {
			"As you asked, we are returning the withdrawn registration certificate of the vehicle below.",
			"wie von Ihnen gewünscht, senden wir die eingezogene Zulassungsbescheinigung des folgenden Fahrzeugs zurück.",
			"Comme vous l’avez demandé, nous vous renvoyons le certificat d’immatriculation retiré du véhicule ci-dessous.",
			"Efter jeres anmodning sender vi den inddragne registreringsattest for nedenstående køretøj tilbage." },
		.request = {
			"Please tell us when it has arrived.",
			"Bitte bestätigen Sie uns den Empfang.",
			"Nous vous prions d’en accuser réception.",
			"Vi beder jer bekræfte modtagelsen." },
	},
	[VRX_RETURN_REFUSAL] = {
		&article_5,
		.subject = {
			"Refusal to return a registration certificate",
			"Ablehnung der Rücksendung einer Zulassungsbescheinigung",
			"Refus de renvoi d’un certificat d’immatriculation",
			"Afslag på tilbagesendelse af en registreringsattest" },
		.statement = {
			"We will not return the withdrawn registration certificate of the vehicle below. Your request was made after the period of six months, or reached us after we had closed the case.",
			"wir senden die eingezogene Zulassungsbescheinigung des folgenden Fahrzeugs nicht zurück. Ihre Rückforderung erfolgte nach Ablauf der Frist von sechs Monaten oder erreichte uns nach Abschluss des Vorgangs.",
			"Nous ne renverrons pas le certificat d’immatriculation retiré du véhicule ci-dessous. Votre demande a été faite après le délai de six mois ou nous est parvenue après la clôture du dossier.",
			"Vi sender ikke den inddragne registreringsattest for nedenstående køretøj tilbage. Jeres anmodning blev fremsat efter fristen på seks måneder eller nåede frem, efter at sagen var afsluttet." },
		.request = {
			"Please take note of this. No reply is needed.",
			"Wir bitten um Kenntnisnahme. Eine Antwort ist nicht nötig.",
			"Nous vous prions d’en prendre note. Aucune réponse n’est nécessaire.",
			"Vi beder jer tage dette til efterretning. Svar er ikke nødvendigt." },
	},
	[VRX_RETURN_ACKNOWLEDGEMENT] = {
		&article_5,
		.subject = {
			"Receipt for a returned registration certificate",
			"Empfangsbestätigung für eine Zulassungsbescheinigung",
			"Accusé de réception d’un certificat d’immatriculation",
			"Kvittering for en tilbagesendt registreringsattest" },
		.statement = {
			"We have received the registration certificate of the vehicle below, which you returned to us. Thank you.",
			"wir haben die von Ihnen zurückgesandte Zulassungsbescheinigung des folgenden Fahrzeugs erhalten. Vielen Dank.",
			"Nous avons bien reçu le certificat d’immatriculation du véhicule ci-dessous, que vous nous avez renvoyé. Nous vous en remercions.",
			"Vi har modtaget registreringsattesten for nedenstående køretøj, som I har sendt tilbage. Tak for det." },
		.request = {
			"You may close the case. No reply is needed.",
			"Sie können den Vorgang abschließen. Eine Antwort ist nicht nötig.",
			"Vous pouvez clore le dossier. Aucune réponse n’est nécessaire.",
			"I kan afslutte sagen. Svar er ikke nødvendigt." },
	},
};

static const struct wording refused_confirmation = {
	&article_5,
	.subject = {
		"Confirmation refused for a re-registration without Part II",
		"Keine Bestätigung für eine erneute Zulassung ohne Teil II",
		"Refus de confirmation pour une nouvelle immatriculation sans la partie II",
		"Afslag på bekræftelse til fornyet registrering uden del II" },
	.statement = {
		"In answer to your request, we do not confirm that the applicant is entitled to re-register the vehicle below in another Member State.",
		"auf Ihr Ersuchen teilen wir mit: Wir bestätigen nicht, dass der Antragsteller berechtigt ist, das folgende Fahrzeug in einem anderen Mitgliedstaat erneut zuzulassen.",
		"En réponse à votre demande, nous ne confirmons pas que le demandeur est en droit de faire immatriculer à nouveau le véhicule ci-dessous dans un autre État membre.",
		"Som svar på jeres anmodning kan vi ikke bekræfte, at ansøgeren har ret til at få nedenstående køretøj registreret på ny i en anden medlemsstat." },
	.request = {
		"Please do not register the vehicle without Part II.",
		"Bitte lassen Sie das Fahrzeug nicht ohne Teil II zu.",
		"Nous vous prions de ne pas immatriculer le véhicule sans la partie II.",
		"Vi beder jer undlade at registrere køretøjet uden del II." },
};

static const struct wording late_return_request = {
	&article_5,
	.subject = RETURN_REQUEST_SUBJECT,
	.statement = {
		"You have told us that you withdrew the registration certificate of the vehicle below. We ask for its return, although the period of six months is over.",
		"Sie haben uns mitgeteilt, dass Sie die Zulassungsbescheinigung des folgenden Fahrzeugs eingezogen haben. Wir bitten um Rücksendung, obwohl die Frist von sechs Monaten abgelaufen ist.",
		"Vous nous avez informés du retrait du certificat d’immatriculation du véhicule ci-dessous. Nous en demandons le renvoi, bien que le délai de six mois soit expiré.",
		"I har underrettet os om, at I har inddraget registreringsattesten for nedenstående køretøj. Vi anmoder om at få den tilbage, selv om fristen på seks måneder er udløbet." },
	.request = {
		"If you still have the certificate, please send it to us. If not, please let us know.",
		"Falls Ihnen die Bescheinigung noch vorliegt, senden Sie sie uns bitte zu. Andernfalls bitten wir um Nachricht.",
		"Si vous détenez encore le certificat, nous vous prions de nous le renvoyer. Sinon, merci de nous en informer.",
		"Hvis I stadig har attesten, beder vi jer sende den til os. Ellers beder vi om besked." },
	.date_label = RETURN_REQUEST_DATE,
};

/* clang-format on */

const struct wording *wording_of(const struct vrx_message *m)
{
	if (m->type == VRX_CONFIRMATION && strcmp(m->decision, "granted") != 0)
		return &refused_confirmation;
	if (m->type == VRX_RETURN_REQUEST && strcmp(m->date, m->request_return_by) > 0)
		return &late_return_request;
	return wordings[m->type].basis ? &wordings[m->type] : NULL;
}
