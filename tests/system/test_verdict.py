"""The five verdicts, and which wins."""

import datetime

import pytest
from support import cards, codes, decode, pki, vrx
from support.cards import file_a, file_b, signed, tlv

EXPIRED = pki.Identity("NL", "old", pki.root("NL"), expires=datetime.datetime(2020, 6, 7, 12))
REVOKED = pki.Identity("NL", "revoked", pki.root("NL"))
STRANGER = pki.Identity("NL", "card signer", pki.Identity("NL", "card root", ca=True))
GOOD = cards.part1()


def without(card, *names):
    return {name: data for name, data in card.items() if name not in names}


CARDS = {
    "sound": (GOOD, "authentic", None),
    "file A alone": (without(GOOD, "D011", "E011", "C011"), "authentic", None),
    "expired since": (signed(EXPIRED, D001=file_a()), "authentic", "signer-expired"),
    "unknown name": (
        signed(pki.signer("NL"), D001=file_a(state="Utopia")),
        "authentic",
        "state-unknown",
    ),
    "look-alike root": (signed(STRANGER, D001=file_a()), "untrusted", "anchor-unknown"),
    "B by a stranger": ({**GOOD, **signed(STRANGER, D011=file_b())}, "untrusted", "anchor-unknown"),
    "short key": (
        signed(pki.Identity("NL", "weak", pki.root("NL"), pki.rsa_key(1024)), D001=file_a()),
        "untrusted",
        "algorithm-refused",
    ),
    "no signature": (without(GOOD, "E001"), "unsigned", "file-unsigned"),
    "no certificate for B": (without(GOOD, "C011"), "unsigned", "file-unsigned"),
    "no file A": (without(GOOD, "D001"), "unsigned", "file-missing"),
    "unsigned before untrusted": (
        {**signed(STRANGER, D001=file_a()), "D011": file_b()},
        "unsigned",
        None,
    ),
    "revoked before unsigned": (
        {**signed(REVOKED, D001=file_a()), "D011": file_b()},
        "revoked",
        "signer-revoked",
    ),
    "invalid before revoked": (
        {**signed(REVOKED, D001=file_b()), "D001": file_a()},
        "invalid",
        None,
    ),
    "changed A": ({**GOOD, "D001": file_a(holder="Thief")}, "invalid", "signature-mismatch"),
    "changed B": ({**GOOD, "D011": file_b(tlv("98", "N1"))}, "invalid", "signature-mismatch"),
    "appended object": (
        {**GOOD, "D001": file_a() + tlv("C1", "x")},
        "invalid",
        "signature-mismatch",
    ),
    "no certificate at all": (
        {**GOOD, "C001": b"\x30\x03\x02\x01\x01"},
        "invalid",
        "signer-unreadable",
    ),
    "root as signer": (signed(pki.root("NL"), D001=file_a()), "invalid", "signer-not-allowed"),
    "dated after expiry": (
        signed(EXPIRED, D001=file_a(issued=tlv("8E", "20200608"))),
        "invalid",
        "dated-after-expiry",
    ),
    "B dates it without I": (
        signed(EXPIRED, D001=file_a(issued=b"", first=tlv("82", "20210101"))),
        "invalid",
        "dated-after-expiry",
    ),
    "another state's key": (signed(pki.signer("DE"), D001=file_a()), "invalid", "state-mismatch"),
    "anchors that disagree": (
        {
            **signed(pki.signer("NL"), D001=file_a(state="?")),
            **signed(pki.signer("DE"), D011=file_b()),
        },
        "invalid",
        "state-mismatch",
    ),
    "dated in another spelling": (
        signed(EXPIRED, D001=file_a(issued=tlv("8E", "01.06.2026"))),
        "invalid",
        "dated-after-expiry",
    ),
    "A in the place of B": (
        signed(pki.signer("NL"), D001=file_a(), D011=file_a()),
        "invalid",
        "file-misplaced",
    ),
    "another state's formal name": (
        signed(pki.signer("DE"), D001=file_a(state="Kingdom of the Netherlands")),
        "invalid",
        "state-mismatch",
    ),
    "a damaged security object": (
        {**GOOD, "001D": b"\x30\x82"},
        "invalid",
        "security-object-unreadable",
    ),
    "a signer that issues": (
        signed(pki.Identity("NL", "grandchild", pki.signer("NL")), D001=file_a()),
        "untrusted",
        "anchor-unknown",
    ),
}


@pytest.mark.parametrize("name", CARDS)
def test_verdict(name, tmp_path, anchors):
    card, verdict, code = CARDS[name]
    crl = tmp_path / "list.crl"
    crl.write_bytes(pki.root("NL").revocation_list(REVOKED).public_bytes(pki.DER))
    folder, trust = cards.save(card, tmp_path / "card"), ["--trust", anchors, "--trust", crl]
    certificate = decode(folder, *trust)
    assert certificate["verdict"] == verdict
    assert code is None or code in codes(certificate)
    assert f": {verdict} " in vrx("verify", folder, *trust, status=verdict != "authentic").out


def test_strict_makes_an_expired_signer_untrusted(tmp_path, anchors):
    folder = cards.save(signed(EXPIRED, D001=file_a()), tmp_path)
    assert decode(folder, "--trust", anchors, "--strict")["verdict"] == "untrusted"


def test_the_state_is_the_anchors_or_null(tmp_path, anchors):
    folder = cards.save(signed(pki.signer("DE"), D001=file_a(state="Utopia")), tmp_path)
    assert decode(folder, "--trust", anchors)["state"] == "DE"
    assert decode(folder)["state"] is None


def test_an_unsigned_national_file_never_looks_vouched_for(tmp_path, anchors):
    folder = cards.save({**GOOD, "D031": file_b()}, tmp_path)
    certificate = decode(folder, "--trust", anchors)
    assert certificate["verdict"] == "authentic"
    assert certificate["protection"]["D001"] == "signature"
    assert certificate["protection"]["D031"] == "none"
    assert "file-unprotected" in codes(certificate, "warning")
    assert '<protection file="D031" by="none"/>' in vrx("decode", folder, "--trust", anchors).out
    assert "D031 none" in vrx("verify", folder, "--trust", anchors).out
