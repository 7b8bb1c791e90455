"""Throwaway servers on loopback.

`python -m tests.servers COMMAND...` runs a command with TEST_DATABASE_URL set to a new PostgreSQL.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from email import message_from_bytes, policy
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller


def lacking(what):
    """A skip on a bare machine, and a failure in CI."""
    if os.environ.get("GASWORKS_REQUIRE_SERVERS"):
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Redis:
    """Keeps nothing on disk, so stopping it loses its queue."""

    def __init__(self):
        self._program = shutil.which("redis-server") or lacking("redis-server on the PATH")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self._process = subprocess.Popen(
            [self._program, *options], stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir()
        )
        wait_until(lambda: is_listening(self.port), "Redis")

    def kill(self):
        self._process.kill()
        self._process.wait()


class PostOffice:
    """An SMTP server that refuses what it is told to."""

    def __init__(self):
        self.received = []
        self.refusals = {}
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"

    def open(self):
        self._server = Controller(self, "127.0.0.1", self.port, server_hostname="localhost")
        self._server.start()

    def close(self):
        self._server.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def recipients(self):
        return sorted(each["To"] for each in self.received)


class Postgres:
    def __init__(self, *, durable=False):
        found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))]
        initdb = next(filter(None, reversed(found)), None) or lacking("PostgreSQL's initdb")
        self._programs = Path(initdb).resolve().parent
        self._durable = durable
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        self.port = free_port()
        self.url = f"postgresql://gasworks@127.0.0.1:{self.port}/postgres"

    def __enter__(self):
        self._folder = tempfile.mkdtemp(prefix="gasworks-postgres-")
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=gasworks", "--auth=trust", "--encoding=UTF8", "--no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self._folder)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self._folder} -c jit=off" + " -F" * (
            not self._durable
        )
        self._run("pg_ctl", "start", "--wait", "--log=log", f"--options={options}")

    def kill(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def _run(self, program, *arguments):
        subprocess.run(
            [self._programs / program, *arguments, "--pgdata=data"],
            cwd=self._folder,
            user=self._user,
            stdout=subprocess.DEVNULL,
            check=True,
        )


if __name__ == "__main__":
    with Postgres() as postgres:
        environment = {**os.environ, "TEST_DATABASE_URL": postgres.url}
        sys.exit(subprocess.call(sys.argv[1:], env=environment))
