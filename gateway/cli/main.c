#include <errno.h>
#include <signal.h>

#include "cli/command.h"

static const struct command *const commands[] = {
	&decode_command,
	&encode_command,
	&verify_command,
	&update_command,
	&read_command,
	&demo_command,
	&init_command,
	&serve_command,
	&check_command,
	&migrate_command,
	&keygen_command,
	&peer_export_command,
	&peer_add_command,
	&peer_set_command,
	&peer_list_command,
	&peer_remove_command,
	&peer_resend_command,
	&authority_set_command,
	&authority_list_command,
	&authority_remove_command,
	&user_add_command,
	&user_renew_command,
	&user_list_command,
	&user_remove_command,
	&register_import_command,
	&register_export_command,
	&notices_import_command,
	&notices_export_command,
	&inquire_command,
	&case_open_command,
	&case_list_command,
	&case_show_command,
	&case_letter_command,
	&case_act_command,
	&log_query_command,
	&log_stats_command,
	&log_verify_command,
	&log_checkpoint_command,
	&log_export_command,
};

static bool is_in_family(const struct command *command, const char *word)
{
	size_t len = strcspn(command->name, " ");

	return word != NULL && strlen(word) == len && strncmp(command->name, word, len) == 0;
}

/* How many of the words name the command: 0 if they do not. */
static int words_naming(const struct command *command, char **words)
{
	const char *second = strchr(command->name, ' ');

	if (!is_in_family(command, words[0]))
		return 0;
	if (second == NULL)
		return 1;
	return words[1] != NULL && strcmp(second + 1, words[1]) == 0 ? 2 : 0;
}

/* Those of one family, such as "peer", if there is one of that name. */
static void list_commands(FILE *to, const char *family)
{
	bool known = false;

	for (size_t i = 0; i < VRX_COUNT(commands); i++)
		known |= is_in_family(commands[i], family);
	fputs("usage: vrx COMMAND [ARGUMENT]...\n\n", to);
	for (size_t i = 0; i < VRX_COUNT(commands); i++) {
		if (!known || is_in_family(commands[i], family))
			fprintf(to, "  %-16s %s\n", commands[i]->name, commands[i]->summary);
	}
	fputs("\nvrx COMMAND --help describes a command.\n", to);
}

static void describe(const struct command *command)
{
	printf("usage: vrx %s %s\n\n%s\n\n", command->name, command->synopsis, command->summary);
	if (command->explain != NULL)
		command->explain();
	for (const struct option_spec *o = command->options; o->name != NULL; o++) {
		if (o > command->options && strcmp(o->name, o[-1].name) == 0)
			continue; /* it serves two members */

		int width = o->letter ? printf("  -%c, ", o->letter) : printf("      ");

		width += printf("--%s %s", o->name, o->value ? o->value : "");
		printf("%*s%s\n", width < 32 ? 32 - width : 2, "", o->help);
	}
}

static bool asks_for_help(const char *word)
{
	return word != NULL && (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0);
}

/* argv[0] is the last word of the command's name. */
static enum exit_status run(const struct command *command, int argc, char **argv)
{
	struct vrx_error err = { 0 };
	enum exit_status status = EXIT_TROUBLE;
	struct args args;

	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
		if (asks_for_help(argv[i])) {
			describe(command);
			return EXIT_OK;
		}
	}
	if (args_parse(&args, command, argc, argv, &err)) {
		status = command->run(&args, &err);
		if (status != EXIT_OK && err.fault != 0)
			fprintf(stderr, "vrx %s: %s\n", command->name, err.message);
	} else {
		fprintf(stderr, "vrx %s: %s\nusage: vrx %s %s\n", command->name, err.message,
		        command->name, command->synopsis);
	}
	vrx_arena_free(&args.arena);
	return status;
}

static enum exit_status dispatch(int count, char **words)
{
	bool help = count > 0 && strcmp(words[0], "help") == 0;

	if (count == 1 && strcmp(words[0], "--version") == 0) {
		puts("vrx " VRX_RELEASE);
		return EXIT_OK;
	}
	for (size_t i = 0; i < VRX_COUNT(commands); i++) {
		int used = words_naming(commands[i], words + help);

		if (used > 0 && help)
			describe(commands[i]);
		if (used > 0)
			return help ? EXIT_OK
			            : run(commands[i], count - used + 1, words + used - 1);
	}
	if (help || (count > 0 && asks_for_help(words[count - 1]))) {
		list_commands(stdout, words[help]);
		return EXIT_OK;
	}
	if (count > 0)
		fprintf(stderr, "vrx: the command is unknown or incomplete\n");
	list_commands(stderr, words[0]);
	return EXIT_TROUBLE;
}

int main(int argc, char **argv)
{
	signal(SIGPIPE, SIG_IGN);

	enum exit_status status = argc > 0 ? dispatch(argc - 1, argv + 1) : EXIT_TROUBLE;

	if (fflush(stdout) != 0 || ferror(stdout)) {
		if (errno != EPIPE)
			perror("vrx: standard output");
		return EXIT_TROUBLE;
	}
	return (int)status;
}
