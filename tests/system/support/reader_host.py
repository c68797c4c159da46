"""Runs in namespaces of its own: a real pcscd, whose virtual reader listens on every address.

Takes a chip from the test through standard input, and gives back what `vrx read` made of it.
"""

import pickle
import socket
import subprocess
import sys
import threading
import time

ATR = bytes.fromhex("3B80800101")


def serve(connection, ask, inserted):
    """vpcd's protocol: each message has its length in two bytes, and one byte is a control."""
    with connection, connection.makefile("rb") as stream:
        polls = 0
        while header := stream.read(2):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            message = stream.read(int.from_bytes(header, "big"))
            if len(message) > 1:
                answer = ask(message)
                if answer is None:
                    connection.shutdown(socket.SHUT_RDWR)
                    return
            elif message == b"\4":
                answer, polls = ATR, polls + 1
                if polls > 2:
                    inserted.set()
            else:
                continue
            connection.sendall(len(answer).to_bytes(2, "big") + answer)


def tell(*message):
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.flush()


def ask(command):
    tell("apdu", command)
    return pickle.load(sys.stdin.buffer)


def insert():
    for _ in range(500):
        try:
            connection = socket.create_connection(("127.0.0.1", 35963))
            break
        except OSError:
            time.sleep(0.02)
    inserted = threading.Event()
    threading.Thread(target=serve, args=[connection, ask, inserted], daemon=True).start()
    assert inserted.wait(20)


def main(situation, configuration, *command):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    subprocess.run("mount -t tmpfs none /run && mkdir /run/pcscd", shell=True, check=True)
    daemon = None
    if situation != "no service":
        options = ["--foreground", "--config", configuration]
        daemon = subprocess.Popen(["pcscd", *options], stdout=subprocess.DEVNULL)
        time.sleep(0 if situation == "card" else 1)
    if situation == "card":
        insert()
    done = subprocess.run(
        command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=60
    )
    if daemon:
        daemon.kill()
    tell("done", done.returncode, done.stdout + done.stderr)


main(*sys.argv[1:])
