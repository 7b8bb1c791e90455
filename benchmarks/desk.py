"""How long a clerk waits for search, an account's page, Home and the main lists."""

import re
import secrets
import time
from collections.abc import Callable, Iterator
from random import Random
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from benchmarks.installation import Installation
from benchmarks.people import person
from benchmarks.population import account_number, meter_number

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
    "The list of accounts": "/admin/accounts/account/",
    "The list of bills": "/admin/billing/bill/",
}
_WARM_UPS, _SAMPLES = 16, 30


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


def measure(site: Installation, accounts: int) -> Iterator[tuple[str, list[float]]]:
    chance = Random(0)

    def some(count: int) -> list[int]:
        return chance.choices(range(accounts), k=count)

    with site.serving() as address:
        clerk = _Clerk(site, address)
        pages = [f"/admin/accounts/account/{i + 1}/change/" for i in some(_WARM_UPS + 5 * _SAMPLES)]
        yield "The account page", list(map(clerk.wait_for, pages))[_WARM_UPS:]
        typed = [fragment(index) for fragment in _FRAGMENTS.values() for index in some(_SAMPLES)]
        yield "Search", [clerk.wait_for(f"/admin/find/?{urlencode({'q': q})}") for q in typed]
        for title, path in _PAGES.items():
            yield title, [clerk.wait_for(path) for _ in range(_SAMPLES)]
