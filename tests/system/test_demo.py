"""vrx demo."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from support import VRX, until, vrx
from support.gateway import Api
from support.postgres import query


def processes_in(folder):
    """Those that work in the folder, or name it."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if str(folder) in (process / "cmdline").read_text() + os.readlink(process / "cwd"):
                found.append(process.name)
        except OSError:
            pass
    return found


def test_it_tells_its_story_and_leaves_nothing(tmp_path):
    story = vrx("demo", env={**os.environ, "TMPDIR": str(tmp_path)}).out
    steps = ["authentic", "Article 9", "part2-missing", "granted", "notified", "withdrawal-notice"]
    steps += ["runs no vrx", "status-unknown", "unsent"]
    places = [story.index(step) for step in steps]
    assert places == sorted(places)
    assert processes_in(tmp_path) == [] and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_keep_describes_three_gateways_until_it_is_ended(ending, tmp_path):
    folder = tmp_path / ("a long name with blanks " * 5).strip()
    demo = subprocess.Popen([VRX, "demo", "--keep", "--dir", folder], stdout=subprocess.DEVNULL)
    try:
        until((folder / "demo.json").exists, 90)
        states = json.loads((folder / "demo.json").read_text())
        assert list(states) == ["NL", "DE", "FR"]
        for code, state in states.items():
            api = Api(int(state["api"].rpartition(":")[2]), state["tokens"])
            assert len(api.items("/v1/peers", "analyst")) == 2
            assert query(state["database"], "SELECT state FROM gateway") == [(code,)]
            assert Path(state["config"]).exists() and Path(state["signing_cert"]).exists()
        os.kill(states["FR"]["pid"], signal.SIGKILL)
        until(lambda: not Path(f"/proc/{states['FR']['pid']}").exists())
        assert demo.poll() is None
    finally:
        demo.send_signal(ending)
        status = demo.wait(60)
    assert status == (0 if ending == signal.SIGTERM else -ending)
    until(lambda: processes_in(folder) == [], 0 if ending == signal.SIGTERM else 30)


def test_it_leaves_a_used_folder_alone(tmp_path):
    (tmp_path / "mine").write_text("keep")
    assert "not empty" in vrx("demo", "--dir", tmp_path, status=2).err
    assert [path.name for path in tmp_path.iterdir()] == ["mine"]
