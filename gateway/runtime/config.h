/* The configuration file. docs/configuration.md describes each setting. */
#ifndef RUNTIME_CONFIG_H
#define RUNTIME_CONFIG_H

#include <sys/socket.h>

#include <vrx/state.h>

#include "runtime/key_files.h"

struct address {
	const char *text;
	struct sockaddr_storage socket;
	int size;
};

/* Reads "127.0.0.1:8080" and "[::1]:8080". Keeps the pointer. */
VRX_MUST_USE bool address_parse(const char *text, struct address *address);
bool address_is_loopback(const struct address *address);

struct key_files {
	const char *certificate, *key;
};

/* A URL of the state's own register. */
struct endpoint {
	const char *url, *token_file, *ca, *secret_file;
	struct key_files tls;
};

/* Paths are absolute. What is not set and has no default is NULL. */
struct config {
	const char *path;
	const struct vrx_state *state;
	const char *folder, *time_zone, *holidays;

	struct {
		const char *conninfo, *replica;
		int connections;
	} database;

	struct {
		struct address listen;
		const char *url;
		struct key_files tls, signing;
		const char *next_tls, *next_signing; /* certificates announced ahead of a change */
		struct strings old_signing;
		int heartbeat_seconds, timeout_seconds, rate, connections;
	} exchange;

	struct {
		struct address listen;
		struct key_files tls;
		int rate, connections;
	} api;

	struct {
		struct strings trust, profiles;
		struct key_files signing;
		bool strict;
	} cards;

	struct {
		int recorded_status_days;
	} cases;

	struct {
		struct endpoint lookup, notify;
		int lookup_seconds;
	} live; /* [register] */

	struct {
		int level; /* enum log_level */
		int retention_days;
	} log;

	struct vrx_arena arena;
};

/* An error names the line. Call config_free afterwards, also on failure. */
VRX_MUST_USE bool config_load(struct config *config, const char *path, struct vrx_error *err);
void config_free(struct config *config);

struct setting_name {
	const char *section, *name;
	const char *preset; /* or NULL */
};

/* The settings in turn, then false. */
bool config_setting_at(size_t index, struct setting_name *name);

#endif
