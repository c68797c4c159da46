"""Cards of our own making, in the shapes that issuers' manuals and public readers describe."""

import gzip
import hashlib
import subprocess

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, utils

from . import cards, pki
from .cards import file_a, file_b, person, tlv, wrapped

OWN_XML = '<?xml version="1.0"?>\r\n<Info a="é">\r\n  <![CDATA[x]]>\r\n</Info>'.encode()
SHA256 = bytes.fromhex("0609608648016503040201")


def openssl(*args, stdin=None):
    return subprocess.run(
        ["openssl", *map(str, args)], input=stdin, capture_output=True, check=True
    ).stdout


def r_and_s(der, size):
    return b"".join(n.to_bytes(size, "big") for n in utils.decode_dss_signature(der))


def signature_shapes(data):
    """E001 and C001 in each shape, by name."""
    rsa = pki.signer("NL")
    shapes = {}

    def add(name, signer, signature, pad=b""):
        shapes[name] = {"E001": signature + pad, "C001": signer.der + pad}

    for digest in hashes.SHA256, hashes.SHA384, hashes.SHA512:
        add(f"raw RSA {digest.name}", rsa, rsa.sign(data, digest))
    add("raw RSA, padded", rsa, rsa.sign(data), bytes(100))
    add("wrapped RSA, padded", rsa, wrapped(cards.SHA256_RSA, rsa.sign(data)), b"\xff" * 9)

    pss = rsa.key.sign(data, padding.PSS(padding.MGF1(hashes.SHA256()), 32), hashes.SHA256())
    mask = tlv("30", bytes.fromhex("06092A864886F70D010108"), tlv("30", SHA256))
    parameters = tlv("30", tlv("A0", tlv("30", SHA256)), tlv("A1", mask), tlv("A2", b"\2\1\x20"))
    add(
        "wrapped PSS",
        rsa,
        wrapped(tlv("30", bytes.fromhex("06092A864886F70D01010A"), parameters), pss),
    )
    add("raw PSS", rsa, pss)

    for curve, digest in (
        (ec.SECP256R1(), hashes.SHA256),
        (ec.SECP521R1(), hashes.SHA512),
        (ec.BrainpoolP256R1(), hashes.SHA256),
        (ec.BrainpoolP384R1(), hashes.SHA384),
    ):
        signer = pki.Identity("NL", curve.name, pki.root("NL"), ec.generate_private_key(curve))
        der = signer.sign(data, digest)
        both = r_and_s(der, (curve.key_size + 7) // 8)
        add(f"bare DER {curve.name}", signer, der)
        add(f"r and s {curve.name}", signer, both)
        add(f"r and s {curve.name}, padded", signer, both, bytes(7))
        if digest is hashes.SHA256:
            plain = tlv("30", bytes.fromhex("060A04007F00070101040103"))
            add(f"wrapped DER {curve.name}", signer, wrapped(cards.SHA256_ECDSA, der))
            add(f"wrapped r and s {curve.name}", signer, wrapped(plain, both))
    return shapes


def security_object(files, signer, folder):
    entries = [
        tlv("30", tlv("04", bytes.fromhex(name)), tlv("04", hashlib.sha256(data).digest()))
        for name, data in sorted(files.items())
    ]
    content = tlv("30", b"\2\1\0", tlv("30", SHA256), tlv("30", *entries))
    certificate, key = signer.save(folder / "security-object")
    options = (
        "cms -sign -binary -nodetach -md sha256 -outform DER -econtent_type 2.16.528.1.1010.3.1.1"
    )
    return openssl(*options.split(), "-signer", certificate, "-inkey", key, stdin=content)


def dutch_national_file(packed):
    dates = tlv("BF8710", tlv("9F8711", "20200607"), tlv("9F8714", "P-0000001"))
    packing = tlv("BF8703", tlv("9F8704", b"\0"), tlv("9F8705", packed))
    return tlv("BF8700", tlv("9F8701", b"\1"), dates, tlv("9F8702", b"<a>\r\n</a>"), packing)


def chip_key_file(key):
    info = serialization.PublicFormat.SubjectPublicKeyInfo
    return tlv("6F", key.public_key().public_bytes(pki.DER, info))


def dutch_card(folder, signer=None, chip_key=None, **more):
    card = {**cards.part1(), "D021": dutch_national_file(gzip.compress(OWN_XML)), **more}
    card.setdefault("000D", chip_key_file(chip_key or pki.rsa_key(which=1)))
    return {**card, "001D": security_object(card, signer or pki.signer("NL"), folder)}


def serbian_card():
    """UTF-8 whatever 9F37 says, zero padding, raw signatures over the data without it."""
    data = {
        "D001": file_a(state="Republika Srbija", holder="Đorđević Петровић".encode(), validity=b""),
        "D011": file_b(tlv("A1", person("A9", "Šabac".encode()))),
        "D021": file_b(tlv("C4", "475"), tlv("C5", "2019")),
        "D031": file_b(tlv("C1", "20300101"), tlv("C2", "0101990000000")),
    }
    signer = pki.Identity("RS", "signer", pki.root("RS"), pki.rsa_key())
    card = {name: value + bytes(40) for name, value in data.items()}
    for name in "001", "011", "021":
        card["E" + name] = signer.sign(data["D" + name]) + bytes(20)
        card["C" + name] = signer.der + bytes(300)
    return card
