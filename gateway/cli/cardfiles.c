#include "cli/cardfiles.h"

#include <fcntl.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include <vrx/text.h>

#include "cli/output.h"
#include "runtime/files.h"
#include "runtime/system.h"

/* Room for 64 KiB as hexadecimal with separators, in UTF-16. */
#define MAX_SAVED_FILE ((size_t)16 * VRX_MAX_FILE_SIZE)

bool examiner_from(struct examiner *examiner, const struct args *args, struct vrx_error *err)
{
	*examiner = (struct examiner){ .strict = arg(args, "strict") != NULL };
	return rules_parse(arg(args, "rules"), &examiner->rules, err) &&
	       (examiner->trust = load_trust(arg_list(args, "trust"), err)) != NULL &&
	       (examiner->profiles = load_profiles(arg_list(args, "profile"), err)) != NULL;
}

void examiner_free(struct examiner *examiner)
{
	vrx_trust_free(examiner->trust);
	vrx_profiles_free(examiner->profiles);
}

struct vrx_encode_options encode_options_from(const struct args *args)
{
	return (struct vrx_encode_options){ .transliterate = arg(args, "transliterate") != NULL,
		                            .today = clock_today(),
		                            .encoding = arg(args, "encoding"),
		                            .notice = print_notice };
}

static bool has_extension(const char *path, const char *const *extensions, size_t count)
{
	const char *dot = strrchr(path_name(path), '.');

	for (size_t i = 0; dot != NULL && i < count; i++) {
		if (strcasecmp(dot + 1, extensions[i]) == 0)
			return true;
	}
	return false;
}

/* "cafe.py" and "2026.pem" have names like a card's files, but are none. */
static bool is_card_file(const char *path, uint16_t *id)
{
	static const char *const usual[] = { "bin", "dat", "raw", "tlv", "ber", "der",    "cer",
		                             "crt", "sig", "pem", "hex", "b64", "base64", "txt" };
	const char *name = path_name(path);

	if (!vrx_file_id_parse(name, id) || is_folder(path))
		return false;
	return strlen(name) == 4 ||
	       (VRX_IS_USUAL_FILE(*id) &&
	        (has_extension(path, usual, VRX_COUNT(usual)) ||
	         (strncasecmp(name, "EF", 2) == 0 && strlen(name) <= strlen("EF.Registration_A"))));
}

/*
 * The files that the directive or we define are never text, so text there is armour. A state's own
 * file might be text, and is taken for armour only by its extension or if file A was.
 */
static bool may_be_armoured(const char *path, uint16_t id, size_t size, bool as_file_a)
{
	static const char *const armours[] = { "hex", "b64", "base64", "txt", "pem" };

	return as_file_a || has_extension(path, armours, VRX_COUNT(armours)) || id == VRX_FILE_A ||
	       id == VRX_FILE_B || id == VRX_FILE_UPDATES || id == VRX_FILE_SECURITY_OBJECT ||
	       ((VRX_IS_SIGNATURE_FILE(id) || VRX_IS_SIGNER_FILE(id)) && size >= 64);
}

struct folder {
	struct vrx_card *card;
	bool armoured;
	struct vrx_card saved; /* the path of each file */
};

static bool list_file(void *context, const char *path, struct vrx_error *err)
{
	struct folder *folder = context;
	uint16_t id;

	return !is_card_file(path, &id) || vrx_card_add(&folder->saved, id, vrx_str(path), err) ||
	       vrx_fail_in(err, "%s", path);
}

static bool read_file(struct folder *folder, const struct vrx_file *saved, struct vrx_error *err)
{
	const char *path = vrx_buf_text(&saved->data);
	struct vrx_buf file = { 0 }, bytes = { 0 };
	bool ok = file_read(&file, path, MAX_SAVED_FILE, err);
	bool armoured = ok && may_be_armoured(path, saved->id, file.len, folder->armoured) &&
	                vrx_file_unarmour(&bytes, vrx_buf_span(&file));

	if (!ok && err->fault == VRX_TOO_LARGE)
		vrx_error_set(err, VRX_TOO_LARGE, "%s: the file passes the limit of 64 KiB", path);
	if (saved->id == VRX_FILE_A)
		folder->armoured = armoured;
	ok = ok &&
	     (vrx_card_put(folder->card, saved->id, vrx_buf_span(armoured ? &bytes : &file), err) ||
	      vrx_fail_in(err, "%s", path_folder(path).text));
	vrx_buf_free(&file);
	vrx_buf_free(&bytes);
	return ok;
}

static bool read_folder(struct folder *folder, const char *path, struct vrx_error *err)
{
	bool ok = folder_each(path, list_file, folder, err);

	for (int is_a = 1; is_a >= 0; is_a--) {
		for (size_t i = 0; ok && i < folder->saved.count; i++) {
			if ((folder->saved.files[i].id == VRX_FILE_A) == is_a)
				ok = read_file(folder, &folder->saved.files[i], err);
		}
	}
	return ok;
}

