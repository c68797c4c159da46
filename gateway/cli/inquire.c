#include "cli/output.h"
#include "cli/remote.h"

static void print_vehicle(json_t *vehicle)
{
	const char *key;
	json_t *text;

	if (json_text(vehicle, "match") != NULL &&
	    strcmp(json_text(vehicle, "match"), "exact") != 0)
		printf("   Not the one asked for: %s match.\n",
		       json_text(vehicle, "match")[0] == 'n' ? "only a near" : "no");
	print_line("Signals", json_member(vehicle, "signals"));
	print_line("Part II issued", json_member(vehicle, "part2_issued"));
	if (json_array_size(json_member(vehicle, "confirmed_to")) > 0)
		print_line("Confirmed to", json_member(vehicle, "confirmed_to"));
	json_object_foreach (json_member(vehicle, "fields"), key, text)
		print_line(key, text);
	if (json_member(vehicle, "national_data") != NULL)
		puts("   It has Letter C data; --format json shows them.");
	putchar('\n');
}

static void print_answer(const json_t *answer)
{
	json_t *vehicle;
	size_t i;

	printf("%s: %s\n", json_text(answer, "state"), json_text(answer, "result"));
	if (json_member(answer, "reason") != NULL)
		print_line("Reason", json_member(answer, "reason"));
	json_array_foreach (json_member(answer, "vehicles"), i, vehicle)
		print_vehicle(vehicle);
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	static const char *const formats[] = { "text", "json" };
	struct remote remote = { 0 };
	json_t *reply = NULL, *answer;
	bool found = false;
	int as_json;
	size_t i;

	if (arg_choice(args, "format", formats, VRX_COUNT(formats), &as_json, err) &&
	    remote_from(&remote, args, err))
		reply = remote_call(
			&remote, "POST", "/v1/inquiries",
			body_from(args, (const char *const[]){ "to", "vin", "plate", "document",
		                                               "purpose", NULL }),
			err);
	remote_close(&remote);
	if (reply == NULL)
		return EXIT_TROUBLE;
	json_array_foreach (json_member(reply, "answers"), i, answer) {
		found |= json_array_size(json_member(answer, "vehicles")) > 0;
		if (!as_json)
			print_answer(answer);
	}
	if (as_json)
		print_json(reply);
	json_decref(reply);
	*err = (struct vrx_error){ 0 };
	return found ? EXIT_OK : EXIT_NO;
}

const struct command inquire_command = {
	"inquire",
	"--vin VIN | --plate PLATE | --document NUMBER  --purpose TEXT [--to STATE]",
	"Ask other states for a vehicle's status. Exits with 1 if none has it.",
	0,
	0,
	run,
	.options =
		(const struct option_spec[]){
			{ "to", "STATE", "the state to ask (default: all peers, by VIN only)", 0 },
			{ "vin", "VIN", "", 0 },
			{ "plate", "PLATE", "", 0 },
			{ "document", "NUMBER", "of the registration certificate", 0 },
			{ "purpose", "TEXT", "why; it is logged in both states", 0 },
			{ "format", "FORMAT", "text (default) or json", 0 },
			REMOTE_OPTIONS,
			{ 0 },
		},
};
