"""How long a clerk waits for search, an account's page, Home and the main lists."""

import argparse
import re
import secrets
import statistics
import time
from collections.abc import Callable, Iterable
from random import Random
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from benchmarks.installation import Installation, installation
from benchmarks.people import person
from benchmarks.population import account_number, meter_number, prepare

_HIRE = """
from django.contrib.auth.models import Group, User
clerk = User.objects.create_user("clerk", password="{password}", is_staff=True)
clerk.groups.add(Group.objects.get(name="Customer service"))
"""
# What a clerk might type about the account with a given index.
_FRAGMENTS: dict[str, Callable[[int], str]] = {
    "account number": account_number,
    "end of a number": lambda index: account_number(index)[-4:],
    "meter": meter_number,
    "name": lambda index: person(index).name.upper(),
    "part of a name": lambda index: person(index).name[-5:],
    "address": lambda index: person(index).address,
    "name and street": lambda i: f"{person(i).address.split()[1]} {person(i).name.split()[1]}",
    "phone": lambda index: re.sub(r"\D", "", person(index).phone) or "555-0100",
    "e-mail": lambda index: person(index).email.partition("@")[0],
    "one or two letters": lambda index: person(index).name[1 : 2 + index % 2],
    "common words": lambda index: ("street", "example", "smith", "main street")[index % 4],
    "no hit": lambda index: f"qzx{index}",
}
_PAGES = {
    "Home": "/admin/",
    "Accounts": "/admin/accounts/account/",
    "Bills": "/admin/billing/bill/",
    "Payments": "/admin/billing/payment/",
    "Ledger": "/admin/billing/posting/",
    "Orders": "/admin/orders/order/",
}
_WARM_UPS = 16


class _Clerk:
    def __init__(self, site: Installation, address: str) -> None:
        self._address = address
        self._browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        password = secrets.token_urlsafe()
        site.run("shell", "--command", _HIRE.format(password=password))
        token = re.findall(r'csrfmiddlewaretoken" value="(\w+)', self._open("/admin/login/"))[0]
        form = {"username": "clerk", "password": password, "csrfmiddlewaretoken": token}
        self._open("/admin/login/", urlencode(form).encode())

    def wait_for(self, path: str) -> float:
        """Milliseconds to the page's last byte, through any redirect."""
        started = time.perf_counter()
        if "Find an account" not in self._open(path):
            raise SystemExit(f"{path} did not lead to a staff page.")
        return (time.perf_counter() - started) * 1000

    def _open(self, path: str, form: bytes | None = None) -> str:
        with self._browser.open(self._address + path, form) as response:
            return str(response.read().decode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", help="a PostgreSQL URL of a superuser")
    parser.add_argument("--accounts", type=int, default=100_000)
    parser.add_argument("--history", type=int, default=12, help="months billed and paid")
    parser.add_argument("--samples", type=int, default=40, help="requests of each kind")
    options = parser.parse_args()

    with installation(options.server) as site:
        prepare(site, accounts=options.accounts, history=options.history)
        print(*(f"{site.count(f'billing_{noun}'):,} {noun}s" for noun in ("bill", "payment")))
        with site.serving() as address:
            _measure(_Clerk(site, address), options.accounts, options.samples)


def _measure(clerk: _Clerk, accounts: int, samples: int) -> None:
    chance = Random(0)

    def some(count: int) -> list[int]:
        return chance.choices(range(accounts), k=count)

    def account_pages(count: int) -> list[str]:
        return [f"/admin/accounts/account/{index + 1}/change/" for index in some(count)]

    for path in account_pages(_WARM_UPS):
        clerk.wait_for(path)
    print(f"{'Milliseconds':32}{'Median':>8}{'95th':>8}")
    searches: list[float] = []
    for kind, fragment in _FRAGMENTS.items():
        paths = (f"/admin/find/?{urlencode({'q': fragment(index)})}" for index in some(samples))
        searches += _report(f"  {kind}", map(clerk.wait_for, paths))
    _report("Search, all of those", searches)
    _report("Account page", map(clerk.wait_for, account_pages(samples * 5)))
    for title, path in _PAGES.items():
        _report(title, map(clerk.wait_for, [path] * samples))


def _report(title: str, timings: Iterable[float]) -> list[float]:
    waits = list(timings)
    slow = statistics.quantiles(waits, n=20, method="inclusive")[-1]
    print(f"{title:32}{statistics.median(waits):8.0f}{slow:8.0f}", flush=True)
    return waits


if __name__ == "__main__":
    main()
