"""Anchors, intermediates and revocation lists; and many cards in one call."""

import json

import pytest
from support import cards, codes, decode, pki, vrx
from support.cards import file_a, signed
from support.pki import DER, PEM, Identity

ROOT = pki.root("NL")
MIDDLE = Identity("NL", "intermediate", ROOT, ca=True)
LEAF = Identity("NL", "signer", MIDDLE)
TWIN = Identity("NL", "card root", ca=True)
NOWHERE = Identity(None, "no country")
LAPSED = Identity("NL", "lapsed", ROOT, ca=True, expires=pki.days(-1))
ALONE = Identity("NL", "self-signed signer")


def crl(issuer, *revoked, shape=PEM, **options):
    return issuer.revocation_list(*revoked, **options).public_bytes(shape)


CASES = {
    "two roots of one name": (
        Identity("NL", "s", TWIN),
        [ROOT.pem, TWIN.der],
        "authentic",
        {"crl-missing"},
    ),
    "an anchor of no state": (NOWHERE, [NOWHERE.pem], "untrusted", {"anchor-stateless"}),
    "a revoked anchor": (ALONE, [ALONE.pem, crl(ALONE, ALONE)], "revoked", {"signer-revoked"}),
    "a revoked pinned signer": (LEAF, [LEAF.pem, crl(MIDDLE, LEAF)], "revoked", {"signer-revoked"}),
    "an expired intermediate": (
        Identity("NL", "s", LAPSED),
        [ROOT.pem, LAPSED.pem],
        "authentic",
        {"signer-expired", "crl-missing"},
    ),
    "a bundle": (
        pki.signer("NL"),
        [b"text\n" + TWIN.pem + ROOT.pem + crl(ROOT)],
        "authentic",
        set(),
    ),
    "self-signed and known": (ALONE, [ALONE.der], "authentic", set()),
    "self-signed and unknown": (ALONE, [ROOT.pem], "untrusted", {"anchor-unknown"}),
    "an intermediate": (LEAF, [MIDDLE.der, ROOT.pem, crl(ROOT), crl(MIDDLE)], "authentic", set()),
    "a missing intermediate": (LEAF, [ROOT.pem], "untrusted", {"anchor-unknown"}),
    "a revoked intermediate": (
        LEAF,
        [ROOT.pem, MIDDLE.pem, crl(ROOT, MIDDLE, shape=DER)],
        "revoked",
        {"signer-revoked"},
    ),
    "a stale list": (pki.signer("NL"), [ROOT.pem, crl(ROOT, until=-1)], "authentic", {"crl-stale"}),
    "a stale list still revokes": (
        pki.signer("NL"),
        [ROOT.pem, crl(ROOT, pki.signer("NL"), until=-1)],
        "revoked",
        {"signer-revoked"},
    ),
    "a list by another key": (
        pki.signer("NL"),
        [ROOT.pem, crl(TWIN, pki.signer("NL"))],
        "authentic",
        {"crl-missing"},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_chain(name, tmp_path):
    signer, files, verdict, findings = CASES[name]
    trust = cards.save({f"{n}.cer": data for n, data in enumerate(files)}, tmp_path / "trust")
    (trust / "README").write_text("not a certificate")
    certificate = decode(
        cards.save(signed(signer, D001=file_a()), tmp_path / "card"), "--trust", trust
    )
    assert (certificate["verdict"], codes(certificate)) == (verdict, findings)


def test_an_intermediate_on_the_card(tmp_path, anchors):
    card = {**signed(LEAF, D001=file_a()), "C001": LEAF.der + MIDDLE.der}
    assert decode(cards.save(card, tmp_path), "--trust", anchors)["verdict"] == "authentic"


def test_a_root_on_the_card_is_no_anchor(tmp_path, anchors):
    signer = Identity("NL", "s", TWIN)
    card = {**signed(signer, D001=file_a()), "C001": signer.der + TWIN.der}
    assert decode(cards.save(card, tmp_path), "--trust", anchors)["verdict"] == "untrusted"


def test_a_damaged_list_is_not_passed_over(tmp_path):
    trust = cards.save({"root.pem": ROOT.pem, "list.crl": crl(ROOT)[:-60]}, tmp_path / "trust")
    assert "list.crl" in vrx("verify", "-", "--trust", trust, stdin=file_a(), status=2).err


def test_thousands_of_cards(tmp_path, anchors):
    signer = Identity("NL", "quick signer", ROOT)
    for n in range(2000):
        card = signed(signer, D001=file_a(f"V{n}"))
        cards.save({**card, "D001": file_a()} if n == 1234 else card, tmp_path / str(n))
    command = ["verify", *map(str, range(2000)), "--trust", anchors, "--format", "json"]
    done = vrx(*command, status=1, cwd=tmp_path)
    assert [c["card"] for c in json.loads(done.out) if c["verdict"] != "authentic"] == ["1234"]
    assert "2000 cards: 1999 authentic, 1 invalid" in done.err

    done = vrx(*command, "missing", status=2, cwd=tmp_path)
    assert len(json.loads(done.out)) == 2001 and "missing" in done.err


def test_the_parts_are_compared(tmp_path, anchors):
    made = {
        "one": cards.part1(),
        "two": cards.part2(make="MAKE"),
        "odd": cards.part2("OTHER", make="Else"),
    }
    for name, card in made.items():
        cards.save(card, tmp_path / name)
    options = dict(cwd=tmp_path)
    assert "the parts agree" in vrx("verify", "two", "one", "--trust", anchors, **options).out
    assert (
        "the parts agree" in vrx("verify", "one", "odd", "two", "--trust", anchors, **options).out
    )
    done = vrx("verify", "one", "odd", "--trust", anchors, "--format", "json", status=1, **options)
    pair = json.loads(done.out)[2]
    assert (pair["card"], pair["part2_card"]) == ("one", "odd")
    assert [f["where"] for f in pair["findings"]] == ["A", "D.1", "E"]
