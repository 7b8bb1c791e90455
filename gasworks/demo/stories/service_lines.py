"""Work at the applicant's cost: a service line, valves and a relocation."""

from datetime import date, timedelta
from decimal import Decimal

from billing.operations.payments import NewPayment, take_payment
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.field import by_office, visit, workday
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from orders.models import WorkAgreement
from orders.operations.service_lines import estimates
from orders.operations.service_lines.agreements import order_work, sign_agreement
from orders.operations.service_lines.requests import (
    Applicant,
    request_for_account,
    request_for_newcomer,
)
from orders.rules.service_lines import Survey, WorkKind
from orders.rules.work import Cost, CostKind

_A_WEEK = timedelta(days=7)


def _monthly_line(company: Company) -> Story:
    account = company.case("Pays for its service line by the month", HOME, months=6).account
    yield (day := company.after_billing(5))
    line = request_for_account(
        account, WorkKind.LINE, description="A larger line, for a workshop.", actor=ACTOR, today=day
    )
    estimates.estimate_line(line, Decimal(1850), months=36, actor=ACTOR, today=day)
    yield from _sign_and_build(company, line, day, cost=1790)


def valve(company: Company) -> Story:
    account = company.case("Owes the balance for an excess flow valve", HOME, months=3).account
    yield (day := company.days_ago(30))
    work = request_for_account(account, WorkKind.VALVE, actor=ACTOR, today=day)
    survey = Survey(scfh=250, lowest_psig=Decimal(25))
    estimates.estimate_valve(work, Decimal(900), survey, actor=ACTOR, today=day)
    yield from _sign_and_build(company, work, day, cost=960)


def _valve_asked_for(company: Company) -> Story:
    account = company.case("Is waiting for a valve's estimate", HOME, months=2).account
    yield (day := company.days_ago(2))
    request_for_account(account, WorkKind.VALVE, actor=ACTOR, today=day)


def relocation(company: Company) -> Story:
    yield (day := company.days_ago(21))
    work = request_for_newcomer(
        company.utilities.named(HOME.utility),
        WorkKind.RELOCATION,
        Applicant("Village of Exampleton", "1 Town Hall Square, Exampleton, OH 43500"),
        "Mill Street, at the bridge",
        description="Move the main clear of a new storm sewer.",
        actor=ACTOR,
        today=day,
    )
    estimates.estimate_special_service(
        work, Decimal(14000), required_by_authority=True, actor=ACTOR, today=day
    )
    yield from _sign_and_build(company, work, day, cost=13420)


def _sign_and_build(company: Company, work: WorkAgreement, day: date, *, cost: int) -> Story:
    work = sign_agreement(work, signed_by=work.name, actor=ACTOR, today=day)
    if account := work.invoice_account:
        take_payment(NewPayment(account, day, work.deposit, "2041", "check"), actor=ACTOR)
    order = order_work(
        work,
        agreed_date=(agreed := workday(company, day + _A_WEEK)),
        winter_decision="The ground is open." * (work.kind == WorkKind.LINE),
        **by_office(company, day),
    )
    yield agreed
    invoice = Cost(
        kind=CostKind.MATERIAL,
        description="Contractor's invoice",
        quantity=Decimal(1),
        unit_cost=Decimal(cost),
    )
    visit(company, order, agreed, costs=(invoice,))


STORIES = (_monthly_line, valve, _valve_asked_for, relocation)
