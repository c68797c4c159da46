"""Measuring, and printing what was measured."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from support import ROOT, VRX
from support.postgres import PROGRAMS

UNLIMITED = "[api]\nrate = 0\n[exchange]\nrate = 0\n[log]\nlevel = warning\n"


def output(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def program(name, texts, *args):
    """Runs one of our C programs on a corpus, and returns the figures that it names."""
    with tempfile.NamedTemporaryFile() as corpus:
        corpus.writelines(text + b"\0" for text in texts)
        corpus.flush()
        lines = output(ROOT / "build" / name, corpus.name, *args).splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}


def http(path, body=None, token=None):
    head = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: localhost\r\n"
    head += f"Authorization: Bearer {token}\r\n" if token else ""
    return f"{head}Content-Length: {len(body or b'')}\r\n\r\n".encode() + (body or b"")


def cpu_seconds(pid):
    """Of a process and its children."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK") + sum(map(cpu_seconds, children))


def load(requests, port, total, *tls, connections=32, watch=()):
    """Rate and latency, and as "cpu" the microseconds that each watched process took a request."""
    before = [cpu_seconds(owner.pid) for owner in watch]
    found = program("bench_load", requests, port, connections, total, *tls)
    found["cpu"] = [(cpu_seconds(o.pid) - was) / total * 1e6 for o, was in zip(watch, before)]
    return found


def latency(found):
    return f"{found['rate']:,.0f}/s, median {found['median']:.2f} ms, p99 {found['p99']:.2f} ms"


def mebibytes(gateway, kind="VmRSS"):
    status = Path(f"/proc/{gateway.process.pid}/status").read_text()
    return int(status.partition(kind + ":")[2].split()[0]) / 1024


def timed(work, *args):
    start = time.monotonic()
    work(*args)
    return time.monotonic() - start


def timed_command(gateway, *args):
    """The seconds and the peak MiB of a command of vrx."""
    with tempfile.NamedTemporaryFile("r") as report:
        output("time", "-f", "%e %M", "-o", report.name, VRX, *args, "--config", gateway.config)
        seconds, kibibytes = map(float, report.read().split())
    return seconds, kibibytes / 1024


def psql(conninfo, command):
    return output(PROGRAMS / "psql", "-X", "-v", "ON_ERROR_STOP=1", conninfo, "-c", command)


def row(work, ours, baseline, unit, at_most=None, at_least=None, note=""):
    ratio = ours / baseline
    met = ratio <= at_most if at_most else ratio >= at_least
    aim = f"at most {at_most}" if at_most else f"at least {at_least}"
    print(f"{work}: {ours:,.2f} against {baseline:,.2f} {unit}", end=" = ")
    print(f"{ratio:.2f}x ({aim}: {'met' if met else 'MISSED'})" + (note and f"\n    {note}"))


def bound(work, value, most, unit):
    print(f"{work}: {value:,.2f} {unit} (at most {most}: {'met' if value <= most else 'MISSED'})")
