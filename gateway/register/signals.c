#include "register/signals.h"

#include <vrx/text.h>

const char *const signal_names[SIGNAL_COUNT] = {
	[SIGNAL_STOLEN] = "stolen",
	[SIGNAL_SCRAPPED] = "scrapped",
	[SIGNAL_EXPORTED] = "exported",
	[SIGNAL_SUSPENDED] = "suspended",
	[SIGNAL_CANCELLED] = "cancelled",
	[SIGNAL_CERTIFICATE_STOLEN] = "certificate-stolen",
	[SIGNAL_DUPLICATE_ISSUED] = "duplicate-issued",
};

bool signals_from_json(const json_t *names, struct signals *signals)
{
	*signals = (struct signals){ 0 };
	for (size_t i = 0; i < json_array_size(names); i++) {
		int signal =
			VRX_NAME_INDEX(signal_names, json_string_value(json_array_get(names, i)));

		if (signal < 0)
			return false;
		signals->has[signal] = true;
	}
	return names == NULL || json_is_array(names);
}

json_t *json_of_signals(struct signals signals)
{
	json_t *names = json_array();

	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		if (signals.has[signal])
			names = json_plus(names, json_string(signal_names[signal]));
	}
	return names;
}

struct signal_list all_signals(void)
{
	struct signal_list list = { "" };

	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		size_t len = strlen(list.text);

		snprintf(list.text + len, sizeof(list.text) - len, "%s%s", len > 0 ? ", " : "",
		         signal_names[signal]);
	}
	return list;
}
