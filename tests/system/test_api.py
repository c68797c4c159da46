"""The local API's tokens, roles, errors and limits."""

import http.client
import json
import socket
import ssl
import uuid

import pytest
from support import cards, pki, until
from support.gateway import ROLES, Answer

ID = uuid.UUID(int=1)
STAFF = {"admin", "registry", "clerk"}
ROUTES = [
    ("POST", "/v1/cards/decode", STAFF),
    ("POST", "/v1/cards/encode", STAFF),
    ("PUT", "/v1/vehicles/x", {"admin", "registry"}),
    ("GET", "/v1/vehicles/x", STAFF),
    ("POST", "/v1/vehicles/x/updates", {"admin", "registry"}),
    ("POST", "/v1/vehicles/x/clear-export", STAFF),
    ("PUT", "/v1/vehicles/x/national-data", {"admin", "registry"}),
    ("GET", "/v1/vehicles/x/national-data", STAFF),
    ("GET", "/v1/vehicles/x/card", {"registry"}),
    ("POST", "/v1/inquiries", STAFF),
    ("POST", "/v1/cases", STAFF),
    ("GET", "/v1/cases", STAFF),
    ("GET", f"/v1/cases/{ID}", STAFF),
    ("GET", f"/v1/cases/{ID}/parts/1", STAFF),
    ("POST", f"/v1/cases/{ID}/withdraw", STAFF),
    ("GET", "/v1/events", STAFF),
    ("GET", "/v1/exchanges", set(ROLES)),
    ("GET", f"/v1/exchanges/{ID}/message", STAFF),
    ("GET", f"/v1/exchanges/{ID}/answer", STAFF),
    ("POST", f"/v1/exchanges/{ID}/resend", {"admin"}),
    ("GET", "/v1/statistics", set(ROLES)),
    ("GET", "/v1/audit", {"admin"}),
    ("GET", "/v1/peers", set(ROLES)),
]


@pytest.fixture(scope="module")
def gateway(shared_world):
    gateway = shared_world.gateway("DE")
    shared_world.standin("NL", gateway)
    return gateway


def raw(gateway, request):
    with socket.create_connection(("127.0.0.1", gateway.api_port), 10) as connection:
        connection.sendall(request)
        response = http.client.HTTPResponse(connection)
        response.begin()
        return Answer(response)


@pytest.mark.parametrize("method, path, allowed", ROUTES)
def test_each_route_needs_a_token_and_a_role(method, path, allowed, gateway):
    missing = gateway.request(method, path, role=None)
    missing.refused(401, "token-missing")
    assert missing.headers["WWW-Authenticate"] == "Bearer"
    gateway.request(method, path, role="vrx_" + "0" * 64).refused(401, "token-unknown")
    statuses = {role: gateway.request(method, path, role=role).status for role in ROLES}
    assert {role for role in ROLES if statuses[role] != 403} == allowed
    assert max(statuses.values()) < 500


def test_a_card_goes_in_as_files_as_one_file_or_as_xml(gateway):
    card = cards.part1()
    body = {"card": cards.to_json(card)}
    whole = gateway.call("POST", "/v1/cards/decode", body)
    xml = gateway.call("POST", "/v1/cards/decode", body, headers={"Accept": "application/xml"})
    single = gateway.call("POST", "/v1/cards/decode", card["D001"])
    assert (
        whole["verdict"] == "authentic" and gateway.call("POST", "/v1/cards/decode", xml) == whole
    )
    assert (single["verdict"], single["fields"]["E"]) == ("unsigned", whole["fields"]["E"])
    assert gateway.call("POST", "/v1/cards/encode", xml)["card"] == body["card"]


