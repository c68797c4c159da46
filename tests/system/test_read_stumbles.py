"""vrx read, through a real pcscd, on chips that stumble or have an application of their own."""

import test_read
from support import cards, national, pki
from support.cards import tlv
from support.chip import Chip

pytestmark, read = test_read.pytestmark, test_read.read


def stumbling(chip, *stumbles, once=True):
    """Each stumble is the selected file, the start of a command, and the status that it gets."""
    left = list(stumbles)

    def answer(command):
        for name, start, status in left:
            if command.hex().upper().startswith(start) and chip.file is chip.files.get(name):
                if once:
                    left.remove((name, start, status))
                chip.file = None
                return bytes.fromhex(status)
        return b"\x69\x86" if command[1] == 0xB0 and chip.file is None else chip(command)

    return answer


def test_a_genuine_card_that_stumbles_is_still_authentic(read, tmp_path, anchors):
    card = national.dutch_card(tmp_path)
    chip = stumbling(
        Chip(card, key=pki.rsa_key(which=1)),
        ("C001", "00B00100", "9000"),
        ("D001", "00B00000", "6986"),
        (None, "00A4020402001D", "6A82"),
        ("001D", "00B00200", "6B00"),
    )
    said = read(chip, "--trust", anchors)
    assert "Verdict: authentic" in said and "the chip is no copy" in said and "note" not in said
    assert cards.load(tmp_path / "card") == card


def test_a_stumble_at_the_challenge_does_not_make_it_a_copy(read, tmp_path, anchors):
    chip = Chip(national.dutch_card(tmp_path), key=pki.rsa_key(which=1))
    refusals = [b"\x6f\x00"]
    said = read(
        lambda c: refusals.pop() if c[1] == 0x88 and refusals else chip(c), "--trust", anchors
    )
    assert "the chip is no copy" in said


def test_a_cut_certificate_is_an_error(read):
    card = cards.signed(pki.signer("NL"), D001=cards.file_a())
    said = read(stumbling(Chip(card), ("C001", "00B00100", "6B00"), once=False), status=2)
    assert f"C001: the card gives 256 of {len(card['C001'])} bytes" in said


def test_a_cut_national_file_is_left_out_with_one_note(read, tmp_path, anchors):
    card = national.dutch_card(tmp_path, D021=tlv("BF8700", tlv("9F8702", "<a/>" * 600)))
    chip = Chip(card, key=pki.rsa_key(which=1))
    said = read(stumbling(chip, ("D021", "00B00400", "6B00"), once=False), "--trust", anchors)
    assert said.count("D021: the card gives 1024 of 2412 bytes") == 1 and "invalid" not in said
    assert set(cards.load(tmp_path / "card")) == set(card) - {"D021"}


def test_an_application_that_only_the_directory_names(read, tmp_path):
    name, card = "D04000009901", cards.part1()
    directory = tlv("61", tlv("4F", bytes.fromhex(name)), tlv("50", "Vehicle"))
    read(Chip({**card, "2F00": directory}, path=[name], p2=0x0C, t0=True))
    assert cards.load(tmp_path / "card") == card
