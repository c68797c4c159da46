"""Queues, retries, several processes, and a database that goes away."""

import contextlib
import datetime
import socket
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import psycopg2
import pytest
from support import at_once, cards, until
from support.postgres import Postgres
from support.standin import notice_body


def paper_case(gateway, state):
    return gateway.call("POST", "/v1/cases", {"from": state, "fields": {"E": cards.new_vin()}})


def statuses(gateway, case):
    entries = gateway.items("/v1/exchanges", case=case["id"])
    return [entry["status"] for entry in entries if entry["type"] != "status-request"]


def test_a_hung_peer_delays_no_other(world):
    de = world.gateway("DE")
    nl, fr = world.standin("NL", de), world.standin("FR", de)
    stuck, free = [paper_case(de, "NL") for _ in range(20)], paper_case(de, "FR")
    release = threading.Event()
    nl.answer = lambda message: release.wait(60) and nl.acknowledge(message)
    for case in *stuck, free:
        de.act(case, "reject", reasons="test")
    until(lambda: statuses(de, free) == ["delivered"])
    assert len(fr.received) == 2 and statuses(de, stuck[0]) == ["queued"]

    answers = de.call("POST", "/v1/inquiries", {"vin": "V", "purpose": "p"})["answers"]
    assert [(a["state"], a["result"]) for a in answers] == [
        ("FR", "not-found"),
        ("NL", "unavailable"),
    ]
    release.set()
    until(lambda: de.items("/v1/exchanges", status="queued") == [])


def test_a_refusal_for_good_is_parked_and_holds_back_its_case_alone(nl, de):
    nl.vrx("peer", "set", "DE", "--may-send", "status-request,rejection-notice")
    case, other = paper_case(de, "NL"), paper_case(de, "NL")
    de.act(case, "request-confirmation", reason="lost")
    for each in case, other:
        de.act(each, "reject", reasons="test")
    until(
        lambda: statuses(de, other) == ["delivered"] and statuses(de, case) == ["parked", "queued"]
    )
    (parked,) = de.items("/v1/exchanges", status="parked")
    assert "may not send" in parked["detail"] and "message-parked" in de.events(case)
    assert [e["failure"] for e in nl.items("/v1/exchanges", status="refused")] == ["not-permitted"]

    nl.vrx("peer", "set", "DE", "--may-send", "all")
    de.call("POST", f"/v1/exchanges/{parked['id']}/resend", role="admin")
    nl.await_case(case, state="rejected", confirmation="pending")
    de.request("POST", f"/v1/exchanges/{parked['id']}/resend", role="admin").refused(409)


def test_a_retry_with_the_same_key_gets_the_first_result(world, nl, de):
    twin = world.twin(de)
    vin, card = nl.register(part2_issued=False)

    def post(gateway, path, body, key):
        return lambda: gateway.request("POST", path, body, headers={"Idempotency-Key": key})

    body = {"card": cards.to_json(card)}
    answers = at_once(*(post(g, "/v1/cases", body, vin) for g in [de, twin] * 3))
    assert {(a.status, a.body) for a in answers} == {(201, answers[0].body)}
    assert len(de.items("/v1/cases", vin=vin)) == 1
    post(de, "/v1/cases", {**body, "part2": "missing"}, vin)().refused(422, "key-reused")

    path = f"/v1/cases/{answers[0].json['id']}/withdraw"
    answers = at_once(*(post(g, path, {}, "w" + vin) for g in [de, twin] * 3))
    de.await_case(answers[0].json, state="notified")
    answers.append(post(de, path, {}, "w" + vin)())
    assert {(a.status, a.json["state"]) for a in answers} == {(200, "withdrawn")}

    update = post(nl, f"/v1/vehicles/{vin}/updates", {"fields": {"C.8": "a"}}, vin)
    assert {a.status for a in at_once(update, update, update)} == {200}
    assert len(nl.get(f"/v1/vehicles/{vin}")["updates"]) == 1


def test_two_clerks_cannot_both_win(world, nl, de):
    twin = world.twin(de)
    for _ in range(10):
        case = de.open_case(nl.register(part2_issued=False)[1])
        answers = at_once(
            lambda: de.attempt(case, "withdraw"), lambda: twin.attempt(case, "reject", reasons="r")
        )
        assert sorted(answer.status for answer in answers) == [200, 409]
        assert len(statuses(de, case)) == 1


