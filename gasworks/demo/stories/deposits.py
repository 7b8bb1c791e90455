"""Late charges, deposits, and those who stand by a customer."""

from decimal import Decimal

from accounts.models import Contact
from accounts.operations.contacts import Person, name_contact
from billing.operations.deposits import ask_for_deposit
from billing.operations.guarantors import accept_guarantor
from billing.operations.late_charges import waive_late_charge
from billing.operations.payments import NewPayment, take_payment
from billing.queries.balances import balance_of
from billing.rules.chart import Kind
from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story

_AVERAGE_MONTH = Decimal(60)


def deposit_held(company: Company) -> Story:
    yield from _pay_a_deposit(company.case("Its deposit is earning interest", HOME, months=8))


def _deposit_returned(company: Company) -> Story:
    yield from _pay_a_deposit(company.case("Its deposit came back after a good year", HOME))


def waiver(company: Company) -> Story:
    home = company.case("Paid late once, and the charge was waived", HOME)
    yield company.after_billing(3)
    home.pays = False
    yield (day := company.after_billing(3, days=19))
    owed = balance_of(home.account).total
    take_payment(NewPayment(home.account, day, owed, "3318", "check"), actor=ACTOR)
    home.pays = True
    yield (day := company.after_billing(2, days=2))
    for charge in home.account.postings.filter(kind=Kind.LATE_CHARGE):
        waive_late_charge(charge, reason="The customer was in hospital", actor=ACTOR, today=day)


def guarantor(company: Company) -> Story:
    account = company.case("Has a guarantor, and a third party for notices", HOME, months=5).account
    yield (day := account.start_date)
    backer, friend = (
        Person(company.town.person(), company.town.address(HOME.place)) for _ in range(2)
    )
    accept_guarantor(account, backer, writing="Signed at the counter", actor=ACTOR, today=day)
    role = Contact.Role.THIRD_PARTY
    name_contact(account, role, friend, writing="The customer's letter", actor=ACTOR, today=day)


def _pay_a_deposit(home: Building) -> Story:
    yield (day := home.account.start_date)
    deposit = ask_for_deposit(home.account, monthly_estimate=_AVERAGE_MONTH, actor=ACTOR, today=day)
    take_payment(NewPayment(home.account, day, deposit.amount, "DEPOSIT", "cash"), actor=ACTOR)


STORIES = (deposit_held, _deposit_returned, waiver, guarantor)
