"""Converting and verifying cards, in the library and as a service."""

import json
import ssl
import subprocess
import urllib.request

from support import cards, pki, until
from support.postgres import free_port
from tools import UNLIMITED, http, latency, load, output, program, row

NGINX = """daemon off; worker_processes 1; pid {folder}/nginx.pid; events {{}}
http {{ access_log off; keepalive_requests 10000000; client_body_temp_path {folder};
    proxy_temp_path {folder}; fastcgi_temp_path {folder}; uwsgi_temp_path {folder};
    scgi_temp_path {folder};
    server {{ listen 127.0.0.1:{port} ssl; ssl_protocols TLSv1.3;
        ssl_certificate {tls[0]}; ssl_certificate_key {tls[1]};
        location / {{ return 200 '{answer}'; }} }} }}"""


def signed_cards(count):
    return [
        json.dumps({"card": cards.to_json(cards.part1(cards.new_vin()))}).encode()
        for _ in range(count)
    ]


def two_rsa_checks():
    """In microseconds."""
    lines = output("openssl", "speed", "-mr", "-seconds", "1", "rsa2048").splitlines()
    return 2e6 / float(next(line for line in lines if line.startswith("+F2")).split(":")[4])


def library(world):
    anchor = world.folder / "anchor.pem"
    anchor.write_bytes(pki.root("NL").pem)
    took = program("bench_codecs", signed_cards(1000), anchor)
    row("Decode A and B", took["decode"], took["walk"], "µs", at_most=3)
    row("Card to XML", took["to_xml"], took["parse_xml"], "µs", at_most=0.5)
    row("Verify a card", took["verify"], two_rsa_checks(), "µs", at_most=1.5)


def service(world):
    nl = world.gateway("NL", UNLIMITED)
    requests = [http("/v1/cards/decode", card, nl.tokens["clerk"]) for card in signed_cards(2000)]
    assert nl.call("POST", "/v1/cards/decode", signed_cards(1)[0])["verdict"] == "authentic"
    found = load(requests, nl.api_port, 40000, watch=[nl.process])
    row("Decode route, CPU", found["cpu"][0], two_rsa_checks(), "µs", 4, note=latency(found))


def over_tls(world):
    tls = pki.Identity("NL", "api").save(world.folder / "api")
    nl = world.gateway(
        "NL", f"{UNLIMITED}[api]\ntls_cert = {tls[0]}\ntls_key = {tls[1]}", start=False
    )
    nl.start(wait=False)
    # A corpus cannot hold zero bytes, so the file goes as hexadecimal.
    files = [cards.file_a(cards.new_vin()).hex().encode() for _ in range(2000)]
    requests = [http("/v1/cards/decode", file, nl.tokens["clerk"]) for file in files]

    def ask(port):
        request = urllib.request.Request(f"https://127.0.0.1:{port}/v1/cards/decode", files[0])
        request.add_header("Authorization", "Bearer " + nl.tokens["clerk"])
        try:
            return urllib.request.urlopen(request, context=ssl._create_unverified_context()).read()
        except OSError:
            return None

    answer, port, config = until(lambda: ask(nl.api_port)), free_port(), world.folder / "nginx.conf"
    config.write_text(
        NGINX.format(folder=world.folder, port=port, tls=tls, answer="x" * len(answer))
    )
    with subprocess.Popen(["/usr/sbin/nginx", "-e", "stderr", "-c", config]) as nginx:
        try:
            until(lambda: ask(port))
            theirs = load(requests, port, 300000, "tls", watch=[nginx])
        finally:
            nginx.terminate()
    ours = load(requests, nl.api_port, 150000, "tls", watch=[nl.process])
    note = f"{latency(ours)}; CPU {ours['cpu'][0]:.1f} µs against {theirs['cpu'][0]:.1f} µs"
    row("Decode route over TLS", ours["rate"], theirs["rate"], "a second", None, 0.4, note)
