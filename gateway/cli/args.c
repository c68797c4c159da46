#include <getopt.h>

#include <vrx/text.h>

#include "cli/command.h"

enum {
	FIRST_OPTION = 256 /* above every letter */
};

static bool add_option(struct args *args, int index, struct vrx_error *err)
{
	const struct option_spec *spec = &args->command->options[index];

	if (args->options[index].count > 0 && spec->value != NULL &&
	    strstr(spec->value, "...") == NULL)
		return vrx_fail(err, VRX_MALFORMED, "--%s is given twice", spec->name);
	if (spec->value != NULL && optarg[0] == '\0')
		return vrx_fail(err, VRX_MALFORMED, "--%s needs a value", spec->name);
	strings_add(&args->arena, &args->options[index], optarg ? optarg : "");
	return true;
}

bool args_parse(struct args *args, const struct command *command, int argc, char **argv,
                struct vrx_error *err)
{
	struct option table[MAX_OPTIONS + 1] = { 0 };
	char letters[2 * MAX_OPTIONS + 3] = "-:";
	int count = 0;

	*args = (struct args){ .command = command };
	for (const struct option_spec *spec = command->options; spec->name != NULL;
	     spec++, count++) {
		table[count] = (struct option){ spec->name, spec->value != NULL, NULL,
			                        FIRST_OPTION + count };
		if (count > 0 && strcmp(spec->name, spec[-1].name) == 0)
			table[count] = table[count - 1]; /* so that it can still be abbreviated */
		if (spec->letter != 0)
			snprintf(letters + strlen(letters), 3, "%c%s", spec->letter,
			         spec->value ? ":" : "");
	}
	for (int found; (found = getopt_long(argc, argv, letters, table, NULL)) != -1;) {
		int index = found - FIRST_OPTION;

		for (int i = 0; i < count; i++)
			index = command->options[i].letter == found ? i : index;
		if (found == 1)
			strings_add(&args->arena, &args->words, optarg);
		else if (index < 0)
			return vrx_fail(err, VRX_MALFORMED,
			                found == ':' ? "%s needs a value"
			                             : "the option %s is unknown",
			                argv[optind - 1]);
		else if (!add_option(args, index, err))
			return false;
	}
	while (optind < argc)
		strings_add(&args->arena, &args->words, argv[optind++]);
	if (args->words.count < command->least)
		return vrx_fail(err, VRX_MALFORMED, "an argument is missing");
	if (args->words.count > command->most)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is one argument too many",
		                args->words.items[command->most]);
	return !args->arena.failed || vrx_no_memory(err);
}

struct strings arg_list(const struct args *args, const char *name)
{
	for (size_t i = 0; args->command->options[i].name != NULL; i++) {
		if (strcmp(args->command->options[i].name, name) == 0)
			return args->options[i];
	}
	return (struct strings){ 0 };
}

const char *arg(const struct args *args, const char *name)
{
	struct strings values = arg_list(args, name);

	return values.count > 0 ? values.items[0] : NULL;
}

bool arg_needed(const struct args *args, const char *name, const char **value,
                struct vrx_error *err)
{
	*value = arg(args, name);
	return *value != NULL || vrx_fail(err, VRX_MALFORMED, "--%s is needed; see vrx %s --help",
	                                  name, args->command->name);
}

bool arg_choice(const struct args *args, const char *name, const char *const *choices, size_t count,
                int *index, struct vrx_error *err)
{
	const char *value = arg(args, name);

	*index = value ? vrx_name_index(choices, count, value) : 0;
	return *index >= 0 ||
	       vrx_fail(err, VRX_MALFORMED, "--%s cannot be \"%s\"; see vrx %s --help", name, value,
	                args->command->name);
}

bool arg_count(const struct args *args, const char *name, size_t otherwise, size_t *count,
               struct vrx_error *err)
{
	const char *value = arg(args, name);
	char *end = NULL;
	long number = value ? strtol(value, &end, 10) : 0;

	*count = value ? (size_t)number : otherwise;
	return value == NULL || (*end == '\0' && number > 0 && number <= INT32_MAX) ||
	       vrx_fail(err, VRX_MALFORMED, "--%s must be a whole number from 1", name);
}

bool arg_case_id(const char *text, struct id *id, struct vrx_error *err)
{
	return id_parse(text, id) ||
	       vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a case's id", text);
}

bool split_setting(const char *setting, char name[32], const char **value, struct vrx_error *err)
{
	const char *sign = strchr(setting, '=');

	if (sign == NULL)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is not of the form NAME=VALUE",
		                setting);
	snprintf(name, 32, "%.*s", (int)(sign - setting), setting);
	*value = sign + 1;
	return true;
}
