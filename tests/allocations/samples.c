#include <stdio.h>

#include "failing.h"

static struct vrx_span load(const char *folder, const char *name, const char *suffix)
{
	static uint8_t room[1 << 20];
	static size_t used;
	char path[4096];

	snprintf(path, sizeof(path), "%s/%s%s", folder, name, suffix);

	FILE *file = fopen(path, "rb");

	assert_non_null(file);

	struct vrx_span bytes = { room + used, fread(room + used, 1, sizeof(room) - used, file) };

	assert_true(feof(file));
	fclose(file);
	used += bytes.len;
	return bytes;
}

struct vrx_span sample(const char *name, const char *suffix)
{
	return load(SAMPLES_DIR, name, suffix);
}

struct vrx_span source_file(const char *path)
{
	return load(SOURCE_DIR, path, "");
}

void read_sample_card(struct vrx_card *card, const char *name)
{
	struct vrx_error err;

	assert_true(vrx_read_json(card, sample(name, ".json"), &(struct vrx_encode_options){ 0 },
	                          &err));
}

struct vrx_key *sample_key(const char *name)
{
	struct vrx_error err;
	struct vrx_key *key = vrx_key_load(sample(name, ".crt"), sample(name, ".key"), &err);

	assert_non_null(key);
	return key;
}

void describe_card(struct vrx_buf *result, const struct vrx_card *card)
{
	for (size_t i = 0; i < card->count; i++) {
		vrx_buf_printf(result, "%04X=", card->files[i].id);
		vrx_hex_write(result, vrx_buf_span(&card->files[i].data));
		vrx_buf_byte(result, '\n');
	}
}
