"""Choosing a gas supplier. The suppliers and the security are examples."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from accounts.models import Account
from common.periods import add_months
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.kinds import MGS_SE
from gasworks.demo.timeline import Story
from supply.operations.elections.approvals import NewApproval, approve_suppliers
from supply.operations.elections.choices import elect_supply
from supply.operations.elections.drops import receive_drop_form
from supply.operations.elections.lapses import report_lapse
from supply.operations.expansion.joining import correct_first_service
from supply.rules.contacts import Contact
from supply.rules.elections import Choice, Option, Paperwork

_FIRST, _SECOND = "Example Harbor Gas", "Sample Sound Energy"


def _choosing(company: Company) -> Story:
    account = company.case("Chose a supplier, and is changing to another", MGS_SE, months=5).account
    yield (day := account.start_date)
    suppliers = [
        NewApproval(account.utility, name, day, contact=_contact(company, name))
        for name in (_FIRST, _SECOND)
    ]
    insist(approve_suppliers(suppliers, actor=ACTOR, today=day))
    _elect(account, _FIRST, day)
    yield company.today
    _elect(account, _SECOND, company.today)


def _defaulting(company: Company) -> Story:
    kind = replace(MGS_SE, inputs=MGS_SE.inputs | {"supply": "third-party"}, supplier=_FIRST)
    account = company.case("Dropped by its supplier, and owes security", kind, months=3).account
    yield (day := max(company.days_ago(2), account.start_date))
    supplier = account.utility.suppliers.get(name=_FIRST)
    receive_drop_form(
        account,
        supplier,
        received_on=day,
        reference="D-1042",
        security=Decimal(1500),
        actor=ACTOR,
        today=day,
    )
    report_lapse(account, day, reason="Your supplier stopped delivering.", actor=ACTOR, today=day)


def _term_ending(company: Company) -> Story:
    story = "Its ten years end soon, and an alert says that the next rate is not in the book"
    account = company.case(story, MGS_SE, months=2).account
    yield (day := account.start_date)
    first = add_months(company.today + timedelta(days=30), -120)
    correct_first_service(account, first, reason="From the service card", actor=ACTOR, today=day)


def _contact(company: Company, name: str) -> Contact:
    email = f"{name.split()[1].lower()}@example.com"
    return Contact(company.town.address(MGS_SE.place), email, company.town.phone())


def _elect(account: Account, supplier: str, day: date) -> None:
    papers = Paperwork(day, agreement_signed_on=day, holds_title=True)
    elect_supply(account, Choice(Option.SUPPLIER, supplier), papers, actor=ACTOR, today=day)


STORIES = (_choosing, _defaulting, _term_ending)
