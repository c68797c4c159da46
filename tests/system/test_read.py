"""vrx read, through a real pcscd with a virtual card."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from support import VRX, cards, national, pki
from support.cards import tlv
from support.chip import Chip

UNSHARE = ["unshare", "-nm" if os.geteuid() == 0 else "-rnm"]
HOST = Path(__file__).parent / "support" / "reader_host.py"
READER = """FRIENDLYNAME "Virtual PCD"
DEVICENAME /dev/null:0x8C7B
LIBPATH /usr/lib/pcsc/drivers/serial/libifdvpcd.so
CHANNELID 0x8C7B
"""

pytestmark = pytest.mark.skipif(
    subprocess.run([*UNSHARE, "true"], capture_output=True).returncode != 0,
    reason="the virtual reader must have a network namespace to itself, and none can be made here",
)


@pytest.fixture
def read(tmp_path):
    def run(chip, *options, situation="card", status=0):
        (tmp_path / "readers").mkdir()
        if situation != "no reader":
            (tmp_path / "readers" / "vpcd").write_text(READER)
        command = [*UNSHARE, sys.executable, "-I", HOST, situation, tmp_path / "readers"]
        command += [VRX, "read", "-o", tmp_path / "card", *options]
        environment = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        ) as host:
            while (news := pickle.load(host.stdout))[0] == "apdu":
                pickle.dump(chip(news[1]), host.stdin)
                host.stdin.flush()
        assert news[1] == status, news[2]
        assert (tmp_path / "card").exists() == (status != 2)
        return news[2]

    return run


SERBIAN = [
    ["A0000001510000", "A000000077010800070000FE00000100", "A000000077010800070000FE0000ADF2"],
    ["A000000003000000", "F381000002534552564C040201", "A000000077010800070000FE0000ADF2"],
    ["A000000018434D00", "A0000000183414010065564C2D303031", "A00000001865564C2D303031"],
]
HABITS = {
    "Austrian": dict(p2=0x0C, allocation=700, c5=True, ending="6282"),
    "ends with 6282": dict(allocation=700, ending="6282"),
    "ends with 6B00, no size": dict(size_tags=[]),
    "61xx and 6Cxx": dict(t0=True, ending="6C", allocation=700),
    "wants the exact length": dict(ending="6700"),
    "small blocks": dict(block=100, size_tags=[]),
    **{
        f"Serbian {n}": dict(path=p, p2=0x0C, size_tags=["81"], allocation=9)
        for n, p in enumerate(SERBIAN, 1)
    },
}


@pytest.mark.parametrize("name", HABITS)
def test_every_file_comes_off_whole(name, read, tmp_path):
    card = {**national.serbian_card(), "B001": bytes(range(256)) * 2}
    assert "offers no proof" in read(Chip(card, **HABITS[name]))
    assert cards.load(tmp_path / "card") == card


def test_a_large_file_of_ones_own_choosing(read, tmp_path):
    card = {**cards.part1(), "D041": os.urandom(40000)}
    read(Chip(card), "--file", "d041", "--reader", "virtual")
    assert cards.load(tmp_path / "card") == card


def test_a_locked_national_file_is_reported(read, tmp_path):
    card = {**cards.part1(), "D031": b"secret"}
    assert "D031: the card refuses" in read(Chip(card, locked="D031"))
    assert cards.load(tmp_path / "card") == cards.part1()


def test_a_dutch_chip_proves_that_it_is_no_copy(read, tmp_path, anchors):
    card = national.dutch_card(tmp_path, D041=b"listed only in the security object")
    said = read(Chip(card, key=pki.rsa_key(which=1)), "--trust", anchors)
    assert "authentic" in said and "the chip is no copy" in said
    assert cards.load(tmp_path / "card") == card


def test_a_newer_one_does_so_with_ecdsa_and_explicit_parameters(read, tmp_path):
    key = ec.generate_private_key(ec.BrainpoolP256R1())
    named = national.chip_key_file(key)[2:]
    options = "ec -pubin -inform DER -outform DER -param_enc explicit".split()
    algorithm = tlv("6E", tlv("31", tlv("30", bytes.fromhex("060A04007F00070101040104"))))
    files = {"000D": tlv("6F", national.openssl(*options, stdin=named)), "000E": algorithm}
    assert len(files["000D"]) > 2 * len(named)
    said = read(Chip(national.dutch_card(tmp_path, **files), key=key, digest=hashes.SHA384))
    assert "passed, but under a key that no trust anchor vouches for" in said


@pytest.mark.parametrize("copy", ["other key", "no answer", "key left out"])
def test_a_copy_is_found_out(copy, read, tmp_path):
    card = national.dutch_card(tmp_path)
    if copy == "key left out":
        del card["000D"]
    assert "FAILED" in read(
        Chip(card, key=pki.rsa_key() if copy == "other key" else None), status=1
    )


@pytest.mark.parametrize(
    "situation, options, words",
    [
        ("no service", [], "pcscd"),
        ("no reader", [], "no card reader is connected"),
        ("no card", [], "no card in the reader"),
        ("no card", ["--reader", "other"], "Virtual PCD"),
    ],
)
def test_each_absence_has_its_own_message(situation, options, words, read):
    assert words in read(None, *options, situation=situation, status=2)


def test_another_kind_of_card(read):
    assert "not a vehicle registration" in read(Chip({}, path=["A0000002471001"]), status=2)


def test_a_card_that_is_pulled_out(read):
    chip, commands = Chip(cards.part1()), iter(range(6))
    assert "pulled out" in read(
        lambda c: None if next(commands, None) is None else chip(c), status=2
    )
