from decimal import Decimal

import pytest
from django.core.management import CommandError

from accounts.operations.details import change_details
from billing.models import Complaint
from billing.operations.rebills import rebill
from billing.operations.service import stop_service
from billing.operations.settlements import write_off
from common.periods import Period
from gasworks.reports.disconnections import Disconnections
from gasworks.reports.eia176 import Eia176
from gasworks.reports.service_levels import ServiceLevels
from gasworks.reports.uncollectibles import Uncollectibles
from orders.operations.dispatch import cancel_order
from tariffs.models import Utility
from tests.arithmetic import ohio_bill
from tests.journeys.money import bill_months, billed
from tests.office import by_clerk, on
from tests.orders.kit import assign, at, clerk_at, complete, do, order_for


def report(kind, start, end, utility="ohio-gas"):
    made = kind(Utility.objects.get(code=utility), Period(on(start), on(end)))
    assert all(tie.reported == tie.ledger for tie in made.ties())
    return made


def tables(*arguments):
    return [[tuple(row) for row in sheet.rows()] for sheet in report(*arguments).sheets()]


def said(*arguments):
    return " ".join(each.text for each in report(*arguments).remarks())


def test_shutoffs_are_shown_as_they_stood_when_the_days_ended(office):
    account = billed(office, 100)
    do(account, "disconnect", "2026-02-27", 1110)
    office.pay(account, "2026-03-01", "20.00")
    do(account, "reconnect", "2026-03-02 13:30", 1110, leak_test_passed=True)
    change_details(account, {"customer_class": "commercial"}, actor="clerk")
    who = (account.number, "Residential", "Customer request", "Fri 2026-02-27 10:00")

    counts, listed = tables(Disconnections, "2026-02-01", "2026-03-01")
    assert counts == [("Customer request", "Residential", 1, 0, 1)]
    assert listed == [(*who, "Still off", 14 + 24, ohio_bill(100))]
    counts, listed = tables(Disconnections, "2026-03-01", "2026-04-01")
    assert counts == [("Customer request", "Residential", 0, 1, 0)]
    assert listed == [(*who, "Mon 2026-03-02 13:30", Decimal("75.5"), ohio_bill(100))]
    assert tables(Disconnections, "2026-04-01", "2026-05-01") == [[], []]


def test_service_levels_count_what_was_due_as_of_the_last_day(office, time_machine):
    time_machine.move_to(at("2026-05-01"))
    account = office.open()
    # Sheet 8 gives five business days, so each is due on Monday the 9th.
    prompt, late, later, dropped = (order_for(account, "tariff-copy", "2026-03-02") for _ in "1234")
    for order, day in ((prompt, "2026-03-09"), (late, "2026-03-10"), (later, "2026-04-01")):
        complete(assign(order, day), day)
    cancel_order(dropped, reason="Found it online", **clerk_at("2026-03-03"))
    for sent, closed in (("02-27", "03-13"), ("03-02", "03-17"), ("03-30", "03-31")):
        Complaint.objects.create(account=account, date=f"2026-{sent}", closed_date=f"2026-{closed}")

    counts, listed = tables(ServiceLevels, "2026-03-01", "2026-04-01")
    assert counts == [
        ("Complaint", 2, 1, 1, 0, 50),
        ("Copy of the tariff", 3, 1, 1, 1, Decimal("33.3")),
    ]
    assert [row[3:] for row in listed] == [
        (on("2026-03-09"), on("2026-03-10"), "Late"),
        (on("2026-03-09"), None, "Still open"),
        (on("2026-03-16"), on("2026-03-17"), "Late"),
    ]
    assert tables(ServiceLevels, "2026-03-01", "2026-05-01")[0][1][1:5] == (3, 1, 2, 0)


def test_eia_176_parts_sales_from_transportation_and_counts_a_rebill_once(office):
    billed(office, 120, 80)
    billed(office, 0, 0)
    school = billed(office, 500, 300, **{"class": "public"})
    terms = {"class": "industrial", "schedule": "transportation", "balancing": "false"}
    carried = bill_months(office, office.open(**terms), [0, 900])
    rebill(office.bills(school)[0], reason="Reprinted", **by_clerk("2026-03-20"))

    (rows,) = tables(Eia176, "2026-02-01", "2026-04-01")
    assert {row[0]: row[3:] for row in rows if any(row[3:])} == {
        "10.1": (2, 20, round(ohio_bill(120) + ohio_bill(80) + 2 * ohio_bill(0))),
        "10.2": (1, 80, round(ohio_bill(500) + ohio_bill(300))),
        "11.3": (1, 90, round(sum(bill.total for bill in carried))),
    }
    assert "This is in CAD" in said(Eia176, "2026-01-01", "2027-01-01", "enbridge-union-north")


def test_the_uncollectible_rider_is_flagged_only_past_ten_percent_either_way(office):
    # 250 Mcf at Sheet 13's $0.0348 is $8.70, so the limits are $7.83 and $9.57.
    account = billed(office, 2500)
    stop_service(account, on("2026-02-05"), **by_clerk("2026-02-06"))
    office.pay(account, "2026-02-10", ohio_bill(2500) - Decimal("9.58"))
    write_off(account, reason="Gone", **by_clerk("2026-03-01"))
    for day, amount in (("03-02", "0.01"), ("03-03", "1.74"), ("03-04", "0.01")):
        office.pay(account, f"2026-{day}", amount)

    verdicts = [said(Uncollectibles, "2026-01-01", f"2026-03-0{day}") for day in (2, 3, 4, 5)]
    assert ["calls for a filing" in each for each in verdicts] == [True, False, False, True]
    assert "rise by 10.11%" in verdicts[0]
    assert "fall by 10.11%" in verdicts[3]
    (rows,) = tables(Uncollectibles, "2026-01-01", "2027-01-01")
    assert [str(amount) for _, amount in rows[:5]] == ["9.58", "1.76", "7.82", "8.70", "-0.88"]
    assert [value for _, value in rows[5:7]] == [Decimal("-10.11"), "Yes"]
    elsewhere = said(Uncollectibles, "2026-01-01", "2027-01-01", "southern-connecticut")
    assert "no uncollectible expense rider" in elsewhere


def test_a_book_must_name_a_rider_that_it_has(office):
    source = Utility.objects.get(code="ohio-gas").edition.source
    with pytest.raises(CommandError, match="no rider 'uncollectable'"):
        office.install(source.replace('rider = "uncollectible"', 'rider = "uncollectable"'))
