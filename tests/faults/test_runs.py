"""Runs with no broker: killed, overtaken, and crowded by other work."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial

import pytest
from django.db import connection

from accounts.models import Cycle
from billing.models import Bill, BillRun
from billing.operations.corrections import correct_read
from billing.operations.runs import start_run
from billing.queries.runs import progress_of
from tariffs.models import Utility
from tests.faults.stalls import stalled_chunk, stalled_sqlite_chunk, wait_for
from tests.faults.town import BILL, DAY, Town, account
from tests.installation import race
from tests.office import RATE_20, on, why
from tests.servers import wait_until


def correct(town, name):
    """The meter was misread by 20 Ccf."""
    town.usage[name] += 20
    read = town.installation.stored_read(account(name), "2026-02-04")
    correct_read(read, Decimal(1000 + town.usage[name]), why(DAY))


def test_a_run_supersedes_only_the_unfinished_runs_that_it_covers(office):
    for columns in ({"cycle": "A"}, {"cycle": "B"}, RATE_20):
        office.open(**columns)
    scopes = {
        "all": {},
        "ohio": {"utility": Utility.objects.get(code="ohio-gas")},
        **{cycle.code: {"cycle": cycle} for cycle in Cycle.objects.all()},
    }
    runs = {name: start_run(on(DAY), actor="clerk", **scope) for name, scope in scopes.items()}

    def unfinished_after(*options):
        office.bill(*options)
        return {name for name, run in runs.items() if progress_of(run).chunks_left}

    assert unfinished_after("2026-02-04") == {"all", "ohio", "A", "B"}
    assert unfinished_after(DAY, "--utility", "ohio-gas", "--cycle", "A") == {"all", "ohio", "B"}
    assert unfinished_after(DAY, "--utility", "ohio-gas") == {"all"}
    assert unfinished_after("2026-02-06") == set()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="kills a run on SQLite")
def test_a_killed_sqlite_run_is_put_right_by_billing_again_and_its_month_can_close(town):
    town.pay("N5")
    with stalled_sqlite_chunk() as wait_for_the_stall:
        command = town.start_command()
        wait_for_the_stall()
        town.installation.kill(command)
    assert Bill.objects.count() == 3

    assert town.installation.run(*BILL) == "Issued 9 bills; 0 accounts held.\n"

    town.assert_all_is_well()
    assert [progress_of(run).accounts for run in BillRun.objects.order_by("pk")] == [3, 12]
    town.installation.run("close_month", "2026-02", "--utility", "ohio-gas")


@pytest.mark.postgres
def test_payments_and_rebills_land_behind_inside_and_ahead_of_a_chunk(town):
    with ThreadPoolExecutor() as background, stalled_chunk():
        command = town.start_command()
        wait_for(waiting=1, bills=3)
        for name in ("N1", "N12"):
            town.pay(name)
            correct(town, name)
        inside = [partial(town.pay, "N4")] * 3 + [partial(correct, town, "N4")]
        racing = background.submit(race, *inside)
        wait_for(waiting=5)

    assert racing.result() == [None] * 4
    command.communicate()
    assert command.returncode == 0
    cancelled = Bill.objects.filter(status="cancelled").values_list("account_number", flat=True)
    assert sorted(cancelled) == ["N1", "N4"]
    town.assert_all_is_well()


def test_runs_at_once_among_payments_and_rebills_give_one_bill_for_each_period(installation):
    town = Town(installation, size=45)

    runs = [installation.start("bill", "--date", DAY, "--chunk-size", size) for size in (1, 7)]
    wait_until(Bill.objects.exists, "the first bill")
    for name in list(town.usage)[::9]:
        town.pay(name)
        correct(town, name)
    reports = [run.communicate()[0] for run in runs]

    assert [run.returncode for run in runs] == [0, 0]
    assert (
        sum(int(report.split()[1]) for report in reports) == Bill.objects.exclude(run=None).count()
    )
    town.assert_all_is_well()
