"""The xmlsec1 commands of an export and of the manual accept the named certificate's key alone."""

import base64
import os
import re
import shlex
import subprocess

import pytest
from lxml import etree
from support import ROOT, cards, pki
from support.standin import sign

AUTHORITY = pki.Identity("DE", "a public CA", ca=True)
FORGER = pki.Identity("DE", "forger", AUTHORITY, pki.rsa_key())
MODULUS = base64.b64encode(FORGER.key.public_key().public_numbers().n.to_bytes(256, "big")).decode()
VALUE = (
    f"<KeyValue><RSAKeyValue><Modulus>{MODULUS}</Modulus><Exponent>AQAB</Exponent>"
    "</RSAKeyValue></KeyValue>"
)
CERTIFICATE = (
    f"<X509Data><X509Certificate>{base64.b64encode(FORGER.der).decode()}</X509Certificate>"
    "</X509Data>"
)
KEY_INFOS = {
    "KeyValue": VALUE,
    "X509Data": CERTIFICATE,
    "all": "<KeyName>signing.crt</KeyName>" + CERTIFICATE + VALUE,
    "RetrievalMethod": '<RetrievalMethod URI="forger.der" '
    'Type="http://www.w3.org/2000/09/xmldsig#rawX509Certificate"/>',
}


def commands_in(text):
    return [shlex.split(line) for line in re.findall(r"xmlsec1\s+-[^`\n]*", text)]


def passes(command, folder):
    """On a machine whose system store has the forger's CA."""
    environment = {**os.environ, "SSL_CERT_FILE": str(folder / "system.pem")}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True).returncode == 0


def forge(xml, key_info):
    root = etree.fromstring(xml)
    root.remove(root[-1])
    root.find(".//{*}vin").text = "XXXFORGED00000001"
    return sign(etree.tostring(root), FORGER, f"<KeyInfo>{key_info}</KeyInfo>")


@pytest.fixture
def export(nl, de, tmp_path):
    """An export in tmp_path, and its README's command for the notice."""
    vin, card = nl.register()
    case = de.open_case(card, cards.part2(vin))
    de.await_case(de.act(case, "withdraw"), state="notified")
    de.vrx("log", "export", case["id"], "-o", tmp_path)
    (tmp_path / "system.pem").write_bytes(AUTHORITY.pem)
    (tmp_path / "forger.der").write_bytes(FORGER.der)
    commands = commands_in((tmp_path / "README.txt").read_text())
    assert all(passes(command, tmp_path) for command in commands)
    return next(c for c in commands if c[-1].endswith("withdrawal-notice.xml"))


@pytest.mark.parametrize("kind", KEY_INFOS)
def test_the_readme_refuses_a_forged_notice(kind, export, tmp_path):
    certificate, notice = export[-2], tmp_path / export[-1]
    notice.write_bytes(forge(notice.read_bytes(), KEY_INFOS[kind]))
    careless = ["xmlsec1", "--verify", "--pubkey-cert-pem", certificate, notice]
    assert passes(careless, tmp_path), "the forgery is not a good one"
    assert not passes(export, tmp_path)


def test_the_manual_refuses_a_forged_notice(export, tmp_path):
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    commands = [command for page in pages for command in commands_in(page.read_text())]
    genuine, message = (tmp_path / export[-1]).read_bytes(), tmp_path / "message.xml"
    (tmp_path / export[-2]).rename(tmp_path / "signing.crt")
    assert commands
    for command in commands:
        for key_info in KEY_INFOS.values():
            message.write_bytes(forge(genuine, key_info))
            assert not passes(command, tmp_path)
            ignored = f"<KeyInfo>{key_info}</KeyInfo></Signature>".encode()
            message.write_bytes(genuine.replace(b"</Signature>", ignored))
            assert passes(command, tmp_path)
