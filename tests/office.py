"""A small office for tests: it works only through the product's commands and operations."""

import csv
import io
from datetime import date
from decimal import Decimal
from itertools import count

from django.core.management import call_command

from accounts.models import Account, Meter, Read
from billing.operations.corrections import Why
from billing.queries.balances import balance_of

PASSWORD = "only-for-tests"
USUAL_ACCOUNT = {
    "name": "Pat Example",
    "address": "1 Sample Street",
    "utility": "ohio-gas",
    "schedule": "general-service",
    "class": "residential",
    "dials": 4,
    "multiplier": 1,
    "unit": "ccf",
    "start_date": "2026-01-05",
    "start_read": 1000,
}
MGS_SE = {
    "utility": "southern-connecticut",
    "schedule": "mgs-se",
    "class": "commercial",
    "dials": 6,
    "main": "on",
    "supply": "third-party",
    "demand_meter": "true",
}
RATE_20 = {
    "utility": "enbridge-union-north",
    "schedule": "rate-20",
    "class": "industrial",
    "dials": 8,
    "unit": "m3",
    "zone": "north-west",
    "supply": "bundled",
    "contract_demand": 20000,
}


def on(day):
    return date.fromisoformat(day) if isinstance(day, str) else day


def by_clerk(day, **more):
    return {"actor": "clerk", "today": on(day), **more}


def why(day, **more):
    return Why(reason="Found by a test", **by_clerk(day), **more)


class Office:
    def __init__(self, folder):
        self.folder = folder
        self.messages = ""
        self._serial = count(1)

    def run(self, *arguments):
        """Standard output. Standard error is left in `messages`."""
        out, err = io.StringIO(), io.StringIO()
        try:
            call_command(*map(str, arguments), stdout=out, stderr=err)
        finally:
            self.messages = err.getvalue()
        return out.getvalue()

    def file(self, content, suffix=".csv"):
        path = self.folder / f"file-{next(self._serial)}{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def table(self, rows):
        text = io.StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
        return self.file(text.getvalue())

    def load(self, kind, rows, *options):
        return self.run("load", kind, self.table(rows), *options)

    def install(self, book):
        return self.run("load", "book", self.file(book, ".toml"))

    def account_row(self, **columns):
        number = columns.get("account") or f"A{next(self._serial)}"
        return {"account": number, "meter": f"M-{number}", **USUAL_ACCOUNT, **columns}

    def open(self, **columns):
        row = self.account_row(**columns)
        self.load("accounts", [row])
        return Account.objects.get(number=row["account"])

    def price(
        self, value="0.6012", day="2025-08-01", series="gas_cost", utility="ohio-gas", **more
    ):
        row = {"utility": utility, "series": series, "effective_date": day, "value": value}
        self.load("prices", [row | more])

    def meter(self, account):
        return Meter.objects.get(installations=account.installations.latest("pk"))

    def read(self, account, reads, type="actual"):
        """Takes register values by date."""
        number = self.meter(account).number
        rows = [{"meter": number, "date": d, "read": v, "type": type} for d, v in reads.items()]
        self.load("reads", rows)

    def stored_read(self, account, day):
        return Read.objects.get(meter=self.meter(account), date=on(day), void=False)

    def pay(self, account, day, amount, reference=None):
        reference = reference or f"P{next(self._serial)}"
        row = {"account": account.number, "date": day, "amount": amount, "reference": reference}
        self.load("payments", [row])
        return account.payments.get(reference=reference)

    def bill(self, day, *options):
        return self.run("bill", "--date", day, *options)

    def read_and_bill(self, account, reads):
        """Bills each read on its own day."""
        for day, value in reads.items():
            self.read(account, {day: value})
            self.bill(day)

    def daily(self, day):
        return self.run("daily", "--date", day)

    def export(self, kind):
        return list(csv.DictReader(io.StringIO(self.run("export", kind))))

    def bills(self, account):
        return list(account.bills.filter(status="issued").order_by("start_date"))

    def balance(self, account) -> Decimal:
        return balance_of(account).total

    def problems(self, account):
        return sorted(account.exceptions.filter(closed_date=None).values_list("problem", flat=True))
