"""The cap on connections, and the deadline that frees them. This one waits out the 30 seconds."""

import socket

import pytest


def test_slow_clients_cannot_hold_the_port(world):
    gateway = world.gateway("NL", "[api]\nconnections = 2")
    silent, dripping = (socket.create_connection(("127.0.0.1", gateway.api_port)) for _ in range(2))
    with pytest.raises(TimeoutError):
        gateway.request("GET", "/healthz", timeout=2)

    dripping.sendall(b"GET /healthz HTTP/1.1\r\nX: ")
    dripping.settimeout(1)
    for _ in range(90):
        try:
            answer = dripping.recv(4096)
            break
        except TimeoutError:
            dripping.sendall(b"x")
    assert answer.startswith(b"HTTP/1.1 408") and b"30 seconds" in answer
    assert silent.recv(4096).startswith(b"HTTP/1.1 408")
    assert gateway.request("GET", "/healthz").status == 200
