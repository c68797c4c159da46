/* The built-in profiles, and profile files. */
#include <stdio.h>
#include <stdlib.h>

#include <vrx/text.h>
#include <vrx/tlv.h>

#include "certificate/national.h"

static const struct profile_tag built_in[] = {
	{ "NL", 0xD021, 0xBF8700, "national-data", VRX_GROUP },
	{ "NL", 0xD021, 0x9F8701, "version", VRX_BYTES },
	{ "NL", 0xD021, 0xBF8710, "registration", VRX_GROUP },
	{ "NL", 0xD021, 0x9F8711, "date-1", VRX_DATE },
	{ "NL", 0xD021, 0x9F8712, "date-2", VRX_DATE },
	{ "NL", 0xD021, 0x9F8713, "date-3", VRX_DATE },
	{ "NL", 0xD021, 0x9F8714, "plate", VRX_TEXT },
	{ "NL", 0xD021, 0x9F8702, "vehicle-information", VRX_XML },
	{ "NL", 0xD021, 0xBF8703, "packed", VRX_GROUP },
	{ "NL", 0xD021, 0x9F8704, "packing", VRX_BYTES },
	{ "NL", 0xD021, 0x9F8705, "vehicle-information", VRX_PACKED_XML },
	{ "NL", 0xD021, 0xBF8100, "vehicle-information", VRX_GROUP },

	{ "RS", 0, 0xC1, "sale-ban-until", VRX_PERIOD },
	{ "RS", 0, 0xC2, "owner-personal-number", VRX_TEXT },
	{ "RS", 0, 0xC3, "user-personal-number", VRX_TEXT },
	{ "RS", 0, 0xC4, "payload", VRX_TEXT },
	{ "RS", 0, 0xC5, "year-of-production", VRX_TEXT },
	{ "RS", 0, 0xC9, "card-serial-number", VRX_TEXT },
};

static const char *const type_names[] = {
	[VRX_GROUP] = "group", [VRX_TEXT] = "text", [VRX_DATE] = "date",
	[VRX_BYTES] = "bytes", [VRX_XML] = "xml",   [VRX_PACKED_XML] = "gzip-xml",
};

struct vrx_profiles {
	struct profile_tag *tags;
	size_t count;
	struct vrx_arena arena;
};

struct vrx_profiles *vrx_profiles_new(void)
{
	return calloc(1, sizeof(struct vrx_profiles));
}

void vrx_profiles_free(struct vrx_profiles *profiles)
{
	if (profiles == NULL)
		return;
	vrx_arena_free(&profiles->arena);
	free(profiles);
}

static const struct profile_tag *search(const struct profile_tag *tags, size_t count,
                                        const char *state, uint16_t file, uint32_t tag)
{
	while (count-- > 0) {
		const struct profile_tag *t = &tags[count];

		/* One-byte tags mean something else in every state, so they need theirs named. */
		if (t->tag == tag && (t->file == 0 || t->file == file) &&
		    (state ? strcmp(t->state, state) == 0 : tag > 0xFF))
			return t;
	}
	return NULL;
}

const struct profile_tag *profile_find(const struct vrx_profiles *profiles, const char *state,
                                       uint16_t file, uint32_t tag)
{
	const struct profile_tag *own =
		profiles ? search(profiles->tags, profiles->count, state, file, tag) : NULL;

	return own ? own : search(built_in, VRX_COUNT(built_in), state, file, tag);
}

/* "[AT]" or "[AT D021]" */
static bool read_section(struct profile_tag *tag, const char *section, struct vrx_error *err)
{
	char code[4] = "", file[32] = "", rest;
	int words = sscanf(section, "%3s %31s %c", code, file, &rest);
	const struct vrx_state *state = vrx_state_by_code(code);

	if (state == NULL || words > 2 || (words == 2 && !vrx_file_id_parse(file, &tag->file)))
		return vrx_fail(
			err, VRX_MALFORMED,
			"the tag needs a heading with a state and perhaps a file, such as [AT D021]");
	tag->state = state->code;
	return true;
}

/* "9F50 = next-inspection date" */
static bool read_line(void *context, const char *section, const char *key, const char *value,
                      struct vrx_error *err)
{
	struct vrx_profiles *profiles = context;
	struct profile_tag tag = { 0 };
	char name[65], type[16] = "text", rest;
	int end = 0;

	if (!read_section(&tag, section, err))
		return false;
	if (!vrx_tlv_parse_tag(key, &tag.tag))
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a BER-TLV tag in hexadecimal",
		                key);
	if (sscanf(value, "%64[A-Za-z0-9._-]%n", name, &end) != 1 ||
	    strchr(" \t", value[end]) == NULL || sscanf(value + end, "%15s %c", type, &rest) > 1)
		return vrx_fail(err, VRX_MALFORMED,
		                "give a name of ASCII letters, digits and hyphens, then a type");

	int index = VRX_NAME_INDEX(type_names, type);

	if (index < 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "the type \"%s\" is not text, date, bytes, xml, gzip-xml or group",
		                type);
	tag.type = (enum vrx_type)index;
	tag.name = vrx_arena_string(&profiles->arena, vrx_str(name));

	struct profile_tag *tags =
		vrx_arena_grow(&profiles->arena, profiles->tags, profiles->count, sizeof(tag));

	if (tag.name == NULL || tags == NULL)
		return vrx_no_memory(err);
	profiles->tags = tags;
	tags[profiles->count++] = tag;
	return true;
}

bool vrx_profiles_add(struct vrx_profiles *profiles, struct vrx_span file, struct vrx_error *err)
{
	size_t before = profiles->count;

	if (vrx_ini_read(file, read_line, profiles, err))
		return true;
	profiles->count = before;
	return false;
}
