"""What the tests of plans share. Bills are dated the 5th and are due on the 20th."""

from decimal import Decimal

from billing.models import PovertyGuideline
from billing.operations.income_plans import Household, enrol
from billing.operations.returns import return_payment
from billing.queries.arrangements import arrangement_of
from tests.arithmetic import ohio_bill
from tests.journeys.money import bill_months, billed
from tests.office import by_clerk, on

BILL = ohio_bill(100)


def in_debt(office, amount, **columns):
    return billed(office, opening_balance=amount, **columns)


def next_bill(office, account, usage=100):
    return bill_months(office, account, [usage])[0]


def behind(account, day):
    return arrangement_of(account, on(day)).behind


def bounce(payment, day):
    return_payment(payment, reason="Account closed", insufficient_funds=False, **by_clerk(day))


def guideline(account):
    """An example: 175% of it is $35,000 for two."""
    PovertyGuideline.objects.get_or_create(
        utility=account.utility,
        effective_date=on("2026-01-01"),
        first_person=Decimal(15_000),
        each_further_person=Decimal(5_000),
    )


def join(account, income=1000, day="2026-01-10"):
    guideline(account)
    return enrol(account, Household(2, Decimal(income)), **by_clerk(day))