bool card_load(struct vrx_card *card, const char *path, const struct vrx_encode_options *options,
               struct vrx_error *err)
{
	struct folder folder = { .card = card };
	struct vrx_buf file = { 0 };
	bool ok;

	if (is_folder(path))
		ok = read_folder(&folder, path, err);
	else
		ok = file_read(&file, path, MAX_DOCUMENT_SIZE, err) &&
		     (vrx_read_card(card, vrx_buf_span(&file), path_name(path), options, err) ||
		      vrx_fail_in(err, "%s", path));
	vrx_card_free(&folder.saved);
	vrx_buf_free(&file);
	return ok;
}

bool card_examine(struct examined *x, const char *path, const struct examiner *examiner,
                  const struct vrx_encode_options *options, struct vrx_error *err)
{
	return card_load(&x->card, path, options, err) &&
	       (examine(x, examiner, err) || vrx_fail_in(err, "%s", path));
}

/* A change to a folder: new files wait in `staging`, and old ones are moved there. */
struct swap {
	const struct vrx_card *card;
	const char *folder;
	struct path staging;
	struct vrx_card old;   /* the files that the folder has */
	struct vrx_card paths; /* and where */
	struct strings moves;  /* those made so far, each as from and to */
	struct vrx_arena arena;
};

static bool has_same(const struct vrx_card *card, const struct vrx_file *file)
{
	struct vrx_span data;

	return vrx_card_get(card, file->id, &data) &&
	       vrx_span_equal(data, vrx_buf_span(&file->data));
}

static bool move(struct swap *s, const char *from, const char *to, struct vrx_error *err)
{
	const char *copies[] = { vrx_arena_string(&s->arena, vrx_str(from)),
		                 vrx_arena_string(&s->arena, vrx_str(to)) };
	struct strings moves = s->moves;

	strings_add(&s->arena, &moves, copies[0]);
	strings_add(&s->arena, &moves, copies[1]);
	if (s->arena.failed)
		return vrx_no_memory(err);
	if (rename(from, to) != 0)
		return file_fail(err, to);
	s->moves = moves;
	return true;
}

static bool swap_files(struct swap *s, struct vrx_error *err)
{
	const struct vrx_file *file, *end = s->card->files + s->card->count;
	bool ok = true;

	for (file = s->card->files; ok && file < end; file++)
		ok = has_same(&s->old, file) ||
		     file_create(path_of("%s/%04X", s->staging.text, file->id).text,
		                 vrx_buf_span(&file->data), 0666, err);
	for (size_t i = 0; ok && i < s->paths.count; i++)
		ok = has_same(s->card, &s->old.files[i]) ||
		     move(s, vrx_buf_text(&s->paths.files[i].data),
		          path_of("%s/old-%zu", s->staging.text, i).text, err);
	for (file = s->card->files; ok && file < end; file++)
		ok = has_same(&s->old, file) ||
		     move(s, path_of("%s/%04X", s->staging.text, file->id).text,
		          path_of("%s/%04X", s->folder, file->id).text, err);
	for (size_t i = s->moves.count; !ok && i > 0; i -= 2)
		rename(s->moves.items[i - 1], s->moves.items[i - 2]);
	return ok;
}

/* A file called "2024" would be read as part of the card, but is too likely something else to
 * remove. */
static bool check_removals(const struct swap *s, struct vrx_error *err)
{
	for (const struct vrx_file *old = s->paths.files; old < s->paths.files + s->paths.count;
	     old++) {
		if (!VRX_IS_USUAL_FILE(old->id) && !vrx_card_get(s->card, old->id, NULL))
			return vrx_fail(err, VRX_MALFORMED,
			                "%s would be read as a file of the card; move it away",
			                vrx_buf_text(&old->data));
	}
	return true;
}

static void report_removals(const struct swap *s)
{
	for (size_t i = 0; i < s->paths.count; i++) {
		if (!vrx_card_get(s->card, s->paths.files[i].id, NULL))
			print_notice(NULL, path_of("removed %s, which is no part of this card",
			                           vrx_buf_text(&s->paths.files[i].data))
			                           .text);
	}
}

bool card_save(const struct vrx_card *card, const char *folder, struct vrx_error *err)
{
	struct swap s = { card, folder, .staging = path_of("%s/.vrx-XXXXXX", folder) };
	struct folder found = { .card = &s.old };
	bool existed = is_folder(folder);
	bool ok = folder_make(folder, 0777, err) && read_folder(&found, folder, err) &&
	          (mkdtemp(s.staging.text) != NULL || file_fail(err, folder));

	s.paths = found.saved;
	if (ok) {
		ok = check_removals(&s, err) && swap_files(&s, err);
		folder_remove(s.staging.text);
	}
	if (ok)
		report_removals(&s);
	else if (!existed)
		rmdir(folder);
	vrx_card_free(&s.old);
	vrx_card_free(&s.paths);
	vrx_arena_free(&s.arena);
	return ok;
}
