"""What the tests of money share: a billed account, and ways to look at its books."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from accounts.operations.reads import NewRead, record_reads
from billing.operations.runs import bill_account
from common.periods import add_months
from tests.office import by_clerk, on

START = "2026-01-05"


def month(number, start=START):
    return add_months(on(start), number)


def bill_months(office, account, usages):
    """Carries on from the last bill: a read a month, each billed on its own day."""
    meter = office.meter(account)
    last = meter.reads.filter(void=False).latest("date")
    day, register = last.date, last.value
    for usage in usages:
        day, register = add_months(day, 1), register + usage
        record_reads([NewRead(meter, day, register)], actor="reader")
        assert bill_account(account, **by_clerk(day)), office.problems(account)
    return office.bills(account)[-len(usages) :]


def billed(office, *usages, **columns):
    """An Ohio account, opened at 1000 and billed for these months."""
    office.price()
    account = office.open(**columns)
    if usages:
        bill_months(office, account, usages)
    return account


def totals(office, account):
    return [bill.total for bill in office.bills(account)]


def still_open(account):
    postings = account.postings.exclude(open_amount=0).order_by("pk")
    return [(each.kind, each.open_amount) for each in postings]


def to_come(account):
    waiting = account.instalments.filter(posting=None).order_by("pk")
    return [each.amount for each in waiting]


def trial_balance(office):
    """Debits less credits, from the exported journal. Accounts at zero are left out."""
    net = defaultdict(Decimal)
    for row in office.export("journal"):
        net[row["gl_account"]] += Decimal(row["debit"]) - Decimal(row["credit"])
    return {name: amount for name, amount in net.items() if amount}


def twelfths(amount):
    """Whole cents, with the odd ones last."""
    share, odd = divmod(int(Fraction(amount) * 100), 12)
    return [Decimal(each) / 100 for each in [share] * (12 - odd) + [share + 1] * odd]