@pytest.mark.parametrize(
    "path, body, words",
    [
        ("/v1/cards/decode", cards.file_a()[:-1], "D001: byte 15"),
        ("/v1/cards/decode", {"card": {"D001": "not base64!"}}, "D001"),
        ("/v1/cards/decode", {"card": {"../x": ""}}, "file identifier"),
        ("/v1/cards/decode", b"", "empty"),
        ("/v1/cards/encode", b"<!DOCTYPE a><a/>", "DOCTYPE"),
        ("/v1/cases", b'{"from": ', "line 1"),
        ("/v1/cases", [], "object"),
        ("/v1/cases", {"part2": "missing"}, "needs Part I"),
        ("/v1/cases", {"card": cards.to_json(cards.part2())}, "Part II card"),
        ("/v1/cases", {"card": cards.to_json(cards.part1()), "from": "FR"}, "is of NL"),
        ("/v1/cases", {"card": cards.to_json(cards.part1()), "part2": "presented"}, "part2_card"),
        ("/v1/cases", {"fields": {"E": "V"}}, '"from"'),
        ("/v1/cases", {"from": "NL", "fields": {"A": "P"}}, "VIN"),
        ("/v1/cases", {"from": "NL", "fields": {"E": "V", "Z": "1"}}, '"Z"'),
        ("/v1/cases", {"from": "NL", "fields": {"E": "V"}, "applicant": {"name": "\0"}}, "control"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named_and_changes_nothing(path, body, words, gateway):
    assert words in gateway.request("POST", path, body).refused(400)
    assert gateway.items("/v1/cases") == gateway.items("/v1/exchanges") == []


@pytest.mark.parametrize(
    "body, words",
    [
        ({"fields": {"A": "P"}}, "VIN"),
        ({"fields": {"E": "V", "B": "02/05/2019"}}, "day or its month first"),
        ({"fields": {"E": "V"}, "signals": ["nicked"]}, "signals"),
        ({"fields": {"E": "V"}, "signal": ["stolen"]}, '"signal"'),
        ({"fields": {"E": "V"}, "part2_issued": "no"}, "part2_issued"),
    ],
)
def test_a_bad_vehicle_is_not_stored(body, words, gateway):
    assert words in gateway.request("PUT", "/v1/vehicles/bad", body).refused(400)
    gateway.request("GET", "/v1/vehicles/bad").refused(404)


def test_a_vehicle_comes_back_as_it_was_put(gateway):
    path = "/v1/vehicles/%27%3B%20DROP%2F%C3%A9"
    body = {
        "fields": {"E": "V", "C.1.1": "O'Example\"); --"},
        "signals": ["stolen"],
        "part2_issued": False,
    }
    assert gateway.request("PUT", path, body).status == 201
    vehicle = gateway.get(path)
    assert vehicle["id"] == "'; DROP/é" and {name: vehicle[name] for name in body} == body
    assert gateway.request("PUT", path, vehicle).json == vehicle


@pytest.mark.parametrize(
    "query", ["per=NL", "peer=XX", "limit=0", "after=1", "since=soon", "case=1", "vin=%FF"]
)
def test_a_bad_filter_is_refused(query, gateway):
    gateway.request("GET", "/v1/exchanges?" + query).refused(400)


def test_unknown_routes_and_methods(gateway):
    gateway.request("GET", "/v1/nothing").refused(404)
    gateway.request("GET", "/v1/cases/not-an-id").refused(404)
    answer = gateway.request("DELETE", "/v1/vehicles/x")
    assert answer.refused(405) and answer.headers["Allow"] == "PUT, GET"
    assert gateway.request("HEAD", "/healthz", role=None).status == 200


def test_limits_are_named_at_once(gateway):
    announced = b"POST /v1/cards/decode HTTP/1.1\r\nHost: x\r\nContent-Length: 999999999\r\n\r\n"
    assert "4 MiB" in raw(gateway, announced).refused(413)
    assert "4 MiB" in gateway.request("POST", "/v1/cards/decode", bytes(9 << 20)).refused(413)
    assert "16 KiB" in gateway.request("GET", "/healthz", headers={"X": "x" * 17000}).refused(400)


@pytest.mark.parametrize(
    "headers",
    [
        b"Content-Length: 0\r\nContent-Length: 2",
        b"Content-Length : 2",
        b"Content-Length: +0",
        b"Authorization: a\r\nAuthorization: b",
    ],
)
def test_framing_that_can_be_read_two_ways(headers, gateway):
    answer = raw(gateway, b"GET /healthz HTTP/1.1\r\nHost: x\r\n" + headers + b"\r\n\r\n")
    assert answer.refused(400) and answer.headers["Connection"] == "close"


def test_a_client_that_leaves_early_does_no_harm(gateway):
    request = (
        f"GET /v1/events?wait=1 HTTP/1.1\r\nAuthorization: Bearer {gateway.tokens['clerk']}\r\n\r\n"
    )
    for cut in 0, 20, len(request):
        with socket.create_connection(("127.0.0.1", gateway.api_port)) as connection:
            connection.sendall(request[:cut].encode())
    assert gateway.get("/v1/events", wait=2)["items"] == []


def test_the_api_over_tls(world, tmp_path):
    identity = pki.Identity("DE", "api")
    certificate, key = identity.save(tmp_path / "api")
    gateway = world.gateway("DE", f"[api]\ntls_cert = {certificate}\ntls_key = {key}", start=False)
    gateway.start(wait=False)
    until(lambda: "started" in gateway.log.read_text())
    context = ssl.create_default_context(cadata=identity.pem.decode())
    context.check_hostname = False
    connection = http.client.HTTPSConnection("127.0.0.1", gateway.api_port, context=context)
    connection.request("GET", "/healthz")
    assert connection.getresponse().status == 200
    connection.close()
    connection.request("POST", "/v1/cards/decode", headers={"Content-Length": "99999999"})
    assert "4 MiB" in Answer(connection.getresponse()).refused(413)
    assert not gateway.is_ready()


@pytest.mark.parametrize(
    "old, new, status",
    [
        ('{"card"', ' {\r\n"card" ', 200),
        ("/", "\\/", 200),
        ('"eA1P', '"eA1P\\n', 200),
        ('"eA1P', '"eA1P\n', 400),
        ('"eA1P', '"eA\n\n\n\n1P', 400),
        ('"D011"', '"D001"', 400),
        ("}}", "}} x", 400),
        ("}}", ",}}", 400),
    ],
)
def test_a_posted_card_is_read_as_json_has_it(old, new, status, nl):
    text = json.dumps({"card": cards.to_json(cards.part1())})
    assert old in text
    answer = nl.request("POST", "/v1/cards/decode", text.replace(old, new).encode())
    assert (answer.status, answer.json.get("verdict", "authentic")) == (status, "authentic")
