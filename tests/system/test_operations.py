"""vrx check, reloading, changing keys, shutting out, draining and the metrics."""

import concurrent.futures
import json
import re
import signal
import ssl
import subprocess
import threading

import pytest
from support import ROOT, cards, pki, until
from support.standin import Message


def metrics(gateway):
    text = gateway.call("GET", "/metrics", role=None)
    subprocess.run(["promtool", "check", "metrics"], input=text, check=True)
    samples = (line.rpartition(" ") for line in text.decode().splitlines() if line[0] != "#")
    return {name: float(value) for name, _, value in samples}


def edit(gateway, old, new):
    text = gateway.config.read_text()
    assert old in text
    gateway.config.write_text(text.replace(old, new))


def verdict(gateway, card):
    return gateway.call("POST", "/v1/cards/decode", {"card": cards.to_json(card)})["verdict"]


def test_check_passes_a_sound_gateway(nl):
    out = nl.vrx("check").out
    assert "FAILED" not in out and "peer DE answers" in out and "peer FR answers" in out


def test_check_names_each_problem_and_its_cure(world):
    nl, de = world.union("NL", "DE", start=False)
    (nl.folder / "keys" / "signing.key").chmod(0o644)
    for anchor in (nl.folder / "trust").iterdir():
        anchor.unlink()
    nl.sql(f"ALTER DATABASE {nl.conninfo.rpartition('=')[2]} SET synchronous_commit = off")
    out = nl.vrx("check", status=1).out
    for words in "mode 644", "chmod 600", "0 trust anchors", "synchronous_commit off", "peer DE:":
        assert words in out
    de.configure("[api]\nlisen = 1")
    assert f"line {de.config.read_text().count(chr(10))}" in de.vrx("check", status=1).out
    (nl.folder / "keys" / "tls.crt").write_bytes(
        ssl.PEM_cert_to_DER_cert((nl.folder / "keys" / "tls.crt").read_text())
    )
    assert "TLS cannot use this as PEM" in nl.vrx("check", status=1).out
    edit(nl, nl.conninfo, world.postgres.new_database())
    assert "Run vrx migrate" in nl.vrx("check", status=1).out


@pytest.mark.parametrize("days, warned", [(59, 1), (62, 0)])
def test_an_expiry_is_warned_of_60_days_ahead(days, warned, world, tmp_path):
    files = pki.Identity("NL", "soon", expires=pki.days(days)).save(tmp_path / "soon")
    nl = world.gateway("NL", init=("--signing-cert", files[0], "--signing-key", files[1]))
    de = world.gateway("DE")
    de.admit(nl)
    for gateway in nl, de:
        until(lambda: gateway.get("/v1/peers")["items"] or gateway is nl)
        gateway.reload()
        assert metrics(gateway)["vrx_certificates_expiring"] == warned
        assert bool(gateway.logged("certificate-expiring")) == warned
    assert ("our signing" in nl.vrx("check").out) == warned


def test_sighup_takes_new_files_or_keeps_the_old(world):
    nl, card = world.gateway("NL"), cards.part1()
    revocations = pki.root("NL").revocation_list(pki.signer("NL")).public_bytes(pki.PEM)
    (nl.folder / "trust" / "NL.crl").write_bytes(revocations)
    (nl.folder / "holidays").write_text("NL 13-45\n")
    nl.configure("[gateway]\nholidays = holidays")
    assert "holidays: line 1" in nl.reload("reload-failed")["reason"]
    assert (verdict(nl, card), metrics(nl)["vrx_reload_failed"]) == ("authentic", 1)
    (nl.folder / "holidays").write_text("NL 04-27\n")
    nl.reload()
    assert (verdict(nl, card), metrics(nl)["vrx_reload_failed"]) == ("revoked", 0)


