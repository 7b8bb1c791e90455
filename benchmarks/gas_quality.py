"""A year of five-minute readings of ten parameters, and then the point's page.

It runs in a scratch home: on SQLite, or in a new database on the PostgreSQL server given.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

import django
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from benchmarks.installation import installation

_INTERVAL = timedelta(minutes=5)
_PAGE_VIEWS = 5
# Each with its unit, and its lowest and highest values in thousandths.
_CHANNELS = (
    ("HHV", "MJ/m3", 36_500, 37_500),
    ("Wobbe", "Btu/scf", 1_300_000, 1_340_000),
    ("H2O", "lb/MMscf", 2_000, 5_000),
    ("Mercaptans", "ppmv", 100, 600),
    ("CHDP", "C", -40_000, -20_000),
    ("H2S", "ppmv", 500, 3_000),
    ("Total sulfur", "gr/100 scf", 500, 2_000),
    ("CO2", "%", 800, 2_000),
    ("N2", "%", 1_000, 2_600),
    ("O2", "ppmv", 1_000_000, 4_300_000),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", nargs="?", help="a URL whose user may create databases")
    parser.add_argument("--days", type=int, default=365)
    options = parser.parse_args()
    with ExitStack() as stack:
        url = stack.enter_context(installation(options.server)).url if options.server else ""
        home = stack.enter_context(tempfile.TemporaryDirectory())
        os.environ.update(GASWORKS_HOME=home, DATABASE_URL=url, REDIS_URL="", EMAIL_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "gasworks.settings"
        django.setup()
        call_command("init")
        _measure(options.days)


def _measure(days: int) -> None:
    # Models cannot be imported until the scratch home is set.
    from django.contrib.auth.models import User

    from common.api.batches import LARGEST_BATCH
    from common.db.bulk import batches
    from common.outcomes import Stored
    from common.staff.sections import page_url
    from supply.operations.deliverers.points import NewPoint, take_application
    from supply.operations.quality.results import NewResult, Source, record_results
    from supply.rules.contacts import Contact
    from supply.rules.quality import Method
    from tariffs.queries import Utilities

    utility, now = Utilities().named("ohio-gas"), timezone.now()
    new = NewPoint(
        utility=utility, code="P1", deliverer="Example", origin="landfill", contact=Contact()
    )
    point = take_application(new, actor="benchmark", today=utility.today())
    readings = (NewResult(each[0], Method.FIELD, *each[1:]) for each in _readings(now, days))
    added, seconds, working = 0, 0.0, time.process_time()
    for batch in batches(readings, LARGEST_BATCH):
        started = time.perf_counter()
        outcomes = record_results(point, batch, source=Source.ANALYSER, actor="benchmark", now=now)
        seconds += time.perf_counter() - started
        added += outcomes.count(Stored.ADDED)
    print(f"{added:,} readings in {seconds:.1f} s")
    print(f"This process's own CPU time: {time.process_time() - working:.1f} s")
    print(f"Derived from them: {point.results.filter(derived=True).count():,}")
    print(f"Alerts: {utility.alerts.count():,}")

    client = Client(headers={"Host": "127.0.0.1"})
    client.force_login(User.objects.create_superuser("benchmark"))
    client.get("/admin/")
    for _ in range(_PAGE_VIEWS):
        started = time.perf_counter()
        status = client.get(page_url(point)).status_code
        print(f"The point's page: {status} in {time.perf_counter() - started:.2f} s")


def _readings(now: datetime, days: int) -> Iterator[tuple[datetime, str, Decimal, str]]:
    chance = Random(7)
    for ago in range(timedelta(days) // _INTERVAL, 0, -1):
        moment = now - ago * _INTERVAL
        for name, unit, least, most in _CHANNELS:
            yield moment, name, Decimal(chance.randint(least, most)).scaleb(-3), unit


if __name__ == "__main__":
    main()
