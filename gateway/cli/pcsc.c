#include "cli/pcsc.h"

#include <winscard.h>

struct slot {
	SCARDHANDLE handle;
	DWORD protocol;
};

static bool explain(LONG code, struct vrx_error *err)
{
	switch (code) {
	case SCARD_E_NO_SERVICE:
	case SCARD_E_SERVICE_STOPPED:
		return vrx_fail(err, VRX_DEVICE,
		                "no card reader: the PC/SC service (pcscd) is not running");
	case SCARD_E_NO_READERS_AVAILABLE:
		return vrx_fail(err, VRX_DEVICE, "no card reader is connected");
	case SCARD_E_NO_SMARTCARD:
		return vrx_fail(err, VRX_DEVICE, "there is no card in the reader");
	case SCARD_W_UNRESPONSIVE_CARD:
	case SCARD_W_UNPOWERED_CARD:
		return vrx_fail(err, VRX_DEVICE,
		                "the card does not answer; is it the right way round?");
	case SCARD_E_SHARING_VIOLATION:
	case SCARD_W_RESET_CARD:
		return vrx_fail(err, VRX_DEVICE, "another program is using the card");
	default:
		return vrx_fail(err, VRX_DEVICE, "the card reader: %s", pcsc_stringify_error(code));
	}
}

static bool transmit(void *self, struct vrx_span command, struct vrx_buf *answer,
                     struct vrx_error *err)
{
	const struct slot *slot = self;
	uint8_t bytes[4096];
	DWORD size = sizeof(bytes);

	/* T=0 cannot carry both data and Le. The card then offers its answer with 61xx. */
	if (slot->protocol == SCARD_PROTOCOL_T0 && command.len > 5)
		command.len = (size_t)5 + command.ptr[4];

	LONG code = SCardTransmit(slot->handle,
	                          slot->protocol == SCARD_PROTOCOL_T0 ? SCARD_PCI_T0 : SCARD_PCI_T1,
	                          command.ptr, command.len, NULL, bytes, &size);

	/* Readers differ in how they tell of a card that has just gone. */
	if (code == SCARD_W_REMOVED_CARD || code == SCARD_E_NO_SMARTCARD ||
	    code == SCARD_E_NOT_TRANSACTED || code == SCARD_F_COMM_ERROR ||
	    (code == SCARD_S_SUCCESS && size < 2))
		return vrx_fail(err, VRX_DEVICE,
		                "the card was pulled out, or lost contact, while being read");
	if (code != SCARD_S_SUCCESS)
		return explain(code, err);
	vrx_buf_add(answer, (struct vrx_span){ bytes, size });
	return true;
}

static bool no_such_reader(const char *names, const char *wanted, struct vrx_error *err)
{
	struct vrx_buf list = { 0 };

	for (const char *name = names; *name != '\0'; name += strlen(name) + 1)
		vrx_buf_printf(&list, " \"%s\"", name);
	vrx_error_set(err, VRX_DEVICE, "no card reader is called \"%s\"; there is:%s", wanted,
	              vrx_buf_text(&list));
	vrx_buf_free(&list);
	return false;
}

/*
 * With several readers, such as the two halves of a dual one, any that has the right card will do.
 */
static bool try_readers(SCARDCONTEXT context, const char *names, const char *wanted,
                        struct vrx_card *card, struct vrx_chip chip, enum vrx_proof *proof,
                        struct vrx_error *err)
{
	bool named = false, found = false;
	struct slot slot;

	chip.transmit = transmit;
	chip.self = &slot;
	for (const char *name = names; *name != '\0'; name += strlen(name) + 1) {
		if (wanted != NULL && strcasestr(name, wanted) == NULL)
			continue;
		named = true;

		LONG code = SCardConnect(context, name, SCARD_SHARE_SHARED, SCARD_PROTOCOL_ANY,
		                         &slot.handle, &slot.protocol);

		if (code != SCARD_S_SUCCESS) {
			if (!found)
				explain(code == SCARD_W_REMOVED_CARD ? SCARD_E_NO_SMARTCARD : code,
				        err);
			continue;
		}
		found = true;
		code = SCardBeginTransaction(slot.handle);

		bool ok = code == SCARD_S_SUCCESS ? vrx_read_chip(card, &chip, proof, err)
		                                  : explain(code, err);

		SCardEndTransaction(slot.handle, SCARD_LEAVE_CARD);
		SCardDisconnect(slot.handle, SCARD_LEAVE_CARD);
		if (ok || err->fault != VRX_MALFORMED)
			return ok;
	}
	return !named && no_such_reader(names, wanted ? wanted : "", err);
}

bool pcsc_read(struct vrx_card *card, const char *wanted, struct vrx_chip chip,
               enum vrx_proof *proof, struct vrx_error *err)
{
	char names[4096];
	DWORD size = sizeof(names);
	SCARDCONTEXT context;
	LONG code = SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &context);

	if (code != SCARD_S_SUCCESS)
		return explain(code, err);
	code = SCardListReaders(context, NULL, names, &size);

	bool ok = code == SCARD_S_SUCCESS
	                  ? try_readers(context, names, wanted, card, chip, proof, err)
	                  : explain(code, err);

	SCardReleaseContext(context);
	return ok;
}
