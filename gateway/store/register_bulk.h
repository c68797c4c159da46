/* The whole register in or out, streamed, each in one transaction. These block. */
#ifndef STORE_REGISTER_BULK_H
#define STORE_REGISTER_BULK_H

#include "register/csv_vehicle.h"

struct import;

enum loss {
	LOST_SIGNAL,
	LOST_VIN,
	LOST_UPDATES,
	LOSS_COUNT,
};

struct import_result {
	int64_t added, changed;
	int64_t losses[LOSS_COUNT]; /* how many vehicles had each taken away */
	bool again; /* rows went straight into an empty table and clashed: import once more,
	               `staged` */
};

/* A vehicle that exists keeps what the csv has no column for. */
VRX_MUST_USE struct import *import_begin(const char *conninfo, const struct csv_file *csv,
                                         bool staged, struct vrx_error *err);
VRX_MUST_USE bool import_add(struct import *import, size_t line, const struct csv_vehicle *vehicle,
                             struct vrx_error *err);

/* An id that stands twice is an error that names the lines. */
VRX_MUST_USE bool import_commit(struct import *import, const char *actor,
                                struct import_result *result, struct vrx_error *err);

/* Without a commit, nothing is changed. */
void import_free(struct import *import);

/* Calls `visit` with the header and then with each vehicle, in the order of their ids. */
VRX_MUST_USE bool export_register(const char *conninfo, const char *actor, row_visitor *visit,
                                  void *context, struct vrx_error *err);

#endif