def test_two_states_cannot_both_mark_one_vehicle(world):
    nl = world.gateway("NL")
    peers = [world.standin(state, nl) for state in ("DE", "FR")]
    for _ in range(5):
        vin, _ = nl.register(part2_issued=False)
        at_once(
            *(
                lambda p=p: p.send("withdrawal-notice", notice_body(vin), uuid.uuid4())
                for p in peers
            )
        )
        assert sorted(case["holds"] for case in nl.items("/v1/cases", vin=vin)) == [
            [],
            ["claimed-twice"],
        ]


def test_an_event_that_commits_late_is_not_skipped(de):
    insert = "INSERT INTO events (body) VALUES (jsonb_build_object('type', %s))"
    with contextlib.closing(psycopg2.connect(de.conninfo)) as slow:
        slow.cursor().execute(insert, ["slow"])
        de.sql(insert, "quick")
        last = de.items("/v1/events")[-1]
        assert last["type"] == "quick"
        threading.Timer(0.5, slow.commit).start()
        assert [e["type"] for e in de.get("/v1/events", after=last["id"], wait=20)["items"]] == [
            "slow"
        ]


def test_503_while_the_database_is_away_then_on_to_the_standby(world):
    primary = Postgres()
    world.callback(primary.remove)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        name = primary.new_database().split("=")[-1]
        standby = Postgres(primary)
        world.callback(standby.remove)
        primary.wait_for_standby()
        ports = f"{silent.getsockname()[1]},{primary.port},{standby.port}"
        conninfo = f"host=127.0.0.1,localhost,127.0.0.1 port={ports} user=vrx dbname={name}"
        nl = world.gateway("NL", conninfo=primary.conninfo(name), start=False)
        de = world.standin("DE", nl)
        nl.config.write_text(nl.config.read_text().replace(nl.conninfo, conninfo))
        vin, card = nl.start().register()

        primary.kill()
        notice = de.message("withdrawal-notice", notice_body(vin), uuid.uuid4())
        de.post(notice).refused(503)
        for path in "/readyz", f"/v1/vehicles/{vin}":
            assert nl.request("GET", path).refused(503, "database-unavailable")
        assert (
            nl.call("POST", "/v1/cards/decode", {"card": cards.to_json(card)})["verdict"]
            == "authentic"
        )

        standby.promote()
        until(nl.is_ready)
        assert de.post(notice).status == 200 and nl.get(f"/v1/vehicles/{vin}")["signals"] == [
            "exported"
        ]


def test_no_receipt_when_the_wait_for_the_standby_is_cut_short(world):
    server = Postgres()
    world.callback(server.remove)
    nl = world.gateway("NL", conninfo=server.new_database())
    de = world.standin("DE", nl)
    server.wait_for_standby()
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(de.post, de.message("ping"))
        cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        until(lambda: nl.sql(cancel) is None or answer.done())
        answer.result().refused(503)
    nl.kill()


def test_heartbeats_record_availability_and_skew(world):
    de = world.gateway("DE", "[exchange]\nheartbeat_seconds = 1")
    nl = world.standin("NL", de)
    nl.answer = lambda m: nl.acknowledge(
        m, sent_at=datetime.datetime.utcnow() + datetime.timedelta(minutes=5)
    )

    def heartbeat():
        return de.items("/v1/peers")[0]["heartbeat"] or {}

    until(lambda: (heartbeat().get("clock_skew_ms") or 0) == pytest.approx(300000, abs=10000))
    nl.answer = lambda message: (503, b"")
    until(lambda: heartbeat()["available"] is False)


def test_rates_are_limited_for_each_token_and_peer(world):
    nl = world.gateway("NL", "[api]\nrate = 2\n[exchange]\nrate = 2")
    de, fr = world.standin("DE", nl), world.standin("FR", nl)
    limited = until(
        lambda: (a := nl.request("GET", "/v1/gateway", role="clerk")).status != 200 and a
    )
    assert limited.refused(429) and limited.headers["Retry-After"] == "1"
    assert nl.request("GET", "/v1/gateway", role="analyst").status == 200
    until(lambda: (a := de.post(de.message("ping"))).status != 200 and a).refused(429)
    fr.send("ping")
