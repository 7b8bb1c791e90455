"""Installs the last commit as a user would, and runs its demo from an empty folder.

`make release-check` tries a wheel built from the sdist, then a git URL. `ARGS=git` tries one.
It needs the package index, and nothing but Python itself.
"""

import os
import re
import subprocess
import sys
import tempfile
import venv
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

PROJECT = Path(__file__).resolve().parents[2]
_SETTINGS = ("DATABASE_URL", "DJANGO_", "EMAIL_URL", "GASWORKS_", "PYTHONPATH", "REDIS_", "STRIPE_")


def from_wheel(folder, programs):
    subprocess.run(["git", "clone", "--quiet", PROJECT, folder / "source"], check=True)
    install(programs, "build")
    subprocess.run([programs / "python", "-m", "build", folder / "source"], check=True)
    install(programs, *folder.glob("source/dist/*.whl"))


def from_git(folder, programs):
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=PROJECT, text=True)
    install(programs, f"git+{PROJECT.as_uri()}@{commit.strip()}")


def install(programs, requirement):
    subprocess.run([programs / "pip", "install", "--quiet", requirement], check=True)


@contextmanager
def demo(programs, empty):
    """Gives its address and its password."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(_SETTINGS)}
    with subprocess.Popen(
        [programs / "gasworks", "demo", "--port", "0"],
        cwd=empty,
        env=environment | {"GASWORKS_HOME": "home"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            said = ""
            while not (serving := re.search(r"Serving on (\S+)/", said)):
                said += (line := process.stdout.readline())
                assert line, f"The demo stopped:\n{said}"
            yield serving[1], re.search(r"Password: +(\w+)", said)[1]
        finally:
            process.terminate()


def visit(site, password):
    browser = build_opener(HTTPCookieProcessor, ProxyHandler({}))

    def fetch(path, **form):
        with browser.open(site + path, urlencode(form).encode() or None, timeout=60) as response:
            return response.read()

    assert b'"ok"' in fetch("/healthz")
    assert b"pico.min.css" in fetch("/accounts/login/")
    token = re.search(rb'csrfmiddlewaretoken" value="(\w+)', fetch("/admin/login/"))[1]
    fetch("/admin/login/", username="administrator", password=password, csrfmiddlewaretoken=token)
    bill = re.search(r"(/admin/billing/bill/\d+/)change/", fetch("/admin/billing/bill/").decode())
    assert fetch(f"{bill[1]}pdf/").startswith(b"%PDF")
    assert b".gw-card" in fetch("/static/common/staff.css")
    assert fetch("/static/unfold/fonts/inter/Inter-Regular.woff2").startswith(b"wOF2")


def check(way):
    with tempfile.TemporaryDirectory(prefix="gasworks-release-") as name:
        folder, programs = Path(name), Path(name, "venv", "bin")
        venv.create(programs.parent, with_pip=True)
        WAYS[way](folder, programs)
        (empty := folder / "empty").mkdir()
        with demo(programs, empty) as (site, password):
            visit(site, password)
    sys.stdout.write(f"{way}: the demo served its pages, a stylesheet, a font and a bill's PDF.\n")


WAYS = {"wheel": from_wheel, "git": from_git}

if __name__ == "__main__":
    for way in sys.argv[1:] or WAYS:
        check(way)
