"""A scratch installation on a PostgreSQL server, driven through the command line."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg


class Installation:
    def __init__(self, server: str, name: str, home: Path) -> None:
        self.server, self.name, self.home = server, name, home
        self.url = urlsplit(server)._replace(path=name).geturl()
        settings = {"GASWORKS_HOME": str(home), "DATABASE_URL": self.url}
        self.environment = {**os.environ, **settings, "REDIS_URL": "", "EMAIL_URL": ""}

    def start(self, *arguments: object, module: str = "gasworks") -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", module, *map(str, arguments)]
        return subprocess.Popen(command, env=self.environment, stdout=subprocess.DEVNULL)

    def run(self, *arguments: object, module: str = "gasworks") -> float:
        """Seconds from the command's start to its exit."""
        started = time.perf_counter()
        if self.start(*arguments, module=module).wait():
            sys.exit(f"Failed: {module} {' '.join(map(str, arguments))}")
        return time.perf_counter() - started

    @contextmanager
    def serving(self) -> Iterator[str]:
        """The address of the production server, on a free loopback port."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = free.getsockname()
        server = self.start("serve", "--port", address[1])
        try:
            while not _is_listening(address):
                if server.poll() is not None:
                    sys.exit("Failed: gasworks serve")
                time.sleep(0.2)
            yield "http://{}:{}".format(*address)
        finally:
            server.terminate()
            server.wait()

    def count(self, table: str) -> int:
        with psycopg.connect(self.url) as connection:
            return int(next(connection.execute(f"SELECT count(*) FROM {table}"))[0])

    def settle(self) -> None:
        """As the database would stand after a quiet night."""
        _execute(self.url, "VACUUM ANALYZE")
        _execute(self.url, "CHECKPOINT")


@contextmanager
def installation(server: str, *, copy_of: Installation | None = None) -> Iterator[Installation]:
    name = f"benchmark_{uuid.uuid4().hex}"
    template = f" TEMPLATE {copy_of.name} STRATEGY FILE_COPY" if copy_of else ""
    _execute(server, f"CREATE DATABASE {name}{template}")
    try:
        with tempfile.TemporaryDirectory() as home:
            yield Installation(server, name, Path(home))
    finally:
        _execute(server, f"DROP DATABASE {name} WITH (FORCE)")


def _is_listening(address: tuple[str, int]) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


def _execute(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)
