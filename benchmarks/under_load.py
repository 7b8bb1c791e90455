"""Customers and crews who ask again as soon as they are answered, during a bill run."""

import json
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks.installation import Installation
from benchmarks.population import BILL_DATE

CLIENTS = 20
_DIRECTLY = build_opener(ProxyHandler({}))
Waits = list[float | None]
"""Milliseconds, or None for an error."""


def measure(site: Installation, seconds: int) -> dict[str, Waits]:
    site.call("benchmarks.callers", CLIENTS // 2)
    callers = json.loads((site.home / "callers.json").read_text())
    waits: dict[str, Waits] = defaultdict(list)
    with site.workers(), site.serving() as address, ThreadPoolExecutor(CLIENTS) as pool:
        requests = [
            (name, Request(address + path, headers=headers))
            for name, each in callers.items()
            for path, headers in each
        ]
        list(pool.map(_wait_for, (request for _, request in requests)))
        bills = "SELECT max(id) FROM billing_bill"
        last_bill, run = site.number(bills), site.start("bill", "--date", BILL_DATE)
        while site.number(bills) == last_bill:
            time.sleep(0.2)
        until = time.monotonic() + seconds

        def goes_on() -> bool:
            return run.poll() is None and time.monotonic() < until

        asked = [(name, pool.submit(_keep_asking, each, goes_on)) for name, each in requests]
        for name, answers in asked:
            waits[name] += answers.result()
        run.kill()
        run.wait()
    return waits


def _keep_asking(request: Request, goes_on: Callable[[], bool]) -> Waits:
    waits = []
    while goes_on():
        waits.append(_wait_for(request))
    return waits


def _wait_for(request: Request) -> float | None:
    started = time.perf_counter()
    try:
        with _DIRECTLY.open(request, timeout=30) as response:
            response.read()
    except OSError:
        return None
    was_redirected = response.url != request.full_url
    return None if was_redirected else (time.perf_counter() - started) * 1000
