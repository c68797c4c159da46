"""What states' cards really do: signature shapes, text, numbers and Letter C data."""

import gzip
import json

import pytest
from support import cards, codes, decode, national, pki, vrx
from support.cards import file_a, file_b, person, tlv
from support.national import OWN_XML, openssl
from test_convert import round_trip

SHAPES = national.signature_shapes(file_a())


@pytest.fixture
def look(tmp_path, anchors):
    def run(card, *options):
        round_trip(card, tmp_path)
        return decode(tmp_path / "in", "--trust", anchors, *options)

    return run


@pytest.mark.parametrize("name", SHAPES)
def test_signature_shape(name, look):
    assert look({"D001": file_a(), **SHAPES[name]})["verdict"] == "authentic"
    assert look({"D001": file_a(holder="Thief"), **SHAPES[name]})["verdict"] == "invalid"


def test_sha_1_matches_but_is_refused(look):
    signer = pki.signer("NL")
    signature = signer.sign(file_a(), pki.hashes.SHA1)
    certificate = look({"D001": file_a(), "E001": signature, "C001": signer.der})
    assert (certificate["verdict"], codes(certificate, "error")) == (
        "untrusted",
        {"algorithm-refused"},
    )


@pytest.mark.parametrize("parameters", ["named_curve", "explicit"])
def test_an_austrian_card(parameters, look, tmp_path):
    """Bare ECDSA on brainpoolP224r1, made by the openssl command."""
    root, secret = pki.root("AT").save(tmp_path / "root")
    key = tmp_path / "key"
    openssl("ecparam", "-genkey", "-name", "brainpoolP224r1", "-param_enc", parameters, "-out", key)
    options = ["-subj", "/C=AT/CN=signer", "-addext", "keyUsage=digitalSignature", "-days", "30"]
    signer = openssl(
        "req",
        "-new",
        "-x509",
        "-config",
        "/dev/null",
        "-key",
        key,
        "-CA",
        root,
        "-CAkey",
        secret,
        "-outform",
        "DER",
        *options,
    )
    personal = tlv(
        "A1", person("A2", "Šmid € Müller".encode("cp1252")), tlv("86", "kein Eigentumsnachweis")
    )
    data = file_a(state="REPUBLIK ÖSTERREICH", charset="00", personal=personal)[15:]
    files = {
        "001": tlv("78", tlv("4F", "VEVR-01")) + data,
        "021": file_b(tlv("81", "x"), template="73"),
    }
    card = {}
    for name, value in files.items():
        signature = openssl("dgst", "-sha256", "-sign", key, stdin=value)
        card.update({"D" + name: value, "E" + name: signature, "C" + name: signer})
    certificate = look(card)
    assert (certificate["verdict"], certificate["state"], certificate["part"]) == (
        "authentic",
        "AT",
        1,
    )
    assert certificate["fields"]["C.1.1"] == "Šmid € Müller"
    assert certificate["fields"]["C.4"] == "kein Eigentumsnachweis"
    assert certificate["protection"]["D021"] == "signature"
    assert {"flag-ascii", "flag-unknown", "encoding-undeclared", "application-unknown"} <= codes(
        certificate
    )


def test_a_slovak_card(look):
    personal = tlv("A1", person("A2", "Novak", ""), tlv("86", "01"))
    data = file_a(
        state="SLOVENSKA REPUBLIKA",
        version=tlv("80", "0"),
        charset="00",
        personal=personal,
        ratio=tlv("93"),
    )
    emissions = tlv("B0", tlv("9F29", ".2250 g.km-1"), tlv("9F2A"), tlv("9F30", "13.9 l.100 km-1"))
    certificate = look({"D001": data, "D011": file_b(emissions), "B001": b"\1\2\3"})
    assert (certificate["state"], certificate["fields"]["C.4"], certificate["fields"]["V.2"]) == (
        "SK",
        "b",
        "",
    )
    assert (certificate["values"]["V.1"], certificate["values"]["V.8"]) == (0.225, 13.9)


