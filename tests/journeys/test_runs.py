"""The bill run as a whole: from minimal files to bills, in preview, in chunks and on schedule."""

import json
from decimal import Decimal

import pytest
import time_machine
from celery import current_app
from django.conf import settings
from django.core.management import CommandError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from billing import tasks
from billing.models import Bill
from billing.operations.runs import bill_chunk, start_run
from tests.arithmetic import mgs_se_bill, ohio_bill
from tests.journeys.metering import (
    STATION,
    actual,
    billed,
    load_weather,
    monthly_reads,
    rate_20_bill,
)
from tests.office import MGS_SE, RATE_20, on

MRR = {
    "utility": "enbridge-ohio",
    "schedule": "mrr",
    "class": "commercial",
    "unit": "mcf",
    "sales_tax": "0.08",
}
INPUTS = {"main", "supply", "demand_meter", "mdq", "zone", "contract_demand", "sales_tax"}


def test_minimal_files_under_all_four_books_give_the_filings_bills_and_the_quotes(office):
    cases = [
        ({}, {"gas_cost": "0.6012"}, {120: ohio_bill(120), 439: ohio_bill(439)}),
        (MGS_SE | {"mdq": 95}, {}, {900: mgs_se_bill(900, 95), 1850: mgs_se_bill(1850, 95)}),
        (
            RATE_20 | {"supply": "sales"},
            {"heat_value": "39.12"},
            {
                150_000: rate_20_bill(150_000, 31, heat_value="39.12"),
                500_000: rate_20_bill(500_000, 28, heat_value="39.12"),
            },
        ),
        (MRR, {"supplier_price": "7.49", "median_price": "5.745"}, {"48.5": "300.92", 0: "0.00"}),
    ]
    rows, reads, requests, expected = [], [], [], []
    for number, (columns, prices, totals) in enumerate(cases):
        rows.append(row := office.account_row(account=f"N{number}", **columns))
        for series, value in prices.items():
            office.price(value, "2026-01-01", series, row["utility"])
        inputs = prices | {name: row[name] for name in INPUTS & row.keys()}
        start = row["start_date"]
        for (end, read), (usage, total) in zip(
            monthly_reads([Decimal(usage) for usage in totals]).items(), totals.items(), strict=True
        ):
            reads.append({"meter": row["meter"], "date": end, "read": read})
            period = {"start": str(start), "end": str(end), "usage": str(usage)}
            request = {"book": row["utility"], "schedule": row["schedule"], "unit": row["unit"]}
            requests.append(request | period | {"inputs": inputs, "billed_on": "2026-03-06"})
            expected.append((*period.values(), str(total)))
            start = end
    office.load("accounts", rows)
    office.load("reads", reads[::-1])

    assert office.bill("2026-03-06") == "Issued 8 bills; 0 accounts held.\n"
    assert office.bill("2026-03-06") == "Issued 0 bills; 0 accounts held.\n"

    bills = office.export("bills")
    assert [(b["start"], b["end"], b["usage"], b["total"]) for b in bills] == expected
    quotes = office.run("quote", office.file("\n".join(map(json.dumps, requests)), ".jsonl"))
    assert [json.loads(line)["total"] for line in quotes.splitlines()] == [
        bill["total"] for bill in bills
    ]
    due = ["2026-03-21", "2026-04-03", "2026-03-26", "2026-03-20"]
    assert [bill["due_date"] for bill in bills[::2]] == due


def test_a_missing_price_holds_only_the_accounts_that_need_it(office):
    sales = office.open()
    transport = office.open(schedule="transportation")
    for account in (sales, transport):
        office.read(account, {"2026-02-04": 1120})

    assert office.bill("2026-02-05") == "Issued 1 bill; 1 account held.\n"
    (held,) = office.export("exceptions")
    assert held["account"] == sales.number
    assert "gas_cost" in held["reason"]
    assert billed(office, transport) == [actual("2026-02-04", 120, gas_cost="0")]

    office.price()
    office.bill("2026-02-06")
    assert billed(office, sales) == [actual("2026-02-04", 120)]
    assert office.export("exceptions") == []


def test_a_run_dated_before_the_book_takes_effect_bills_nothing(office):
    office.price(day="2025-01-01")
    account = office.open(start_date="2025-06-05")

    office.read_and_bill(account, {"2025-07-05": 1020})

    (held,) = office.export("exceptions")
    assert "2025-08-01" in held["reason"]
    assert office.export("bills") == []


