"""Every release's saved installation must open in every later one. See docs/backup.md."""

import json
from datetime import date, datetime, timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.db.models import Max

from accounts.models import Account
from gasworks import __version__
from tests.elsewhere import elsewhere
from tests.releases.figures import figures
from tests.releases.save import FOLDER

SAVED = sorted(FOLDER.glob("*.zip"))


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.stem)
def test_a_saved_installation_opens_unchanged_and_bills_another_month(
    saved, django_db_setup, django_db_blocker, tmp_path
):
    expected = json.loads(saved.with_suffix(".json").read_text())
    saved_at = datetime.fromisoformat(expected.pop("saved_at"))
    with django_db_blocker.unblock(), elsewhere(tmp_path / "home") as office:
        with time_machine.travel(saved_at):
            assert ": ok" in office.run("restore", saved)
            # The tables came from migrations alone, so the models must ask for no more.
            call_command("makemigrations", check=True, dry_run=True)
            assert figures(office, expected["columns"]) == expected
        with time_machine.travel(saved_at + timedelta(days=31)):
            _bill_another_month(office, date.today())  # noqa: DTZ011
            office.run("audit")


def test_this_version_has_a_small_saved_installation():
    assert (FOLDER / f"{__version__}.zip").stat().st_size < 400_000


def _bill_another_month(office, today):
    accounts = Account.objects.filter(end_date=None, cycle__isnull=False)
    reads = [
        {"meter": meter.number, "date": last.date + timedelta(days=30), "read": last.value + 90}
        for account in accounts
        for installation in account.installations.filter(end_date=None)
        for meter in [installation.meter]
        for last in [meter.reads.filter(void=False).latest("date")]
        if 30 <= (today - last.date).days < 60 and last.value + 90 < 10**meter.dials
    ]
    office.load("reads", reads)
    office.bill(today)
    billed = accounts.annotate(last=Max("bills__date")).filter(last=today)
    assert billed.count() > accounts.count() * 3 // 4
    assert billed.values("utility").distinct().count() == 4