def test_a_serbian_card(look, tmp_path):
    (tmp_path / "RS.cer").write_bytes(pki.root("RS").der)
    certificate = look(national.serbian_card(), "--trust", tmp_path / "RS.cer")
    assert (certificate["verdict"], certificate["state"]) == ("authentic", "RS")
    assert (
        certificate["current"]["C.1.1"] == "Đorđević Петровић"
        and certificate["current"]["C.3.1"] == "Šabac"
    )
    assert {n["name"]: n["text"] for n in certificate["national"] if n["name"]} == {
        "payload": "475",
        "year-of-production": "2019",
        "sale-ban-until": "2030-01-01",
        "owner-personal-number": "0101990000000",
    }
    assert (certificate["protection"]["D021"], certificate["protection"]["D031"]) == (
        "signature",
        "none",
    )


@pytest.mark.parametrize("flag, encoding", [(0, "iso8859_1"), (1, "iso8859_5"), (2, "iso8859_7")])
def test_the_whole_upper_half_of_each_character_set(flag, encoding, look, tmp_path):
    text = bytes(range(0xA0, 0x100)).decode(encoding, "ignore")
    owner = file_b(tlv("A1", person("A7", text.encode(encoding))))
    card = {"D001": file_a(charset=bytes([flag])), "D011": owner}
    certificate = look(card)
    assert certificate["fields"]["C.2.1"] == text
    vrx("encode", "-", "-o", tmp_path / "picked", stdin=json.dumps(certificate).encode())
    assert cards.load(tmp_path / "picked") == card


def test_cyrillic_capitals_are_not_taken_for_utf_8(look):
    assert (
        look({"D001": file_a(holder="ТОТО".encode("iso8859_5"), charset=b"\1")})["fields"]["C.1.1"]
        == "ТОТО"
    )


def test_departures_are_findings(look):
    sound = tlv("AF", tlv("DF26", "80 dB(A)"), tlv("9F28", "70,5"))
    data = file_a(
        holder="A\tB",
        first=tlv("82", "20191301"),
        identification=b"",
        plate=tlv("81"),
        in_service=tlv("8C", "1.320 kg"),
        mass=tlv("A4", tlv("8B", "1850/1900")),
    )
    certificate = look({"D001": data, "D011": file_b(sound)})
    assert (certificate["values"]["U.1"], certificate["values"]["U.3"]) == (80, 70.5)
    assert "G" not in certificate["values"] and certificate["fields"]["C.1.1"] == "A\tB"
    assert {(f["code"], f["where"]) for f in certificate["findings"]} >= {
        ("control-bytes", "C.1.1"),
        ("date-invalid", "B"),
        ("field-missing", "E"),
        ("field-empty", "A"),
        ("number-ambiguous", "G"),
        ("number-unreadable", "F.1"),
    }


def test_dutch_national_data_are_named_and_unpacked(look, tmp_path):
    certificate = look(national.dutch_card(tmp_path))
    found = {n["tag"]: (n["name"], n["text"]) for n in certificate["national"]}
    assert found["9F8714"] == ("plate", "P-0000001")
    assert found["9F8705"] == ("vehicle-information", OWN_XML.decode())
    assert certificate["b_tied_to_a"] and certificate["protection"]["D021"] == "security-object"

    xml = vrx("decode", tmp_path / "in").stdout
    edited = xml.replace(b"<Info", b"<Other")
    assert "does not match" in vrx("encode", "-", "-o", tmp_path / "x", stdin=edited, status=2).err


def test_what_the_security_object_catches(look, tmp_path):
    card = national.dutch_card(tmp_path)
    other_b = cards.signed(pki.signer("NL"), D011=file_b(tlv("98", "N1")))
    changed = national.dutch_national_file(gzip.compress(b"<Other/>"))
    for files in (
        other_b,
        {"D021": changed},
        {"001D": card["001D"][:-1] + bytes([card["001D"][-1] ^ 1])},
    ):
        assert look({**card, **files})["verdict"] == "invalid"

    stripped = look({**{n: d for n, d in card.items() if n != "001D"}, **other_b})
    assert (stripped["verdict"], stripped["b_tied_to_a"]) == ("authentic", False)
    assert "file-b-untied" in codes(stripped) and stripped["protection"]["D021"] == "none"

    forged = look(national.dutch_card(tmp_path, pki.Identity("NL", "self-made")))
    assert (forged["verdict"], forged["protection"]["D021"]) == ("untrusted", "none")


