"""A state that keeps no copy of its register in vrx: look-ups, and events posted to it."""

import hmac
import json
import ssl
import threading

import jsonschema
import pytest
from support import at_once, cards, live, openapi, pki, until

VIN = "XXXEXAMPLE0000001"
WAITS = ["register-unavailable"]


def vehicle(vin=VIN, **changes):
    fields = {"E": vin, "A": "P-" + vin[-7:], "document-number": "D" + vin[-9:]}
    return {"id": vin, "fields": fields, "signals": [], "part2_issued": False, **changes}


def pair(world, settings):
    nl, de = world.gateway("NL", settings), world.gateway("DE")
    nl.admit(de)
    de.admit(nl)
    return nl, de


def new_mock(world, **options):
    mock = live.Mock(**options)
    world.callback(mock.close)
    return mock


@pytest.fixture(scope="module")
def adapted(shared_world, tmp_path_factory):
    adapter = live.Adapter(tmp_path_factory.mktemp("adapter")).start()
    shared_world.callback(adapter.stop)
    return adapter, *pair(shared_world, adapter.settings)


@pytest.fixture(scope="module")
def mocked(shared_world, tmp_path_factory):
    mock = new_mock(shared_world)
    return mock, *pair(shared_world, live.settings(tmp_path_factory.mktemp("mock"), mock.url))


def withdraw(de, case):
    if de.case(case)["holds"]:
        de.act(case, "override", reason="seen")
    de.act(case, "withdraw")
    return de.await_case(case, state="notified")


def metric(gateway, name):
    lines = gateway.get("/metrics").decode().splitlines()
    return next(float(line.split()[-1]) for line in lines if line.startswith(name + " "))


def described(call):
    return openapi.expanded(openapi.DOCUMENT["webhooks"][call]["post"])


def conforms(value, part):
    jsonschema.Draft202012Validator(part["content"]["application/json"]["schema"]).validate(value)


def test_inquiries_reach_the_adapter_in_any_spelling(adapted):
    adapter, nl, de = adapted
    vin = cards.new_vin()
    adapter.put("v'1", vin, "--signal", "stolen", "--holder", "Private")
    for question in {"vin": vin.lower()}, {"plate": f"p {vin[-7:]}"}, {"document": "0D" + vin[-9:]}:
        answer = de.inquire(**question)
        assert (answer["result"], answer["vehicles"][0]["signals"]) == ("found", ["stolen"])
        assert b"Private" not in nl.get(f"/v1/exchanges/{answer['exchange']}/answer")
    assert de.inquire(plate="' OR 1=1 --")["result"] == "not-found"
    out = nl.vrx("check").out
    assert "the register answers" in out and "the register takes events" in out


def test_a_case_from_confirmation_to_the_cleared_mark(adapted):
    adapter, nl, de = adapted
    vin = cards.new_vin()
    adapter.put("whole", vin, "--part2-issued", "yes")
    case = de.open_case(cards.part1(vin))
    de.act(case, "request-confirmation", reason="lost")
    assert nl.await_case(case, confirmation="pending", vehicle="whole")["holds"] == []
    adapter.put("whole", vin, "--part2-issued", "yes", "--signal", "suspended")
    assert [c["holds"] for c in nl.items("/v1/cases", vin=vin)] == [["suspended"]]
    adapter.put("whole", vin, "--part2-issued", "yes")
    nl.act(case, "confirm", holds=[])
    de.await_case(case, confirmation="granted")
    withdraw(de, case)
    assert nl.case(case)["holds"] == []
    until(lambda: adapter.sql("SELECT exported_to FROM vehicles WHERE id = 'whole'") == [("DE",)])

    adapter.put("whole", vin)
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == ["exported"]
    marked = nl.get("/v1/vehicles/whole")
    assert (marked["exported"]["case"], marked["fields"]) == (case["id"], {})
    nl.call("POST", "/v1/vehicles/whole/clear-export", {"reason": "it came back"})
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == []
    nl.request("GET", "/v1/vehicles/whole").refused(404)
    assert not nl.sql("SELECT id FROM vehicles")


