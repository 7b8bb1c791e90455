"""A scratch installation on a PostgreSQL server, driven through the command line."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

Process = subprocess.Popen[bytes]
_WORKER_PROCESSES = 2


@dataclass
class Cost:
    seconds: float = 0
    megabytes: float = 0
    """The peak resident memory of the largest process."""


class Installation:
    def __init__(self, server: str, name: str, home: Path) -> None:
        self.server, self.name, self.home = server, name, home
        self.url = urlsplit(server)._replace(path=name).geturl()
        settings = {"GASWORKS_HOME": str(home), "DATABASE_URL": self.url}
        self.environment = {**os.environ, **settings, "REDIS_URL": "", "EMAIL_URL": ""}
        self._log = home / "messages.log"

    def start(self, *arguments: object, module: str = "gasworks") -> Process:
        return self._launch(sys.executable, "-m", module, *arguments)

    def run(self, *arguments: object, module: str = "gasworks") -> Cost:
        """From the command's start to its exit."""
        started = time.perf_counter()
        process = self.start(*arguments, module=module)
        megabytes = _wait(process)
        if process.returncode:
            sys.exit(f"{self._log.read_text()[-3000:]}\nFailed: {module} {arguments}")
        return Cost(time.perf_counter() - started, megabytes)

    def call(self, module: str, *numbers: int) -> None:
        """Runs a module's `main` with Django set up."""
        self.run(module, *numbers, module="benchmarks.inside")

    @contextmanager
    def serving(self) -> Iterator[str]:
        """The address of the production server, on a free loopback port."""
        port = _free_port()
        with self._running(self.start("serve", "--port", port), partial(_is_listening, port)):
            yield f"http://127.0.0.1:{port}"

    @contextmanager
    def _redis(self) -> Iterator[None]:
        port = _free_port()
        server = self._launch("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
        self.environment["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        with self._running(server, partial(_is_listening, port)):
            yield
        self.environment["REDIS_URL"] = ""

    @contextmanager
    def workers(self, queue: str = "celery") -> Iterator[Cost]:
        """Redis and a Celery worker. Its memory is known once it has stopped."""
        log = self.home / f"worker-{uuid.uuid4().hex}.log"
        log.touch()
        options = (f"--concurrency={_WORKER_PROCESSES}", "--loglevel=INFO", f"--logfile={log}")
        with self._redis():
            worker = self.start("-A", "gasworks", "worker", "-Q", queue, *options, module="celery")
            with self._running(worker, lambda: " ready." in log.read_text()) as cost:
                yield cost

    def number(self, query: str) -> int:
        with psycopg.connect(self.url) as connection:
            return int(next(connection.execute(query))[0] or 0)

    def count(self, table: str) -> int:
        return self.number(f"SELECT count(*) FROM {table}")

    def execute(self, statement: str) -> None:
        _execute(self.url, statement)

    def settle(self) -> None:
        """As the database would stand after a quiet night."""
        self.execute("VACUUM ANALYZE")
        self.execute("CHECKPOINT")

    def _launch(self, *command: object) -> Process:
        with self._log.open("ab") as log:
            return subprocess.Popen(
                list(map(str, command)), env=self.environment, stdout=subprocess.DEVNULL, stderr=log
            )

    @contextmanager
    def _running(self, process: Process, is_ready: Callable[[], bool]) -> Iterator[Cost]:
        cost = Cost()
        while not is_ready():
            if process.poll() is not None:
                sys.exit(f"{self._log.read_text()[-3000:]}\nFailed: {process.args!r}")
            time.sleep(0.2)
        try:
            yield cost
        finally:
            process.terminate()
            cost.megabytes = _wait(process)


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


def _wait(process: Process) -> float:
    """The peak megabytes of the process or of any of its children."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return int(free.getsockname()[1])


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _execute(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)
