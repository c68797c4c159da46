"""Writes what the allocation tests work on into a folder. None of it is made with vrx's code."""

import datetime
import gzip
import hashlib
import json
import sys
import tempfile
from pathlib import Path

import test_revocation
from cryptography.hazmat.primitives import hashes
from support import cards, national, pki
from support.cards import file_a, file_b, person, signed, tlv
from support.pki import PEM, Identity

CHALLENGE = b"12345678"
ROOT = pki.root("NL")
SIGNER = Identity("NL", "signer", ROOT)
DATE_IN_WORDS, PLATE = tlv("8E", "7 June 2020"), tlv("81", "P-1")
LISTS = {
    "revoked-by-new-key": "a link to the new key",
    "revoked-anchor": "the old key is compromised",
    "revoked-intermediate": "a CA is revoked",
    "revoked-indirectly": "an indirect list revokes",
    "held-again": "held again",
    "hold-lifted": "a delta lifts a hold",
    "cleared-in-parts": "all reasons in two",
}


def rich_card():
    """With updates, a state's own data, a field out of place, padding and a control byte."""
    a = file_a(holder="Müller\1", state="NEDERLAND", issued=DATE_IN_WORDS)
    a = a.replace(b"Make", b"M\xe4ke") + bytes(9)
    update = cards.update_file(a[:-9], tlv("A1", person("A2", "Jansen")))
    own = national.dutch_national_file(gzip.compress(national.OWN_XML))
    return signed(SIGNER, D001=a, D011=file_b(), D0F1=update, D021=own, D031=file_b(PLATE))


def verdicts(folder):
    """Each card, and what is held to judge it by."""
    plain, shapes = signed(SIGNER, D001=file_a()), national.signature_shapes(file_a())
    lapsed = Identity("NL", "lapsed", ROOT, expires=datetime.datetime(2015, 1, 1))
    listed = {**plain, "001D": national.security_object(plain, SIGNER, folder)}
    yield "authentic", plain, ROOT.pem + ROOT.revocation_list().public_bytes(PEM)
    yield "revoked", plain, ROOT.pem + ROOT.revocation_list(SIGNER).public_bytes(PEM)
    yield "forged", {**plain, "D001": file_a(holder="Forger")}, ROOT.pem
    yield "untrusted", plain, Identity("NL", "card root", ca=True).pem
    yield "other-state", signed(SIGNER, D001=file_a(state="Deutschland")), ROOT.pem
    yield "other-state-folded", signed(SIGNER, D001=file_a(state="OSTERREICH")), ROOT.pem
    yield "dated-late", signed(lapsed, D001=file_a(issued=DATE_IN_WORDS)), ROOT.pem
    yield "other-card", {**plain, **signed(SIGNER, D0F1=rich_card()["D0F1"])}, ROOT.pem
    yield "pss", {**plain, **shapes["wrapped PSS"]}, ROOT.pem
    yield "r-and-s", {**plain, **shapes["r and s secp256r1"]}, ROOT.pem
    yield "listed", listed, ROOT.pem
    yield "not-as-listed", {**listed, **signed(SIGNER, D001=file_a(holder="Other"))}, ROOT.pem
    yield "rich", rich_card(), ROOT.pem
    for name, case in LISTS.items():
        signer, held, _ = test_revocation.CASES[case]
        pem = b"".join(getattr(item, "pem", item) for item in [test_revocation.OLD, *held])
        yield name, signed(signer, D001=file_a()), pem


def rsa_proof(key):
    """ISO/IEC 9796-2, scheme 1."""
    numbers, part = key.private_numbers(), bytes(range(256 - 35))
    frame = b"\x6a" + part + hashlib.sha256(part + CHALLENGE).digest() + b"\x34\xcc"
    return pow(int.from_bytes(frame, "big"), numbers.d, numbers.public_numbers.n).to_bytes(256)


def chips(folder):
    """Each chip's files, and its answer to the challenge."""
    rsa, ec = pki.rsa_key(), Identity("NL", "chip")
    for name, key, proof in (
        ("rsa-chip", rsa, rsa_proof(rsa)),
        ("ec-chip", ec.key, national.r_and_s(ec.sign(CHALLENGE, hashes.SHA256), 32)),
        ("copied-chip", rsa, b""),
    ):
        card = {**signed(SIGNER, D001=file_a()), "000D": national.chip_key_file(key)}
        card["B002"] = tlv("C1", "only the security object tells of this file")
        card["001D"] = national.security_object(card, SIGNER, folder)
        yield name, {n: data for n, data in card.items() if proof or n != "000D"}, proof


def main(out, scratch):
    files = {"signer.der": SIGNER.der, "file-a": file_a()}
    files["file-a.hex"] = ", ".join(f"0x{byte:02X}" for byte in file_a()).encode()
    for suffix, found in ("pem", verdicts(scratch)), ("proof", chips(scratch)):
        for name, card, more in found:
            files[f"{name}.json"] = json.dumps({"card": cards.to_json(card)}).encode()
            files[f"{name}.{suffix}"] = more
    cards.save(files, out)
    SIGNER.save(out / "signer")
    pki.signer("NL").save(out / "rsa-signer")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))