def open_a_mix(office, copies):
    """Accounts whose run of 2026-03-08 takes every irregular path. Each copy gets 10 bills."""
    kinds = {
        "usual": ({"paperless": "yes", "email": "pat@example.com"}, [100, 110]),
        "owing": ({"opening_balance": "50.00"}, [100, 110]),
        "credit": ({"opening_balance": "-500.00"}, [100, 110]),
        "unread": ({"cycle": "A", "station": STATION}, []),
        "overestimated": ({"cycle": "A"}, [None, 20]),
        "stopped-meter": ({}, [300, 0]),
        "lower": ({}, [100, -5]),
        "unpriced": (MRR, [40, 40]),
        "demand": (MGS_SE | {"mdq": 95, "station": STATION}, [900, 900]),
        "large": (RATE_20, [150_000, 150_000]),
        "unmetered": ({"meter": "", "unmetered_usage": 18}, []),
    }
    rows, reads = [], []
    for copy in range(copies):
        for kind, (columns, uses) in kinds.items():
            rows.append(row := office.account_row(account=f"{kind}-{copy}", **columns))
            taken = monthly_reads([used or 0 for used in uses]).items()
            reads += [
                {"meter": row["meter"], "date": day, "read": read}
                for (day, read), used in zip(taken, uses, strict=True)
                if used is not None
            ]
    office.price()
    load_weather(office, "2026-01-05", "2026-03-05")
    office.load("accounts", rows)
    office.load("reads", reads)
    office.bill("2026-02-08")


def test_the_queries_for_a_chunk_do_not_depend_on_its_size(office):
    counts = []
    for copies in (1, 12):
        with transaction.atomic():
            open_a_mix(office, copies)
            chunk = start_run(on("2026-03-08"), actor="clerk").chunks.get()
            with CaptureQueriesContext(connection) as queries:
                bill_chunk(chunk.pk)
            chunk.refresh_from_db()
            assert (chunk.bills, chunk.held) == (10 * copies, 2 * copies)
            counts.append(len(queries))
            transaction.set_rollback(copies == 1)

    assert counts[0] == counts[1]


def test_a_preview_writes_nothing_and_shows_what_the_run_then_issues(office):
    open_a_mix(office, 1)

    with CaptureQueriesContext(connection) as queries:
        *lines, summary = office.bill("2026-03-08", "--preview").splitlines()

    assert {query["sql"].split()[0] for query in queries} <= {"SELECT", "DECLARE"}
    assert office.bill("2026-03-08", "--chunk-size", 4) == "Issued 10 bills; 2 accounts held.\n"
    assert summary.startswith("Would issue 10 bills")
    shown = [line.split() for line in lines if "held:" not in line]
    assert sorted((each[0], each[3], each[6]) for each in shown) == sorted(
        (bill["account"], bill["end"], bill["total"])
        for bill in office.export("bills")
        if bill["date"] == "2026-03-08"
    )


def test_a_run_can_be_kept_to_one_utility_or_one_cycle(office):
    office.price()
    accounts = [office.open(cycle="A"), office.open(cycle="B"), office.open(**RATE_20)]
    for account in accounts:
        office.read(account, {"2026-02-05": 1100})

    office.bill("2026-02-05", "--utility", "ohio-gas", "--cycle", "B")
    assert [len(office.bills(account)) for account in accounts] == [0, 1, 0]
    office.bill("2026-02-05", "--utility", "ohio-gas")
    assert [len(office.bills(account)) for account in accounts] == [1, 1, 0]
    with pytest.raises(CommandError, match="no cycle 'Z'"):
        office.bill("2026-02-05", "--utility", "ohio-gas", "--cycle", "Z")


def test_a_run_that_was_cut_short_is_finished_without_billing_twice(office):
    office.price()
    accounts = [office.open() for _ in range(3)]
    for account in accounts:
        office.read(account, {"2026-02-04": 1100})
    run = start_run(on("2026-02-05"), actor="clerk", chunk_size=2)
    first = run.chunks.earliest("pk").pk
    bill_chunk(first)
    bill_chunk(first)

    assert tasks.finish(run).bills == Bill.objects.count() == 3


def run_on_schedule(name):
    current_app.loader.import_default_modules()
    current_app.tasks[settings.CELERY_BEAT_SCHEDULE[name]["task"]].delay()


def test_the_scheduler_bills_and_does_the_daily_round_on_the_utilitys_own_date(office):
    office.price()
    read, unread = office.open(), office.open()
    office.read(read, {"2026-02-04": 1100, "2026-04-02": 1200})

    with time_machine.travel("2026-04-02 02:00 +0000"):
        for name in ("bill", "bill", "daily"):
            run_on_schedule(name)

    (bill,) = office.bills(read)
    assert (str(bill.date), bill.total) == ("2026-04-01", ohio_bill(100))
    assert bill.run.started_by == "scheduler"
    assert office.problems(unread) == ["unbilled"]
