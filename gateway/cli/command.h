/* Commands and their arguments. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "runtime/json.h"
#include "runtime/key_files.h"
#include "runtime/system.h"

enum exit_status {
	EXIT_OK,
	EXIT_NO,      /* a negative answer: not authentic, refused, a broken log */
	EXIT_TROUBLE, /* bad usage or unreadable input */
};

enum {
	MAX_OPTIONS = 40,
	ANY_NUMBER = 1 << 30,
};

struct option_spec {
	const char *name;
	const char *value; /* as in the help, with "..." if it may repeat; NULL for a switch */
	const char *help;
	char letter;
};

struct args {
	const struct command *command;
	struct strings words;
	struct strings options[MAX_OPTIONS];
	struct vrx_arena arena;
};

struct command {
	const char *name;     /* "peer add" */
	const char *synopsis; /* what follows the name */
	const char *summary;
	size_t least, most; /* words after the name */

	/* Anything but EXIT_OK prints the error, if one was set. */
	enum exit_status (*run)(struct args *args, struct vrx_error *err);
	const struct option_spec *options; /* up to one without a name */
	void (*explain)(void);             /* prints more for --help; may be NULL */
};

/* Reads what follows the command's name. */
VRX_MUST_USE bool args_parse(struct args *args, const struct command *command, int argc,
                             char **argv, struct vrx_error *err);

/* The value of an option, "" for a switch, or NULL. */
const char *arg(const struct args *args, const char *name);
struct strings arg_list(const struct args *args, const char *name);
VRX_MUST_USE bool arg_needed(const struct args *args, const char *name, const char **value,
                             struct vrx_error *err);

/* The place of an option's value among `choices`; 0 if it is absent. */
VRX_MUST_USE bool arg_choice(const struct args *args, const char *name, const char *const *choices,
                             size_t count, int *index, struct vrx_error *err);

/* A whole number from 1, or `otherwise` if the option is absent. */
VRX_MUST_USE bool arg_count(const struct args *args, const char *name, size_t otherwise,
                            size_t *count, struct vrx_error *err);

VRX_MUST_USE bool arg_case_id(const char *text, struct id *id, struct vrx_error *err);

/* Splits "NAME=VALUE". The name is cut to fit. */
VRX_MUST_USE bool split_setting(const char *setting, char name[32], const char **value,
                                struct vrx_error *err);

static inline enum exit_status status_of(bool ok)
{
	return ok ? EXIT_OK : EXIT_TROUBLE;
}

#define CONFIG_OPTION                                                                              \
	{                                                                                          \
		"config", "FILE",                                                                  \
			"the gateway's configuration (default: $VRX_CONFIG, or " DEFAULT_CONFIG    \
			")",                                                                       \
			'c'                                                                        \
	}
#define LIST_FORMAT_OPTION                                                                         \
	{                                                                                          \
		"format", "FORMAT", "table (default) or json", 0                                   \
	}
#define DEFAULT_CONFIG "/etc/vrx/vrx.conf"
#define TRUST_OPTION                                                                               \
	{                                                                                          \
		"trust", "PATH...", "trust anchors and revocation lists: a file or a folder", 0    \
	}

extern const struct command decode_command, encode_command, verify_command;
extern const struct command init_command, serve_command, migrate_command, demo_command;
extern const struct command peer_export_command, peer_add_command, peer_set_command;
extern const struct command peer_list_command, peer_remove_command, peer_resend_command;
extern const struct command authority_set_command, authority_list_command, authority_remove_command;
extern const struct command check_command, keygen_command;
extern const struct command user_add_command, user_renew_command, user_list_command;
extern const struct command user_remove_command;
extern const struct command update_command, read_command;
extern const struct command register_import_command, register_export_command;
extern const struct command notices_import_command, notices_export_command;
extern const struct command inquire_command, case_open_command, case_list_command,
	case_show_command, case_letter_command, case_act_command;
extern const struct command log_query_command, log_stats_command, log_verify_command,
	log_checkpoint_command, log_export_command;

#endif
