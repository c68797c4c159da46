"""Fields that stand in a further file, or in the other one of files A and B."""

import pytest
from support import cards, decode, pki, vrx
from support.cards import file_a, file_b, person, tlv
from test_convert import round_trip

USER = tlv("A1", person("A2", "Holder"), person("A9", "Userexample"), tlv("86", b"\1"))
SPREAD = {
    "D001": file_a(state="Srbija", personal=USER),
    "D011": file_b(tlv("99", "2")),
    "D021": file_b(tlv("98", "M1"), tlv("C5", "2019")),
    "D031": file_b(tlv("A1", person("A7", "Ownerexample"), person("A8", "Second"))),
}


def further(certificate):
    return {(n["file"], n["key"]): n["text"] for n in certificate["national"] if "key" in n}


def sections(folder, *options):
    """The lines under each heading of the text, with single blanks."""
    text = vrx("decode", folder, "--format", "text", *options).out
    parts = [[" ".join(line.split()) for line in p.splitlines()] for p in text.split("\n\n")]
    return {lines[0]: lines[1:] for lines in parts}


def unprotected(name):
    return f"Further fields in {name} (NOT PROTECTED: nothing vouches for this file)"


def test_the_text_tells_owner_from_user(tmp_path):
    shown = sections(cards.save(SPREAD, tmp_path))
    assert "C.3.1 User: Surname or business name Userexample" in shown[unprotected("D001")]
    assert shown[unprotected("D021")] == ["J Vehicle category M1"]
    assert shown[unprotected("D031")][::3] == [
        "C.2.1 Owner: Surname or business name Ownerexample",
        "C.2.1#2 Owner: Surname or business name Second",
    ]
    assert {line.split()[1] for line in shown["National data"]} == {"4F", "80", "C5"}


def test_json_and_xml_name_them_too(tmp_path):
    xml = round_trip(SPREAD, tmp_path).decode()
    assert '<object tag="83" name="owner-surname" form="text">Ownerexample<' in xml
    named = {n["text"]: (n["name"], n.get("key")) for n in decode(tmp_path / "in")["national"]}
    assert named["Userexample"] == ("user-surname", "C.3.1")
    assert named["Ownerexample"] == ("owner-surname", "C.2.1")
    assert named["Second"] == ("further-owner-surname", "C.2.1#2")
    assert named["M1"] == ("category", "J")
    assert named["2019"] == ("year-of-production", None)


@pytest.mark.parametrize("template", ["71", "72", "73", "74"])
@pytest.mark.parametrize(
    "objects, key, text",
    [
        (tlv("82", "20190513"), "B", "2019-05-13"),
        (tlv("82", "20191301"), "B", "20191301"),
        (tlv("8D", "20300101"), "H", "2030-01-01"),
        (tlv("A1", tlv("86", b"\1")), "C.4", "b"),
        (tlv("A1", tlv("A7", tlv("83", "Đorđević".encode()))), "C.2.1", "Đorđević"),
        (tlv("A9", tlv("85", " Straße\r\n1")), "C.3.3", " Straße\r\n1"),
        (tlv("9F37", b"\2") + tlv("9F24", "μπλε".encode("iso8859_7")), "R", "μπλε"),
        (tlv("AF", tlv("DF26", "80 dB(A)")), "U.1", "80 dB(A)"),
        (tlv("A5", tlv("9E")), "P.5", ""),
    ],
)
def test_each_reads_as_in_its_place_and_keeps_its_bytes(template, objects, key, text, tmp_path):
    round_trip({"D001": file_a(), "D041": file_b(objects, template=template)}, tmp_path)
    assert further(decode(tmp_path / "in")) == {("D041", key): text}


def test_a_tag_alone_makes_no_field(tmp_path):
    own = tlv("98", "x") + file_b(tlv("83", "x"), tlv("E9", tlv("98", "x")), tlv("A3", "x"))
    assert further(decode(cards.save({"D001": file_a(), "D021": own}, tmp_path))) == {}


def test_a_profile_has_the_last_word(tmp_path):
    (tmp_path / "rs.ini").write_text("[RS D021]\n98 = tax-class\n[RS D031]\nA1 = agents group\n")
    certificate = decode(cards.save(SPREAD, tmp_path / "in"), "--profile", tmp_path / "rs.ini")
    assert {file for file, _ in further(certificate)} == {"D001"}
    assert "tax-class" in [n["name"] for n in certificate["national"]]


def test_an_unsigned_file_neither_replaces_nor_adds_a_field(tmp_path, anchors):
    card = cards.signed(pki.signer("NL"), D001=file_a(), D011=file_b(), D021=file_b(tlv("99", "2")))
    before = decode(cards.save(card, tmp_path), "--trust", anchors)
    people = tlv("A1", person("A2", "Thief"), person("A7", "Thief"))
    card["D031"] = file_b(tlv("8A", "OTHER"), tlv("98", "N3"), tlv("9A", "2700"), people)
    after = decode(cards.save(card, tmp_path), "--trust", anchors)
    for member in "verdict", "fields", "values", "current":
        assert after[member] == before[member]
    assert further(after)["D031", "E"] == "OTHER" and after["protection"]["D031"] == "none"

    shown = sections(tmp_path, "--trust", anchors)
    assert shown["Further fields in D021"] == ["L Number of axles 2"]
    assert "J Vehicle category N3" in shown[unprotected("D031")]
    assert "J Vehicle category M1" in shown["As issued"]
