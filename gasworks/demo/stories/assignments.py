"""Suppliers' monthly offers, and the customers who are assigned to them."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from accounts.models import Account
from common.periods import add_months
from gasworks.demo.company import ACTOR, MONTHS, Company, insist
from gasworks.demo.kinds import MRR, SUPPLIERS
from gasworks.demo.timeline import Story
from supply.operations.assignment.commodity import (
    choose_supply,
    determine_usage,
    record_earlier_service,
)
from supply.operations.assignment.daily import ASSIGNMENT_STEPS
from supply.operations.assignment.offers import NewOffer, record_offers
from supply.operations.assignment.participation import (
    Application,
    Figures,
    end_participation,
    take_applications,
)
from supply.operations.assignment.remittances import remit
from supply.queries.assignment.participation import Roster
from supply.queries.assignment.remittances import payable_to
from supply.rules.assignment.cycle_months import first_of_month
from supply.rules.assignment.participation import Ending
from supply.rules.contacts import Contact
from tariffs.book.supplier_assignment import Commodity

_IN_JULY = dict(zip(SUPPLIERS, map(Decimal, ("4.89", "4.75", "5.09", "5.99")), strict=True))
_EACH_MONTH_NEARER_JANUARY = Decimal("0.07")
_TOO_SMALL = "Tiny Example Gas"
_NEWCOMER = replace(MRR, schedule="sso", supplier="")


def _monthly_offers(company: Company) -> Story:
    utility = company.utilities.named(MRR.utility)
    first = add_months(first_of_month(company.read_day(MONTHS)), -1)
    sizes = dict.fromkeys(SUPPLIERS, Figures(2400, Decimal(310_000)))
    sizes[_TOO_SMALL] = Figures(40, Decimal(3500))
    applications = [
        Application(utility, name, figures, first, Contact(email=f"supplier{n}@example.com"))
        for n, (name, figures) in enumerate(sizes.items(), 1)
    ]
    insist(take_applications(applications, actor=ACTOR, today=first))
    for month in (add_months(first, later) for later in range(MONTHS + 3)):
        yield month
        silent = SUPPLIERS[2] if month == add_months(first_of_month(company.today), -2) else ""
        winter = _EACH_MONTH_NEARER_JANUARY * abs(month.month - 7)
        offers = [
            NewOffer(each, month, _IN_JULY[each.name] + winter)
            for each in Roster(utility).serving(add_months(month, 1))
            if each.name != silent
        ]
        insist(record_offers(offers, actor=ACTOR, today=month))


def _daily_rounds(company: Company) -> Story:
    """Only the steps that matter here, on the last day of each month."""
    utility = company.utilities.named(MRR.utility)
    for months_ago in range(MONTHS - 1, -1, -1):
        yield (day := add_months(first_of_month(company.today), -months_ago) - timedelta(days=1))
        for step in ASSIGNMENT_STEPS.values():
            step(utility, day, ACTOR)


def _long_with_one_supplier(company: Company) -> Story:
    accounts = Account.objects.filter(spans__schedule=MRR.schedule).order_by("pk")
    brought_in = list(accounts[:8])
    yield (day := brought_in[0].start_date)
    for account in brought_in:
        record_earlier_service(account, add_months(day, -24), actor=ACTOR, today=day)
    company.point_out(brought_in[0], "Came with two years at one gas supplier, so is in the draw")


def _newcomer(company: Company) -> Story:
    story = "Two bills on the standard offer, then assigned a supplier"
    account = company.case(story, _NEWCOMER, months=4).account
    yield (day := account.start_date)
    determine_usage(account, Decimal(720), reason="From its appliances", actor=ACTOR, today=day)


def _leaver(company: Company) -> Story:
    account = company.case("Left its assigned supplier for a contract", MRR, months=5).account
    yield (day := company.after_billing(2))
    choose_supply(
        account,
        Commodity.CONTRACT,
        start_date=company.read_day(2),
        supplier=Roster(account.utility).named(SUPPLIERS[1]),
        price=Decimal("4.65"),
        reason="The supplier sent its enrolment.",
        actor=ACTOR,
        today=day,
    )


def disqualification(company: Company) -> Story:
    kind = replace(MRR, supplier=SUPPLIERS[-1])
    account = company.case("Was moved when its supplier was disqualified", kind, months=6).account
    yield (day := company.after_billing(3))
    supplier, reason = Roster(account.utility).named(kind.supplier), "Will not serve at the median"
    end_participation(supplier, Ending.DISQUALIFIED, day, reason=reason, actor=ACTOR, today=day)


def _remittances(company: Company) -> Story:
    yield (day := company.after_billing(1, days=10))
    for supplier in Roster(company.utilities.named(MRR.utility)).suppliers:
        if owed := payable_to(supplier).owed:
            remit(supplier, owed, f"ACH {day:%y%m}-{supplier.pk}", day=day, actor=ACTOR, today=day)


STORIES = (
    _monthly_offers,
    _daily_rounds,
    _long_with_one_supplier,
    _newcomer,
    _leaver,
    disqualification,
    _remittances,
)
