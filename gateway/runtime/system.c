#include "runtime/system.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <openssl/rand.h>

static int64_t microseconds(clockid_t clock)
{
	struct timespec now = { 0 };

	clock_gettime(clock, &now);
	return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t clock_now(void)
{
	return microseconds(CLOCK_REALTIME) / 1000;
}

int64_t clock_steady(void)
{
	return microseconds(CLOCK_MONOTONIC);
}

vrx_date clock_today(void)
{
	time_t now = time(NULL);
	struct tm tm = { 0 };

	localtime_r(&now, &tm);
	return vrx_date_make(tm.tm_year + 1900, tm.tm_mon + 1, tm.tm_mday);
}

/* The C library would take a zone that it cannot find for UTC, without a word. */
bool is_time_zone(const char *zone)
{
	char path[256], magic[4] = "";

	snprintf(path, sizeof(path), "/usr/share/zoneinfo/%s", zone);

	FILE *file = fopen(path, "re");

	if (file == NULL)
		return false;

	bool is_zone = fread(magic, sizeof(magic), 1, file) == 1 && memcmp(magic, "TZif", 4) == 0;

	fclose(file);
	return is_zone;
}

bool clock_set_zone(const char *zone, struct vrx_error *err)
{
	if (setenv("TZ", zone, 1) != 0)
		return vrx_no_memory(err);
	tzset();
	return true;
}

void sleep_for(int64_t count_of_milliseconds)
{
	usleep((useconds_t)count_of_milliseconds * 1000);
}

void random_fill(void *bytes, size_t size)
{
	if (RAND_bytes(bytes, (int)size) != 1) {
		fputs("vrx: the system gives no random numbers\n", stderr);
		abort();
	}
}

static bool is_hyphen_at(size_t place)
{
	return place == 8 || place == 13 || place == 18 || place == 23;
}

struct id id_new(void)
{
	uint64_t now = (uint64_t)clock_now();
	uint8_t bytes[16];
	struct id id = { "" };

	random_fill(bytes + 6, sizeof(bytes) - 6);
	for (int i = 5; i >= 0; i--, now >>= 8)
		bytes[i] = (uint8_t)now;
	bytes[6] = 0x70 | (bytes[6] & 0x0F);
	bytes[8] = 0x80 | (bytes[8] & 0x3F);
	for (size_t place = 0, digit = 0; place < sizeof(id.text) - 1; place++) {
		if (is_hyphen_at(place))
			id.text[place++] = '-';
		id.text[place] = "0123456789abcdef"[bytes[digit / 2] >> (digit % 2 ? 0 : 4) & 0x0F];
		digit++;
	}
	return id;
}

bool id_parse(const char *text, struct id *id)
{
	if (text == NULL || strlen(text) != sizeof(id->text) - 1)
		return false;
	for (size_t i = 0; i < sizeof(id->text); i++) {
		if (text[i] != '\0' &&
		    (is_hyphen_at(i) ? text[i] != '-' : !isxdigit((unsigned char)text[i])))
			return false;
		id->text[i] = (char)tolower((unsigned char)text[i]);
	}
	return true;
}
