"""The tutorial and the cluster example, as they are written but for their addresses."""

import functools
import http.client
import json
import os
import re
import ssl
import subprocess
from pathlib import Path

from support import ROOT, VRX, pki, until
from support.gateway import Api, Gateway
from support.postgres import Postgres, free_port, query

CLUSTER = ROOT / "deploy" / "cluster"


def replaced(text, changes):
    for old, new in changes.items():
        text = text.replace(old, str(new))
    return text


def queued(gateway):
    peers = json.loads(gateway.vrx("peer", "list", "--format", "json").out)
    return sum(peer["queue"]["queued"] for peer in peers)


def test_the_tutorial(world):
    """A machine is a folder and a set of exported variables. systemd's part is done here."""
    steps = re.findall(
        r"(?s)```sh\n# On (NL|DE)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text()
    )
    machines, out = {}, ""
    for state in "NL", "DE":
        machine = machines[state] = Gateway.__new__(Gateway)
        Api.__init__(machine, free_port(), {})
        machine.folder, machine.peer_port = world.folder / state, free_port()
        machine.config, machine.log = machine.folder / "vrx.conf", machine.folder / "log"
        machine.process = None
        machine.folder.mkdir()
        (machine.folder / "exports").write_text("")
        world.callback(machine.stop)
    for state, script in steps:
        here = machines[state]
        if script == "sudo systemctl enable --now vrx\n":
            here.start()
            continue
        places = {
            f"gateway.{state.lower()}.example:8443": f"127.0.0.1:{here.peer_port}",
            "127.0.0.1:8080": f"127.0.0.1:{here.api_port}",
            "/var/lib/vrx": here.folder,
            "/tmp/": f"{world.folder}/",
        }
        script = replaced(script, dict(reversed(places.items())))
        path = f"{Path(VRX).parent}:{os.environ['PATH']}"
        done = subprocess.run(
            ["bash", "-euc", f". ./exports\n{script}\nexport -p > exports"],
            cwd=here.folder,
            env={"PATH": path, "VRX_CONFIG": str(here.config)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, script + done.stdout + done.stderr
        out = done.stdout
        until(lambda: not here.process or queued(here) == 0)
    assert "notified" in out and "granted" in out and "XXXEXAMPLE0000001" in out
    assert "XX-AB 124" in (machines["DE"].folder / "notice.html").read_text()


def test_the_cluster_outlives_a_gateway_and_the_primary(world):
    settings = (CLUSTER / "postgresql.conf").read_text()
    primary = Postgres(settings=settings)
    world.callback(primary.remove)
    standby = Postgres(primary)
    world.callback(standby.remove)
    secure = functools.partial(
        http.client.HTTPSConnection, context=ssl._create_unverified_context()
    )
    first = world.gateway("NL", conninfo=primary.conninfo(), start=False)
    pki.Identity("NL", "api").save(first.folder / "keys" / "api")
    second, front, peers = first.twin("second"), Api(free_port(), first.tokens), free_port()
    world.callback(second.stop)
    first.connect = second.connect = front.connect = secure
    database = {
        "192.0.2.21,192.0.2.22": "127.0.0.1,127.0.0.1",
        "5432,5432": f"{primary.port},{standby.port}",
        "dbname=vrx sslmode=verify-full": "dbname=postgres",
    }
    addresses = {
        "192.0.2.10:8443": f"127.0.0.1:{peers}",
        "192.0.2.10:8080": f"127.0.0.1:{front.api_port}",
    }
    balanced = dict(addresses)
    for host, gateway in ("192.0.2.11", first), ("192.0.2.12", second):
        own = {"8443": f"127.0.0.1:{gateway.peer_port}", "8080": f"127.0.0.1:{gateway.api_port}"}
        listen = {f"192.0.2.11:{port}": address for port, address in own.items()}
        gateway.config.write_text(
            replaced((CLUSTER / "vrx.conf").read_text(), database | addresses | listen)
        )
        balanced[f"{host}:8443 port 8080"] = f"{own['8443']} port {gateway.api_port}"
        balanced[f"{host}:8080"] = own["8080"]
        gateway.start()
    config = world.folder / "haproxy.cfg"
    config.write_text(replaced((CLUSTER / "haproxy.cfg").read_text(), balanced))
    assert (
        "192.0.2" not in config.read_text() + first.config.read_text() + second.config.read_text()
    )
    haproxy = world.enter_context(subprocess.Popen(["/usr/sbin/haproxy", "-db", "-f", config]))
    world.callback(haproxy.terminate)
    de = world.gateway("DE")
    de.admit(first)
    first.admit(de)

    def is_ready():
        try:
            return front.request("GET", "/readyz").status == 200
        except OSError:
            return False

    until(is_ready)
    cases = [de.open_case(front.register(part2_issued=False)[1]) for _ in range(3)]
    de.await_case(de.act(cases[0], "withdraw"), state="notified")
    first.kill()
    de.await_case(de.act(cases[1], "withdraw"), state="notified")
    primary.kill()
    de.act(cases[2], "withdraw")
    query(standby.conninfo(), "ALTER SYSTEM SET synchronous_standby_names = ''")
    query(standby.conninfo(), "SELECT pg_reload_conf()")
    standby.promote()
    de.await_case(cases[2], 60, state="notified")
    until(is_ready)
    assert [front.case(case)["state"] for case in cases] == ["notified"] * 3