def test_a_clerk_matches_a_vehicle_that_has_only_the_plate(adapted):
    adapter, nl, de = adapted
    vin = cards.new_vin()
    adapter.put("mistyped", "YY" + vin[2:])
    adapter.put("unrelated", cards.new_vin())
    case = de.open_case(cards.part1(vin), cards.part2(vin))
    withdraw(de, case)
    assert nl.case(case)["holds"] == ["vehicle-not-found"]
    nl.attempt(case, "match", vehicle="unrelated").refused(400)
    adapter.stop()
    nl.attempt(case, "match", vehicle="mistyped").refused(503, "register-unavailable")
    adapter.start()
    assert nl.act(case, "match", vehicle="mistyped")["holds"] == []
    assert nl.get("/v1/vehicles/mistyped")["exported"]["to"] == "DE"


UNUSABLE = {
    "error": (500, {"vehicles": []}),
    "not-found": (404, {"vehicles": []}),
    "redirect": (307, {"vehicles": []}),
    "sign-in": (200, b"<html>Sign in</html>"),
    "nothing": (200, b""),
    "no-member": (200, {}),
    "error-beside": (200, {"vehicles": [], "error": "the database is down"}),
    "null": (200, {"vehicles": None}),
    "oversized": (200, b'{"vehicles": []}' + b" " * (5 << 20)),
    "no-vehicle": (200, {"vehicles": [None]}),
    "no-id": (200, {"vehicles": [vehicle(id=None)]}),
    "same-id": (200, {"vehicles": [vehicle(), vehicle()]}),
    "no-fields": (200, {"vehicles": [vehicle(fields=None)]}),
    "no-signals": (200, {"vehicles": [vehicle(signals=None)]}),
    "signal-as-text": (200, {"vehicles": [vehicle(signals="stolen")]}),
    "part2-as-text": (200, {"vehicles": [vehicle(part2_issued="yes")]}),
    "another-vehicle": (200, {"vehicles": [vehicle("XXXEXAMPLE0000002")]}),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_only_an_empty_list_is_not_found(name, mocked):
    mock, _, de = mocked
    mock.says(*UNUSABLE[name])
    assert de.inquire(vin=VIN)["result"] == "unavailable"
    mock.has()
    assert de.inquire(vin=VIN)["result"] == "not-found"


def test_an_unknown_signal_is_named_to_the_operator(mocked):
    mock, nl, de = mocked
    for signal in "seized", "Seized from Private":
        mock.has(vehicle(signals=[signal]))
        assert de.inquire(vin=VIN)["result"] == "unavailable"
    mock.has()
    until(lambda: "does not know: seized" in nl.vrx("check").out)
    log = nl.log.read_text()
    assert "does not know: seized" in log
    assert not any(text in log for text in ("Private", VIN, live.TOKEN))


def test_dirt_and_crowds_lose_no_signal(mocked):
    mock, _, de = mocked
    dirt = {"colour": "red", "B": "some day", "P.1": 1598, "D.1": "a\0\ufffe", "D.2": "x" * 9000}
    dirty = vehicle(id=7, fields={"e": VIN, "D.3": [], "A": None, **dirt}, signals=["stolen"])
    mock.has(vehicle("XXXEXAMPLE0000002"), *(vehicle(id=f"twin {n}") for n in range(60)), dirty)
    found = de.inquire(vin=f" {VIN.lower()}")["vehicles"]
    assert len(found) == 50 and {v["fields"]["E"] for v in found} == {VIN}
    assert (found[0]["signals"], found[0]["fields"]["P.1"]) == (["stolen"], "1598")
    headers, body, _ = mock.calls[-1]
    assert (headers["Authorization"], json.loads(body)) == (f"Bearer {live.TOKEN}", {"vin": VIN})
    conforms(json.loads(body), described("lookup")["requestBody"])
    conforms({"vehicles": [vehicle()]}, described("lookup")["responses"]["200"])


def test_a_register_that_hangs_holds_up_nothing_and_nothing_is_confirmed(mocked):
    mock, nl, de = mocked
    vin, release = cards.new_vin(), threading.Event()
    mock.has(vehicle(vin, part2_issued=True))
    case = de.open_case(cards.part1(vin))
    de.act(case, "request-confirmation", reason="lost")
    nl.await_case(case, confirmation="pending", holds=[])

    mock.answer = lambda q: (q["vin"] != vin or release.wait()) and (200, {"vehicles": []})
    try:
        listed, asked, other = at_once(
            lambda: nl.items("/v1/cases", vin=vin),
            lambda: de.inquire(vin=vin),
            lambda: de.inquire(vin=VIN),
        )
    finally:
        release.set()
    assert listed[0]["holds"] == WAITS and "confirm" not in listed[0]["actions"]
    assert (asked["result"], other["result"]) == ("unavailable", "not-found")

    mock.says(503, {})
    assert nl.case(case)["holds"] == WAITS
    nl.attempt(case, "confirm").refused(409, "register-unavailable")
    mock.has(vehicle(vin, part2_issued=True))
    assert nl.act(case, "confirm")["holds"] == []


def test_notices_wait_for_the_register(mocked):
    mock, nl, de = mocked
    clean, stolen, broken = vins = [cards.new_vin() for _ in range(3)]
    mock.says(503, {})
    cases = [de.open_case(cards.part1(vin), cards.part2(vin)) for vin in (*vins, clean)]
    for case in cases:
        withdraw(de, case)
        assert (nl.case(case)["holds"], nl.events(case)) == (WAITS, ["certificate-withdrawn"])
    nl.attempt(cases[0], "review", reason="no patience").refused(409)
    nl.attempt(cases[0], "match", vehicle=clean).refused(409, "register-unavailable")
    assert metric(nl, "vrx_notices_waiting") == 4
    nl.kill()

    known = {clean: vehicle(clean), stolen: vehicle(stolen, signals=["stolen"]), broken: {}}
    mock.answer = lambda question: (200, {"vehicles": [known[question["vin"]]]})
    nl.start()
    nl.await_case(cases[0], holds=[], vehicle=clean)
    nl.await_case(cases[1], holds=["stolen"], vehicle=stolen)
    nl.await_case(cases[3], holds=["claimed-twice"], vehicle=None)
    assert nl.events(cases[0])[1:] == ["vehicle-exported"]
    assert nl.events(cases[1])[1:] == ["vehicle-exported", "review-needed"]
    assert nl.case(cases[2])["holds"] == WAITS
    mock.has()
    nl.await_case(cases[2], holds=["vehicle-not-found"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_token_as_windows_saves_it(world, encoding):
    mock = new_mock(world)
    nl = world.gateway("NL", live.settings(world.folder, mock.url), start=False)
    (world.folder / "token").write_bytes(f"{live.TOKEN}\r\n".encode(encoding))
    assert "the register answers" in nl.start().vrx("check").out
    assert mock.calls[0][0]["Authorization"] == f"Bearer {live.TOKEN}"


def test_a_mark_counts_after_going_back_to_a_copy(world):
    mock, vin = new_mock(world), cards.new_vin()
    mock.has(vehicle(vin))
    settings = live.settings(world.folder, mock.url)
    nl, de = pair(world, settings)
    withdraw(de, de.open_paper(vehicle(vin)["fields"]))
    nl.stop()
    nl.config.write_text(nl.config.read_text().replace(settings, ""))
    nl.start().put(vehicle(vin)["fields"])
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == ["exported"]
    assert "exported" in nl.vrx("register", "export").out
    nl.call("POST", f"/v1/vehicles/{vin}/clear-export", {"reason": "it is back"})
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == []


def test_of_two_notices_at_once_one_marks_the_vehicle(mocked):
    mock, nl, de = mocked
    vin, both = cards.new_vin(), threading.Barrier(2)
    mock.says(503, {})
    cases = [de.open_paper({"E": vin}, part2="presented", part2_fields={"E": vin}) for _ in "12"]
    for case in cases:
        withdraw(de, case)
    nl.stop()

    def answer(question):
        both.wait(30)
        return 200, {"vehicles": [vehicle(vin)]}

    mock.answer = answer
    nl.start()
    until(lambda: metric(nl, "vrx_notices_waiting") == 0)
    first, second = sorted(map(nl.case, cases), key=lambda case: case["vehicle"] is None)
    assert nl.get(f"/v1/vehicles/{vin}")["exported"]["case"] == first["id"]
    assert second["vehicle"] is None and "claimed-twice" in second["holds"]


def test_a_mark_made_on_the_copy_still_counts(world, tmp_path):
    mock = new_mock(world)
    nl, de = pair(world, "")
    vin, card = nl.register(part2_issued=False)
    withdraw(de, de.open_case(card))
    nl.configure(live.settings(tmp_path, mock.url))
    assert "restart" in nl.reload("reload-failed")["reason"]
    nl.stop()
    nl.start()
    assert de.inquire(vin=vin)["result"] == "not-found"
    mock.has(vehicle(vin))
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == ["exported"]
    nl.call("POST", f"/v1/vehicles/{vin}/clear-export", {"reason": "it came back"})
    assert de.inquire(vin=vin)["vehicles"][0]["signals"] == []


def test_events_come_signed_and_in_order_over_failures_and_restarts(world, tmp_path):
    def add(count):
        rows = """SELECT '{"type": "case-opened"}' FROM generate_series(1, %s)"""
        nl.sql(f"INSERT INTO events (body) {rows}", count)

    def taken():
        pages = [json.loads(body) for _, body, status in mock.calls if status == 204]
        return [int(event["id"]) for page in pages for event in page["items"]]

    mock, nl = new_mock(world), world.gateway("NL", start=False)
    add(3)
    nl.configure(live.settings(tmp_path, mock.url, lookup=False, notify=True))
    mock.says(200, b"\n<html>Sign in</html>")
    nl.start()
    add(250)
    assert until(lambda: nl.logged("notify-failed"))[0]["reason"] == "the answer is a web page"
    assert metric(nl, "vrx_notify_events_waiting") == 250
    assert metric(nl, "vrx_notify_lag_seconds") > 0
    assert "FAILED   notify_url" in nl.vrx("check", status=1).out
    nl.stop()

    mock.says(204, b"")
    nl.start()
    world.twin(nl)
    add(250)
    until(lambda: metric(nl, "vrx_notify_events_waiting") == 0)
    assert taken() == list(range(4, 504)) and metric(nl, "vrx_notify_lag_seconds") == 0
    for headers, body, _ in mock.calls:
        stamp, mac = (part.split("=")[1] for part in headers["Vrx-Signature"].split(","))
        assert mac == hmac.digest(live.SECRET.encode(), f"{stamp}.".encode() + body, "sha256").hex()
        conforms(json.loads(body), described("notify")["requestBody"])


def test_a_client_certificate_and_a_ca(world, tmp_path):
    root, other = pki.Identity("NL", "root", ca=True), pki.Identity("NL", "other", ca=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*pki.Identity("NL", "localhost", root).save(tmp_path / "server"))
    tls.load_verify_locations(cadata=root.pem.decode())
    tls.verify_mode = ssl.CERT_REQUIRED
    certificate, key = pki.Identity("NL", "vrx", root).save(tmp_path / "client")
    mock, ca = new_mock(world, tls=tls), tmp_path / "ca.pem"
    nl = world.gateway("NL", live.settings(tmp_path, mock.url, notify=True), start=False)
    ca.write_bytes(root.pem)
    nl.configure(f"[register]\nlookup_ca = {ca}\nnotify_ca = {ca}")
    assert nl.vrx("check", status=1).out.count("FAILED") == 2
    for name in "lookup", "notify":
        nl.configure(f"{name}_cert = {certificate}\n{name}_key = {key}")
    nl.vrx("check")
    ca.write_bytes(other.pem)
    assert nl.vrx("check", status=1).out.count("FAILED") == 2 and len(mock.calls) == 2


def test_unsafe_settings_are_refused(world, tmp_path):
    """The missing holidays, which are loaded later, keep a URL from ever being called."""
    nl = world.gateway("NL", start=False)
    plain = nl.config.read_text().replace("\nholidays", "\n# holidays")
    short = live.secret_file(tmp_path / "short", "hunter2")
    for setting, error in {
        "lookup_url = http://register.invalid/": "lookup_url must be https",
        "lookup_url = http://127.0.0.1.invalid/": "lookup_url must be https",
        "lookup_url = http://192.0.2.1/": "lookup_url must be https",
        "lookup_url = https://user:hunter2@localhost/": "lookup_url must be https",
        "lookup_url = http://[::1]:1/": "no-holidays",
        "notify_url = https://localhost/": "needs notify_secret_file",
        f"notify_url = https://localhost/\nnotify_secret_file = {short}": "16 or more",
    }.items():
        nl.config.write_text(f"{plain}\n[gateway]\nholidays = no-holidays\n[register]\n{setting}\n")
        out = nl.vrx("check", status=1).out
        assert error in out and "hunter2" not in out
