"""Extensions of mains, at each stage."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Account
from billing.operations.payments import NewPayment, take_payment
from billing.operations.settlements import refund_credit
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.field import by_office, visit, workday
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from orders.models import FeasibilityStudy, MainExtension, Participant
from orders.operations.extensions import agreements, requests, taps
from orders.rules.extensions import Role


def _shared_deposit(company: Company) -> Story:
    newcomer = company.case(
        "Tapped a main, and its depositors were refunded", HOME, months=2
    ).account
    yield (day := workday(company, company.after_billing(7)))
    extension = _request(company, "Quarry Lane", day)
    for _ in range(3):
        last = requests.add_applicant(extension, _neighbour(company), **_on(day))
    requests.record_refusal(last, reason="Content with propane", **_on(day))
    requests.give_estimate(extension, Decimal(650), Decimal(19_500), **_on(day))
    _build(company, agreements.draw_up(extension, **_on(day)), day)
    yield (day := max(day, newcomer.start_date))
    _tap(extension, newcomer, day)
    first = extension.applicants[0].account
    assert first
    refund_credit(first, reference="20418", **_on(day))


def monthly_payment(company: Company) -> Story:
    home = company.case("Pays for its main monthly, on the bill", HOME, months=5).account
    yield (day := workday(company, home.start_date + timedelta(days=10)))
    applicant = Participant(name=home.customer.name, premises=home.premises)
    extension = requests.request_extension(home.utility, "Heron Pond Road", applicant, **_on(day))
    requests.give_estimate(extension, Decimal(240), Decimal(7_200), **_on(day))
    study = FeasibilityStudy(
        operation=Decimal("0.03"),
        taxes=Decimal("0.04"),
        depreciation=Decimal("0.025"),
        rate_of_return=Decimal("0.085"),
        basis="Example figures, not any utility's own.",
    )
    requests.record_study(extension, study, **_on(day))
    _build(company, agreements.draw_up(extension, paying_monthly=[applicant], **_on(day)), day)


def _late_estimate(company: Company) -> Story:
    yield (day := company.days_ago(34))
    _request(company, "Sawmill Road", day)


def _on(day: date) -> dict[str, Any]:
    return {"actor": ACTOR, "today": day}


def _neighbour(company: Company) -> Participant:
    return Participant(name=company.town.person(), address=company.town.address(HOME.place))


def _request(company: Company, place: str, day: date) -> MainExtension:
    utility = company.utilities.named(HOME.utility)
    return requests.request_extension(utility, place, _neighbour(company), **_on(day))


def _tap(extension: MainExtension, account: Account, day: date) -> None:
    tap = Participant(role=Role.TAP.value, name=account.customer.name, premises=account.premises)
    taps.record_tap(extension, tap, **_on(day))


def _build(company: Company, extension: MainExtension, day: date) -> None:
    for each in extension.applicants:
        agreements.agree_meter_location(each, "Side wall, by the drive", **_on(day))
        agreements.record_signature(each, owner=each.name, day=day, **_on(day))
    for each in extension.applicants:
        if each.account:
            take_payment(NewPayment(each.account, day, each.share, "1207", "check"), actor=ACTOR)
    is_winter = day.month in extension.terms.winter_months
    decision = "The superintendent: the ground is not frozen." if is_winter else ""
    order = agreements.order_main(extension, winter_decision=decision, **by_office(company, day))
    visit(company, order, day)


STORIES = (_shared_deposit, monthly_payment, _late_estimate)