def test_keys_change_with_no_message_lost(world):
    """By the steps of docs/operations.md, with a message queued under the old key."""
    nl, de = world.union("NL", "DE")
    early, queued = (de.open_case(nl.register(part2_issued=False)[1]) for _ in range(2))
    de.await_case(de.act(early, "withdraw"), state="notified")
    de.vrx("keygen", de.folder / "next")
    announcement = "[exchange]\nnext_tls_cert = next/tls.crt\nnext_signing_cert = next/signing.crt"
    de.configure(announcement)
    nl.admit(de)
    assert de.vrx("check").returncode == 0
    nl.stop()
    de.act(queued, "withdraw")

    edit(de, announcement, "[exchange]\nold_signing_cert = ./keys/signing.crt")
    edit(de, "= keys/", "= next/")
    de.reload()
    nl.admit(de)
    nl.start()
    de.await_case(queued, state="notified")
    assert "peer DE answers" in nl.vrx("check").out
    for case, keys in (early, "keys"), (queued, "next"):
        (entry,) = nl.items("/v1/exchanges", case=case["id"], type="withdrawal-notice")
        xml = nl.get(f"/v1/exchanges/{entry['id']}/message")
        assert Message(xml, (de.folder / keys / "signing.crt").read_bytes())["vin"] == case["vin"]
    for gateway in nl, de:
        until(lambda: gateway.sql("TABLE unsealed") == [])
        gateway.vrx("log", "verify")
        gateway.vrx("log", "export", early["id"], "-o", gateway.folder / "evidence")
        assert len(list((gateway.folder / "evidence").glob("**/*.xml"))) >= 2


def test_a_removed_peer_is_shut_out_on_open_and_resumed_connections(world):
    nl = world.gateway("NL")
    de = world.standin("DE", nl)
    held = de.connect()
    assert de.post(de.message("ping"), held).status == 200
    context, session = held._context, held.sock.session
    nl.vrx("peer", "remove", "DE")
    until(lambda: de.post(de.message("ping"), held).status == 401, 5)

    resumed = de.connect()
    plain = resumed._create_connection(("127.0.0.1", nl.peer_port))
    resumed.sock = context.wrap_socket(plain, session=session)
    assert resumed.sock.session_reused
    de.post(de.message("ping"), resumed).refused(401, "peer-unknown")


def test_a_revoked_token_is_shut_out_on_an_open_connection(world):
    nl = world.gateway("NL")
    held = nl.connect("127.0.0.1", nl.api_port)

    def status():
        held.request("GET", "/v1/gateway", None, {"Authorization": "Bearer " + nl.tokens["clerk"]})
        response = held.getresponse()
        return response.read() and response.status

    assert status() == 200
    nl.vrx("user", "renew", "clerk")
    until(lambda: status() == 401, 5)


def test_sigterm_lets_a_request_finish(world):
    de = world.gateway("DE")
    nl, go_on = world.standin("NL", de), threading.Event()
    nl.answer = lambda message: go_on.wait(30) and nl.acknowledge(message)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        asking = pool.submit(de.call, "POST", "/v1/inquiries", {"vin": "V", "purpose": "test"})
        until(lambda: nl.received)
        de.process.send_signal(signal.SIGTERM)
        until(lambda: de.logged("stopping"))
        go_on.set()
        assert asking.result()["answers"][0]["result"] == "not-found"
    assert de.process.wait(30) == 0


def test_metrics_show_queues_and_requests_and_nothing_typed(world):
    nl, de = world.union("NL", "DE")
    case = de.open_case(nl.register(part2_issued=False)[1])
    nl.stop()
    de.act(case, "withdraw")
    assert de.request("GET", "/v1/Secretname").headers["X-Request-Id"] in json.dumps(
        de.logged("request")
    )
    found = metrics(de)
    assert found['vrx_messages_queued{peer="NL"}'] == found["vrx_database_up"] == 1
    assert found['vrx_queue_age_seconds{peer="NL"}'] > 0
    assert found['vrx_requests_total{port="api",route="/v1/cases",status="2xx"}'] == 1
    assert found['vrx_requests_total{port="api",route="other",status="4xx"}'] == 1
    assert not any(word in str(found) for word in ("Secretname", case["id"], case["vin"]))

    alerts = ROOT / "deploy" / "prometheus" / "alerts.yml"
    subprocess.run(["promtool", "check", "rules", alerts], check=True)
    served = de.call("GET", "/metrics", role=None).decode()
    assert all(f"TYPE {name} " in served for name in re.findall(r"vrx_\w+", alerts.read_text()))
