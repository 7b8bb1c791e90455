"""An office whose work is really committed, so that threads and other processes can see it."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from django.db import connection, connections

from common.refusals import Refusal
from tests.office import Office
from tests.servers import free_port, is_listening, wait_until

PROJECT = Path(__file__).parent.parent
_AT_ANOTHER_TIME = """
import runpy, time_machine
time_machine.travel({!r}).start()
runpy.run_module({!r}, run_name="__main__")
"""


@contextmanager
def copy_of_database(home):
    """Points this process at a copy of the test database, and gives the settings that find it.

    The ledger's triggers forbid emptying tables, so the copy is thrown away instead.
    """
    settings = connection.settings_dict
    original, environment = settings["NAME"], {"GASWORKS_HOME": str(home)}
    connection.close()
    if connection.vendor == "sqlite":
        name = shutil.copy(original, home / "gasworks.sqlite3")
    else:
        name = f"test_{uuid.uuid4().hex}"
        with connection._nodb_cursor() as cursor:
            cursor.execute(f'CREATE DATABASE {name} TEMPLATE "{original}"')
        url = urlsplit(os.environ["TEST_DATABASE_URL"])._replace(path=name)
        environment["DATABASE_URL"] = url.geturl()
    settings["NAME"] = name
    try:
        yield environment
    finally:
        connection.close()
        settings["NAME"] = original
        if connection.vendor == "postgresql":
            with connection._nodb_cursor() as cursor:
                cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def moved_to(postgres):
    """Points this process at another PostgreSQL server."""
    original = dict(connection.settings_dict)
    connection.close()
    connection.settings_dict.update(
        HOST="127.0.0.1", PORT=postgres.port, USER="gasworks", NAME="postgres"
    )
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict.update(original)


class Installation(Office):
    """At the end of its `with` block, its processes are ended and `audit` must pass."""

    def __init__(self, folder, environment):
        super().__init__(folder)
        self.environment = {**os.environ, "PYTHONPATH": str(PROJECT), **environment}
        self.environment.pop("DJANGO_SETTINGS_MODULE", None)
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
        self.run("audit")

    def start(self, *arguments, module="gasworks", at=None, **options):
        """A command in a process of its own, whose clock may start `at` another time."""
        program = ["-c", _AT_ANOTHER_TIME.format(at, module)] if at else ["-m", module]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            [sys.executable, *program, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            text=True,
            start_new_session=True,
            **(pipes | options),
        )
        self._processes.append(process)
        return process

    def command(self, *arguments):
        process = self.start(*arguments)
        out, err = process.communicate(timeout=300)
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)

    def serve(self):
        port = free_port()
        self.start("serve", "--port", port, "--workers", 1, stdout=None, stderr=None)
        wait_until(lambda: is_listening(port), "the web server")
        return f"http://127.0.0.1:{port}"

    def start_worker(self, redis, concurrency=2, at=None):
        """Returns the process, and a function that reads its log."""
        self.environment["REDIS_URL"] = redis.url
        log = self.file("", ".log")
        command = ("-A", "gasworks", "worker", f"--concurrency={concurrency}", "--without-mingle")
        logging = ("--loglevel=INFO", f"--logfile={log}")
        worker = self.start(*command, *logging, module="celery", at=at, stdout=None)
        wait_until(lambda: " ready." in log.read_text(), "the worker")
        return worker, log.read_text

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()

    def close(self):
        for process in self._processes:
            if process.poll() is None:
                self.kill(process)


def race(*actions):
    """Starts the actions together, each on its own connection. A refusal is returned as such."""
    start = threading.Barrier(len(actions))

    def run(action):
        try:
            connection.ensure_connection()
            start.wait()
            return action()
        except Refusal as refusal:
            return refusal
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))