def test_a_profile_names_a_states_own_tags(look, tmp_path):
    profile = tmp_path / "at.ini"
    profile.write_text(
        "[AT]\n9F50 = next-test date\n\n[AT D021]\nc1 = remark ; free text\nC2 = more gzip-xml\n"
    )
    own = tlv("C1", "grün") + tlv("C2", gzip.compress(b"<a/>"))
    card = {"D001": file_a(state="AT", more=tlv("9F50", "20270101")), "D021": own}
    assert [(n["name"], n["text"]) for n in look(card, "--profile", profile)["national"]] == [
        ("next-test", "2027-01-01"),
        ("remark", "grün"),
        ("more", "<a/>"),
    ]
    xml = vrx("decode", tmp_path / "in", "--profile", profile).stdout
    vrx("encode", "-", "-o", tmp_path / "again", stdin=xml)
    assert cards.load(tmp_path / "again") == card

    profile.write_text("[AT]\n9F50 = ok\n9F = half\n")
    assert "at.ini: line 3" in vrx("decode", tmp_path / "in", "--profile", profile, status=2).err


def test_a_state_puts_its_own_xml_on_a_card(look, tmp_path):
    certificate, key = pki.signer("NL").save(tmp_path / "signer")
    (tmp_path / "own.xml").write_bytes(
        '<?xml version="1.0" encoding="UTF-16"?><a>ř</a>'.encode("utf-16")
    )
    options = ["--national-xml", tmp_path / "own.xml", "--key", key, "--cert", certificate]
    vrx("encode", "-", "-o", tmp_path / "card", *options, stdin=file_a())
    card = cards.load(tmp_path / "card")
    expected = '<?xml version="1.0" encoding="UTF-8"?><a>ř</a>'
    assert (
        gzip.decompress(card["D0F2"][card["D0F2"].rindex(b"\x1f\x8b\x08") :]).decode() == expected
    )
    found = look(card)
    assert (found["protection"]["D0F2"], found["national"][0]["text"]) == ("signature", expected)
    moved = look({**card, **cards.signed(pki.signer("NL"), D001=file_a("OTHER"))})
    assert (moved["verdict"], codes(moved, "error")) == ("invalid", {"other-card"})


def test_the_service_does_the_same(world, tmp_path):
    (tmp_path / "nl.ini").write_text("[NL]\n9F8711 = first-admission date\n")
    gateway = world.gateway("DE", f"[cards]\nprofile = {tmp_path / 'nl.ini'}")
    card = national.dutch_card(tmp_path)
    card.update(
        cards.signed(pki.signer("NL"), D0F1=cards.update_file(card["D001"], person("E5", "New")))
    )
    body = {"card": cards.to_json(card)}
    found = gateway.call("POST", "/v1/cards/decode", body)
    assert (found["verdict"], found["current"]["C.1.1"]) == ("authentic", "New")
    assert "first-admission" in [n["name"] for n in found["national"]]
    xml = gateway.call("POST", "/v1/cards/decode", body, headers={"Accept": "application/xml"})
    assert gateway.call("POST", "/v1/cards/encode", xml)["card"] == body["card"]

    second = {"card": cards.to_json(cards.part2())}
    assert "field-missing" in codes(gateway.call("POST", "/v1/cards/decode?rules=2025", second))
    polish = {"part": 1, "fields": {"C.1.1": "Łoś"}}
    assert "C.1.1" in gateway.request("POST", "/v1/cards/encode", polish).refused(
        422, "unencodable"
    )
    written = gateway.call("POST", "/v1/cards/encode?transliterate=true", polish)
    assert b"Los" in cards.from_json(written["card"])["D001"] and "C.1.1" in written["notices"][0]
