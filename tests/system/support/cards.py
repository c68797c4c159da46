"""Cards built byte by byte from the tables of Directive 2003/127/EC. All data are made up."""

import base64
import hashlib
import uuid

from . import pki

AUTHORITY = bytes.fromhex("780D4F0BA0000004564556522D3031")
SHA256_RSA = bytes.fromhex("300D06092A864886F70D01010B0500")
SHA256_ECDSA = bytes.fromhex("300A06082A8648CE3D040302")
STATE_NAMES = {"NL": "Nederland", "DE": "Deutschland", "FR": "France", "AT": "Österreich"}


def tlv(tag, *values):
    """A data object. Text is taken as Latin-1."""
    value = b"".join(v.encode("latin-1") if isinstance(v, str) else v for v in values)
    size = len(value).to_bytes((len(value).bit_length() + 7) // 8 or 1, "big")
    length = size if len(value) < 0x80 else bytes([0x80 + len(size)]) + size
    return bytes.fromhex(tag) + length + value


def person(tag, surname, names="A", address="1 Example Street"):
    return tlv(tag, tlv("83", surname), tlv("84", names), tlv("85", address))


def new_vin():
    return "XX" + uuid.uuid4().hex[:15].upper()


def file_a(vin="XXXEXAMPLE0000001", holder="Example", state="NL", charset=b"\0", **given):
    """A Part I. `given` replaces an object by name, or adds `more` at the end."""
    objects = {
        "version": tlv("80", b"\0"),
        "name": tlv("9F33", STATE_NAMES.get(state, state)),
        "authority": tlv("9F35", "Example authority"),
        "character_set": tlv("9F37", charset),
        "document": tlv("9F38", "D" + vin[-9:]),
        "plate": tlv("81", "P-" + vin[-7:]),
        "first": tlv("82", "20190502"),
        "personal": tlv("A1", person("A2", holder), tlv("86", b"\2")),
        "vehicle": tlv("A3", tlv("87", "Make"), tlv("88", "Type"), tlv("89", "Tourer")),
        "identification": tlv("8A", vin),
        "mass": tlv("A4", tlv("8B", "1850 kg")),
        "in_service": tlv("8C", "1320 kg"),
        "validity": tlv("8D", "0"),
        "issued": tlv("8E", "20200607"),
        "approval": tlv("8F", "e1*00/00*0000"),
        "engine": tlv("A5", tlv("90", "1498 cm3"), tlv("91", "85,00 kW"), tlv("92", "B")),
        "ratio": tlv("93", "n.v.t."),
        "seats": tlv("A6", tlv("94", "5"), tlv("95", "0")),
        "more": b"",
    }
    assert set(given) <= set(objects)
    return AUTHORITY + tlv("71", *{**objects, **given}.values())


def file_b(*objects, template="72"):
    return AUTHORITY + tlv(template, tlv("80", b"\0"), *(objects or [tlv("98", "M1")]))


def part2_file_a(vin="XXXEXAMPLE0000001", state="NL", make="Make"):
    return AUTHORITY + tlv(
        "73",
        tlv("80", b"\0"),
        tlv("9F33", STATE_NAMES[state]),
        tlv("9F35", "Example authority"),
        tlv("9F37", b"\0"),
        tlv("9F38", "T" + vin[-9:]),
        tlv("81", "P-" + vin[-7:]),
        tlv("82", "20190502"),
        tlv("A3", tlv("87", make), tlv("88", "Type"), tlv("89", "Tourer")),
        tlv("8A", vin),
        tlv("8F", "e1*00/00*0000"),
    )


def update_file(of_file_a, *updates, template="E1", date="20210101"):
    """File D0F1 as docs/updates.md lays it out. Each update is the bytes of its fields."""
    numbered = [
        tlv("E2", tlv("C2", str(n)), tlv("C3", date), tlv("9F37", b"\0"), fields)
        for n, fields in enumerate(updates, 1)
    ]
    digest = tlv("C1", hashlib.sha256(of_file_a).digest())
    return AUTHORITY + tlv(template, tlv("80", b"\0"), digest, *numbered)


def wrapped(algorithm, signature):
    return tlv("30", algorithm, tlv("03", b"\0", signature))


def signed(signer, **files):
    """The data files with a signature and a certificate each."""
    card = dict(files)
    for name, data in files.items():
        algorithm = SHA256_RSA if signer.is_rsa else SHA256_ECDSA
        card["E" + name[1:]] = wrapped(algorithm, signer.sign(data))
        card["C" + name[1:]] = signer.der
    return card


def part1(vin="XXXEXAMPLE0000001", state="NL", **given):
    return signed(pki.signer(state), D001=file_a(vin, state=state, **given), D011=file_b())


def part2(vin="XXXEXAMPLE0000001", state="NL", **given):
    return signed(pki.signer(state), D001=part2_file_a(vin, state, **given))


def save(card, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in card.items():
        (folder / name).write_bytes(data)
    return folder


def load(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def to_json(card):
    return {name: base64.b64encode(data).decode() for name, data in card.items()}


def from_json(card):
    return {name: base64.b64decode(text) for name, text in card.items()}
