from decimal import Decimal
from functools import partial

import pytest
from django.core.management import CommandError
from django.db import IntegrityError, transaction

from billing.models import Allocation, Month, Posting, Receipt, SuspenseRow
from billing.operations.months import close_month, reopen_month
from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.operations.rebills import rebill
from billing.operations.runs import bill_chunk, start_run
from billing.operations.service import stop_service
from billing.operations.suspense import cancel_receipt
from billing.queries.months import closed_months_against_ledger, closing_balances
from common.periods import month_of
from common.staff.sections import list_url, page_url
from gasworks import month_end
from gasworks.reports.base import Tie
from gasworks.reports.eia176 import Eia176
from tests.arithmetic import ohio_bill
from tests.billing.receipts import kit as lockbox
from tests.installation import race
from tests.journeys.money import bill_months, billed, totals
from tests.office import MGS_SE, by_clerk, on
from tests.orders.kit import at, refused
from tests.orders.screens import job, job_url, words

FEBRUARY, MARCH_1 = month_of(on("2026-02-01")), on("2026-03-01")


def close(account, days=FEBRUARY):
    return close_month(account.utility, days, reason="Month end", **by_clerk("2026-04-02"))


def booked(rows):
    return [tuple(map(str, row)) for row in rows.order_by("pk").values_list("date", "booked_date")]


def test_late_money_keeps_its_date_and_is_booked_on_the_first_open_day(office):
    account = billed(office, 100)
    month = close(account)
    assert closing_balances(month)["receivable"] == ohio_bill(100)

    checks = [lockbox.check("30.00", account.number), lockbox.check("5.00", "nobody", number=7)]
    lockbox.load(office, checks, day="2026-02-12")
    assert office.messages.count("February 2026 is closed") == 1
    assert "booked on 2026-03-01" in office.messages
    for rows in (Posting.objects.filter(kind="payment"), Allocation.objects, SuspenseRow.objects):
        assert booked(rows) == [("2026-02-12", "2026-03-01")]
    assert not list(closed_months_against_ledger())

    reopen_month(month, reason="A missed deposit", actor="boss")
    reverse_payment(account.payments.get(), reason="Not theirs", **by_clerk("2026-02-20"))
    cancel_receipt(Receipt.objects.get(amount=Decimal(5)), reason="Never came", actor="clerk")
    for rows in (Posting.objects.filter(kind="payment"), Allocation.objects, SuspenseRow.objects):
        assert {day for _, day in booked(rows)} == {"2026-03-01"}

    assert str(office.pay(account, "2026-02-25", "10.00").posting.booked_date) == "2026-02-25"
    Month.objects.update(is_closed=True)
    assert "cash closed at 0.00, but the ledger has 10.00" in "".join(
        closed_months_against_ledger()
    )
    Month.objects.update(is_closed=False)
    assert closing_balances(close(account))["cash"] == 10
    assert [each.kind for each in month.events.all()] == ["closed", "reopened", "closed"]
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        month.events.update(reason="Another")


def test_no_bill_is_dated_in_a_closed_month_but_other_utilities_are_billed(office):
    account, other = billed(office, 100), office.open(**MGS_SE, mdq=100)
    close(account)
    office.read(account, {"2026-02-25": 1150})
    office.read(other, {"2026-02-04": 3000})
    for options in (["--preview"], ["--utility", "ohio-gas"], []):
        with pytest.raises(CommandError, match="The first allowed date is 2026-03-01"):
            office.bill("2026-02-26", *options)
    assert [len(office.bills(each)) for each in (account, other)] == [1, 1]
    with refused("The first allowed date is 2026-03-01"):
        rebill(account.bills.get(), reason="Wrong", **by_clerk("2026-02-26"))
    assert "Issued 1 bill" in office.bill("2026-03-01")


