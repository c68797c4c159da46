"""What the system tests share. Nothing in this package uses vrx's own code."""

import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
VRX = os.environ.get("VRX", str(ROOT / "build" / "vrx"))
SANITIZED = Path(VRX).parent.name.startswith("build-")
SPECIMEN = Path(os.environ.get("VRX_SPECIMEN", ROOT.parent / "shared" / "cards" / "nl-specimen"))

needs_specimen = pytest.mark.skipif(
    not SPECIMEN.is_dir(), reason="the Dutch specimen is not here; VRX_SPECIMEN names its folder"
)


def vrx(*args, status=0, stdin=None, **options):
    """Runs the program and checks its exit status."""
    done = subprocess.run(
        [VRX, *map(str, args)], input=stdin, capture_output=True, timeout=120, **options
    )
    done.out, done.err = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, done.err + done.out[:2000]
    return done


def decode(card, *args):
    return json.loads(vrx("decode", card, "--format", "json", *args).out)


def codes(certificate, level=None):
    return {f["code"] for f in certificate["findings"] if level in (None, f["level"])}


def at_once(*calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: call(), calls))


def until(condition, seconds=30):
    """Waits for a condition to be true, and returns its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.03)
    return value
