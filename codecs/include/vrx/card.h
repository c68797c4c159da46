/* A card as a set of files, each known by its identifier (Chapter III.10). */
#ifndef VRX_CARD_H
#define VRX_CARD_H

#include <vrx/bytes.h>

#define VRX_MAX_FILES 64
#define VRX_MAX_FILE_SIZE 65536
#define VRX_MAX_OBJECTS 20000
#define VRX_MAX_UNPACKED_SIZE 1048576
#define VRX_MAX_XML_DEPTH 64

enum vrx_file_id {
	VRX_FILE_A = 0xD001,
	VRX_FILE_B = 0xD011,
	VRX_FILE_UPDATES = 0xD0F1,         /* vrx's national extension: C.5-C.8, J.1, V.10, X */
	VRX_FILE_NATIONAL_XML = 0xD0F2,    /* vrx's national extension: a state's own XML */
	VRX_FILE_SECURITY_OBJECT = 0x001D, /* Dutch: the signed digests of the other files */
	VRX_FILE_CHIP_KEY = 0x000D,        /* Dutch: the chip's public key */
	VRX_FILE_CHIP_ALGORITHM = 0x000E,  /* Dutch: the algorithm of the chip's proof */
};

/* A data file Dxyz has its signature in Exyz and its signer's certificate in Cxyz. */
#define VRX_IS_DATA_FILE(id) ((id) >> 12 == 0xD)
#define VRX_IS_SIGNATURE_FILE(id) ((id) >> 12 == 0xE)
#define VRX_IS_SIGNER_FILE(id) ((id) >> 12 == 0xC)
#define VRX_SIGNATURE_OF(id) ((uint16_t)(0xE000 | ((id)&0x0FFF)))
#define VRX_SIGNER_OF(id) ((uint16_t)(0xC000 | ((id)&0x0FFF)))

/* The shape that all known identifiers have: 00yz, and B0yz to E0yz. */
#define VRX_IS_USUAL_FILE(id)                                                                      \
	((id) <= 0xFF || ((id) >= 0xB000 && (id) < 0xF000 && ((id)&0x0F00) == 0))

struct vrx_file {
	uint16_t id;
	struct vrx_buf data;
};

/* Start it as { 0 }. The files are in the order of their identifiers. */
struct vrx_card {
	size_t count;
	struct vrx_file files[VRX_MAX_FILES];
};

/* Copies the data in, in place of any file with that identifier. */
VRX_MUST_USE bool vrx_card_put(struct vrx_card *card, uint16_t id, struct vrx_span data,
                               struct vrx_error *err);

/* The same, but a second file with one identifier is an error. */
VRX_MUST_USE bool vrx_card_add(struct vrx_card *card, uint16_t id, struct vrx_span data,
                               struct vrx_error *err);

/* Whether the card has the file. `data` may be NULL; it is empty for a missing file. */
bool vrx_card_get(const struct vrx_card *card, uint16_t id, struct vrx_span *data);
void vrx_card_remove(struct vrx_card *card, uint16_t id);

/* Leaves the card empty and usable. */
void vrx_card_free(struct vrx_card *card);

/* Reads "D001", "d001.bin", "EF.Registration_A" and their like. */
VRX_MUST_USE bool vrx_file_id_parse(const char *name, uint16_t *id);

/* Tells a data file by the template in it. */
VRX_MUST_USE bool vrx_file_id_guess(struct vrx_span data, uint16_t *id);

/* Appends the bytes of a file that was saved as hexadecimal, base64 or PEM; false if it was not. */
VRX_MUST_USE bool vrx_file_unarmour(struct vrx_buf *out, struct vrx_span saved);

#endif
