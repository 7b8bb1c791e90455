"""Disputes, pledges and postmarks that are entered after their day. The bill is due on Feb 20."""

from decimal import Decimal

from billing.models import Bill
from billing.operations.late_charges import charge_late
from billing.operations.mailings import record_mailing
from billing.operations.pledges import NewPledge, record_pledge
from billing.queries.balances import past_due
from orders.queries.arrears import Debts
from tests.billing.test_late_charges import BILL, five_percent, standing
from tests.journeys.money import billed
from tests.office import by_clerk, on
from tests.orders.kit import at, refused
from tests.orders.screens import job


def check(account, day):
    charge_late(account.utility, on(day), "daily")
    return standing(account)


def pledge(account, day, amount):
    record_pledge(NewPledge(account, on(day), Decimal(amount), "V1", "An agency"), actor="clerk")


def test_a_dispute_or_pledge_from_before_the_charge_takes_its_sum_out(office, staff, time_machine):
    account = billed(office, 100)
    check(account, "2026-02-21")
    time_machine.move_to(at("2026-02-25"))
    clerk = staff("Customer service")

    def dispute(amount, raised):
        return job(clerk, account, "open-a-dispute").send(amount=amount, subject="A", raised=raised)

    assert "must be dated from" in dispute(5, "2026-02-26")
    dispute(5, "")
    assert standing(account) == [("2026-02-21", five_percent(BILL))]
    dispute(40, "2026-02-18")
    assert standing(account) == [("2026-02-21", five_percent(BILL - 40))]
    pledge(account, "2026-02-19", 20)
    assert standing(account) == [("2026-02-21", five_percent(BILL - 60))]


def test_a_pledge_excuses_its_day_though_it_is_paid_before_daily_looks(office):
    account = billed(office, 100)
    pledge(account, "2026-02-10", BILL)
    office.pay(account, "2026-02-25", BILL, "V1")
    assert (account.pledges.get().status, check(account, "2026-02-26")) == ("paid", [])


def test_a_paper_bill_is_due_fifteen_days_after_its_postmark(office, staff, time_machine):
    paper = billed(office, 100, opening_balance=50)
    emailed = billed(office, 100, email="pat@example.com", paperless="yes")
    utility, charge = paper.utility, five_percent(BILL)
    assert check(paper, "2026-02-21") == [("2026-02-21", charge)]

    time_machine.move_to(at("2026-02-22"))
    form = job(staff("Billing"), Bill, "record-a-late-mailing")
    page = form.send(utility=utility.pk, bill_date="2026-02-05", postmark="2026-02-19")
    assert "are due on 2026-03-06" in page
    record_mailing(utility, on("2026-02-05"), on("2026-02-09"), **by_clerk("2026-02-22"))

    terms = utility.book.disconnection[0]
    assert (check(paper, "2026-02-24"), standing(emailed)) == ([], [("2026-02-21", charge)])
    assert [past_due(paper, on(f"2026-02-{day}")) for day in (24, 25)] == [50, 50 + BILL]
    assert Debts([paper], on("2026-02-24")).arrears(paper, terms) is None
    assert Debts([paper], on("2026-02-25")).arrears(paper, terms).amount == 50
    assert check(paper, "2026-02-25") == [("2026-02-25", charge)]
    with refused("no paper bill dated 2026-02-06"):
        record_mailing(utility, on("2026-02-06"), on("2026-02-09"), **by_clerk("2026-02-25"))
    with refused("The postmark must be"):
        record_mailing(utility, on("2026-02-05"), on("2026-02-04"), **by_clerk("2026-02-25"))
