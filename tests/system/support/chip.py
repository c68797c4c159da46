"""Chips that answer as ISO/IEC 7816-4 has it, each with the habits of some issuer."""

import hashlib
import os

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from .cards import tlv
from .national import r_and_s

EU = ["A0000004564556522D3031"]
OK, NOT_FOUND = b"\x90\x00", b"\x6a\x82"


class Chip:
    def __init__(self, files, path=EU, p2=0, key=None, **habits):
        """`path` is the applications to select in turn, and `p2` that of the last."""
        self.files, self.path, self.p2, self.key, self.habits = files, path, p2, key, habits
        self.selected, self.file, self.waiting = [], None, b""

    def __call__(self, command):
        instruction, data = command[1], command[5 : 5 + command[4]]
        if instruction == 0xC0:
            part, self.waiting = (
                self.waiting[: command[4] or 256],
                self.waiting[command[4] or 256 :],
            )
            return part + (self.offer() if self.waiting else OK)
        if instruction == 0xB0:
            assert command[2] < 0x80, "that would be a short file identifier"
            return self.read(command[2] << 8 | command[3], command[4] or 256)
        if instruction == 0xB1:
            answer = self.read(int.from_bytes(data[2:], "big"), (command[-1] or 256) - 3)
            return (tlv("53", answer[:-2]) if answer[:-2] else b"") + answer[-2:]
        if instruction == 0x88:
            answer = self.prove(data)
        else:
            answer = self.select(command[3], data) if command[2] == 4 else self.select_file(data)
        if self.habits.get("t0") and answer[:-2]:
            self.waiting = answer[:-2]
            return self.offer()
        return answer

    def offer(self):
        return bytes([0x61, min(len(self.waiting), 100)])

    def select(self, p2, name):
        self.selected.append(name.hex().upper())
        if self.selected[-1] not in self.path:
            return NOT_FOUND
        if self.selected[-1] == self.path[-1]:
            return (
                OK
                if p2 == self.p2 and self.selected[-len(self.path) :] == self.path
                else b"\x6a\x86"
            )
        return OK

    def select_file(self, identifier):
        self.file = self.files.get(identifier.hex().upper())
        if self.file is None:
            return NOT_FOUND
        self.locked = identifier.hex().upper() == self.habits.get("locked")
        size = len(self.file) + self.habits.get("allocation", 0)
        sizes = [tlv(tag, size.to_bytes(2, "big")) for tag in self.habits.get("size_tags", ["80"])]
        if self.habits.get("c5"):
            sizes.append(tlv("C5", len(self.file).to_bytes(2, "big")))
        return tlv("62", tlv("83", identifier), *sizes) + OK

    def read(self, offset, length):
        if self.locked:
            return b"\x69\x82"
        if offset >= len(self.file):
            return b"\x6b\x00"
        part = self.file[offset : offset + min(length, self.habits.get("block", 256))]
        ending = self.habits.get("ending") if len(part) < length else None
        if ending in ("6C", "6700"):
            return bytes([0x6C, len(part)]) if ending == "6C" else b"\x67\x00"
        return part + (b"\x62\x82" if ending == "6282" else OK)

    def prove(self, challenge):
        if self.key is None:
            return b"\x6d\x00"
        if isinstance(self.key, ec.EllipticCurvePrivateKey):
            digest = self.habits.get("digest", hashes.SHA256)()
            return r_and_s(self.key.sign(challenge, ec.ECDSA(digest)), 32) + OK
        nonce, numbers = os.urandom(221), self.key.private_numbers()
        frame = b"\x6a" + nonce + hashlib.sha256(nonce + challenge).digest() + b"\x34\xcc"
        value = pow(int.from_bytes(frame, "big"), numbers.d, numbers.public_numbers.n)
        return value.to_bytes(256, "big") + OK

    def answers_to_a_whole_reading(self):
        """In the order in which vrx asks, as a seed for its fuzz target."""
        answers = [OK]
        data = ["001", "011", "0F1", "0F2", "021", "031"]
        for name in [kind + n for n in data for kind in "DEC"] + ["B001", "000D", "000E", "001D"]:
            answers.append(self(b"\0\xa4\2\4\2" + bytes.fromhex(name) + b"\0"))
            while answers[-1][-2] == 0x61:
                answers.append(self(b"\0\xc0\0\0" + answers[-1][-1:]))
            for offset in range(0, len(self.file or b""), 256):
                answers.append(self.read(offset, 256))
            if self.file is None:
                answers += [NOT_FOUND, OK, NOT_FOUND]
            elif self.habits.get("allocation"):
                again = [self.select_file(bytes.fromhex(name)), self.read(len(self.file), 256)]
                answers += [again[1], *again, OK, *again]
        return answers + [bytes(256) + OK]
