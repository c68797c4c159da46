"""A real PostgreSQL on a loopback port."""

import contextlib
import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg2

from . import until

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent
OWNER = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
RESERVED = []


def free_port():
    """A port that stays ours: it is bound, yet a server with SO_REUSEADDR can take it."""
    holder = socket.socket()
    holder.bind(("127.0.0.1", 0))
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    RESERVED.append(holder)
    return holder.getsockname()[1]


def query(conninfo, sql, *values):
    with contextlib.closing(psycopg2.connect(conninfo)) as connection:
        connection.autocommit = True
        cursor = connection.cursor()
        cursor.execute(sql, values or None)
        return cursor.fetchall() if cursor.description else None


class Postgres:
    """With `primary`, it is a streaming standby of that server."""

    def __init__(self, primary=None, settings=""):
        self.folder = Path(tempfile.mkdtemp(prefix="vrx-pg-"))
        self.data, self.port, self.process = self.folder / "data", free_port(), None
        self.names = itertools.count()
        if OWNER:
            shutil.chown(self.folder, "postgres", "postgres")
        if primary:
            self.run(
                "pg_basebackup", "-d", primary.conninfo(), "-D", self.data, "-R", "-cfast", "-N"
            )
        else:
            self.run("initdb", "-D", self.data, "-Uvrx", "-Atrust", "-EUTF8", "--locale=C", "-N")
        with open(self.data / "postgresql.conf", "a") as file:
            file.write(f"port = {self.port}\nlisten_addresses = '127.0.0.1'\n")
            file.write(f"unix_socket_directories = ''\nmax_connections = 200\n{settings}\n")
        self.start()

    def run(self, program, *args):
        command = [PROGRAMS / program, *map(str, args)]
        done = subprocess.run(command, capture_output=True, text=True, cwd="/", **OWNER)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def conninfo(self, name="postgres"):
        return f"host=127.0.0.1 port={self.port} user=vrx dbname={name}"

    def answers(self):
        """Starts it if need be: after a kill, a start fails until the old processes are gone."""
        if self.process is None or self.process.poll() is not None:
            with open(self.folder / "log", "a") as log:
                command = [PROGRAMS / "postgres", "-D", self.data]
                self.process = subprocess.Popen(command, stderr=log, cwd="/", **OWNER)
        try:
            return query(self.conninfo(), "SELECT 1")
        except psycopg2.OperationalError:
            return False

    def start(self):
        until(self.answers, 120)

    def stop(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
        self.process.wait(120)

    def kill(self):
        """SIGKILL for the server and each of its processes."""
        pid = self.process.pid
        self.process.send_signal(signal.SIGSTOP)
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            os.kill(int(child), signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def wait_for_standby(self):
        """From now on each commit waits for a synchronous standby."""
        query(self.conninfo(), "ALTER SYSTEM SET synchronous_standby_names = '*'")
        query(self.conninfo(), "SELECT pg_reload_conf()")
        until(lambda: query(self.conninfo(), "SHOW synchronous_standby_names") == [("*",)])

    def promote(self):
        assert query(self.conninfo(), "SELECT pg_promote()") == [(True,)]

    def new_database(self):
        name = f"db{next(self.names)}"
        query(self.conninfo(), f"CREATE DATABASE {name}")
        return self.conninfo(name)

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)
