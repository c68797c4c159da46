"""The Dutch vehicle authority's specimen card. Expected values are read off its bytes."""

import gzip

import pytest
from support import SPECIMEN, cards, codes, decode, needs_specimen, vrx

pytestmark = needs_specimen
CARD, TRUST = SPECIMEN / "card", ["--trust", SPECIMEN / "root.der"]


def test_it_is_authentic_though_its_signer_has_expired():
    certificate = decode(CARD, *TRUST)
    assert (certificate["verdict"], certificate["state"]) == ("authentic", "NL")
    assert "signer-expired" in codes(certificate, "warning")
    assert certificate["fields"]["A"] == "1-RDW-01"
    assert certificate["fields"]["E"] == "VF7KFRHC8CS123456"
    assert decode(CARD)["verdict"] == "untrusted"


def test_all_nine_files_survive_and_one_letter_does_not(tmp_path):
    xml = vrx("decode", CARD).stdout
    vrx("encode", "-", "-o", tmp_path, stdin=xml)
    assert len(cards.load(tmp_path)) == 9 and cards.load(tmp_path) == cards.load(CARD)
    edited = xml.replace(b">BLAUW<", b">BLAUX<")
    assert "invalid" in vrx("verify", "-", *TRUST, stdin=edited, status=1).out


def test_the_same_over_http(world):
    gateway = world.gateway("DE", f"[cards]\ntrust = {TRUST[1]}")
    body = {"card": cards.to_json(cards.load(CARD))}
    xml = gateway.call("POST", "/v1/cards/decode", body, headers={"Accept": "application/xml"})
    assert gateway.call("POST", "/v1/cards/encode", xml)["card"] == body["card"]
    assert gateway.call("POST", "/v1/cards/decode", xml)["verdict"] == "authentic"
    edited = xml.replace(b">CITROEN<", b">CITROEM<", 1)
    assert gateway.call("POST", "/v1/cards/decode", edited)["verdict"] == "invalid"


@pytest.mark.parametrize("trust, status", [(TRUST, 0), ([], 1)])
def test_the_demo_re_registers_it_once_it_is_trusted(trust, status):
    story = vrx("demo", "--card", CARD, *trust, status=status).out
    assert "1-RDW-01" in story and "VF7KFRHC8CS123456" in story and "signer-expired" in story
    assert ("withdrawal-notice" in story) == (status == 0)


def test_its_security_object_protects_the_national_file(tmp_path):
    certificate = decode(CARD, *TRUST)
    assert certificate["protection"]["D021"] == "security-object" and certificate["b_tied_to_a"]
    packed = cards.load(CARD)["D021"]
    unpacked = gzip.decompress(packed[packed.index(b"\x1f\x8b") :]).decode()
    assert certificate["national"][-1]["text"] == unpacked
    for place in packed.index(b"RDW"), len(packed) // 2:
        changed = packed[:place] + bytes([packed[place] ^ 1]) + packed[place + 1 :]
        folder = cards.save({**cards.load(CARD), "D021": changed}, tmp_path)
        assert decode(folder, *TRUST)["verdict"] == "invalid"