def test_daily_work_dated_in_a_closed_month_leaves_corrections_for_an_open_day(office):
    account = billed(office, 100)
    office.read(account, {"2026-02-20": 1160}, type="estimated")
    stop_service(account, on("2026-02-20"), **by_clerk("2026-02-20"))
    office.bill("2026-02-20")
    office.read(account, {"2026-02-20": 1150})
    close(account)

    office.daily("2026-02-27")
    assert office.problems(account) == []
    assert office.messages.count("waits for 2026-03-01") == 1
    office.daily("2026-03-01")
    assert totals(office, account) == [ohio_bill(100), ohio_bill(50)]


def test_months_close_in_order_once_ended_and_only_the_last_reopens(office, time_machine):
    account = billed(office, 100, 80)
    run_close = partial(office.run, "close_month", "--utility", "ohio-gas")
    time_machine.move_to(at("2026-03-31 23:30"))
    refusals = {
        "2026-03": "March 2026 has not ended.*\n.*Close February 2026 first",
        "2026-13": "must be one such as",
        "9999-12": "must be one such as",
    }
    for month, why in refusals.items():
        with pytest.raises(CommandError, match=why):
            run_close(month)
    run = start_run(on("2026-02-27"), actor="clerk")
    with pytest.raises(CommandError, match="is not finished"):
        run_close("2026-02")
    bill_chunk(run.chunks.get().pk)
    assert "The first open day is 2026-03-01" in run_close("2026-02")
    with refused("closed already"):
        close(account)
    close(account, month_of(MARCH_1))
    with refused("Only the last closed month"):
        reopen_month(Month.objects.earliest("start_date"), reason="Why not", actor="boss")


def test_billing_closes_after_a_checklist_and_only_an_administrator_reopens(
    office, staff, time_machine, monkeypatch
):
    account = billed(office, 100)
    lockbox.load(office, [lockbox.check("5.00", "nobody")])
    time_machine.move_to(at("2026-03-10"))
    clerk, auditor, boss = map(staff, ("Billing", "Auditor", "Administrator"))
    with monkeypatch.context() as patch:
        patch.setattr(month_end, "REPORTS", [Eia176])
        patch.setattr(Eia176, "ties", lambda _: [Tie("Revenue", Decimal(1), Decimal(2))])
        assert "$1.00 in the report, but $2.00" in job(clerk, Month, "close-a-month").send()
        assert not Month.objects.exists()
    form = job(clerk, Month, "close-a-month")
    assert "can be closed" in words(form.page)
    assert "Ageing" in words(form.page)
    assert "Receipts in suspense: 1." in form.send(reason="Agreed with the bank")

    month = Month.objects.get()
    assert "billing Agreed with the bank" in words(auditor.get(list_url(Month)))
    assert f"${ohio_bill(100)}" in words(auditor.get(page_url(month)))
    assert auditor.get(job_url(Month, "close-a-month")).status_code == 403
    assert clerk.get(job_url(month, "reopen")).status_code == 403
    paying = job(boss, account, "take-a-payment")
    assert "is booked on 2026-03-01" in paying.send(day="2026-02-27", amount="9", reference="R1")
    assert "Reopened" in job(boss, month, "reopen").send(reason="A missed deposit")


def test_with_nothing_booked_there_is_no_month_to_close_and_no_form(db, staff):
    page = staff("Billing").get(job_url(Month, "close-a-month"))

    assert "There is no month to close" in words(page)
    assert 'name="token"' not in page.text


def test_a_close_that_races_with_payments_lets_none_in_after_it(installation):
    account = billed(installation)
    bill_months(installation, account, [100])

    def pay(till):
        for number in range(8):
            payment = NewPayment(account, on("2026-02-20"), Decimal(1), f"{till}{number}")
            take_payment(payment, actor="clerk")

    month, *_ = race(partial(close, account), partial(pay, "A"), partial(pay, "B"))
    let_in = account.postings.filter(kind="payment", booked_date__lt=MARCH_1).count()
    assert closing_balances(month).get("cash", 0) == let_in
    assert account.payments.count() == 16
