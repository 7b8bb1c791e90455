"""Payment plans, the income plan, pledges and disputes."""

from decimal import Decimal

from billing.models import AmountAsked, Pledge, PovertyGuideline
from billing.operations import disputes, income_plans, plans, pledges
from billing.operations.payments import NewPayment, take_payment
from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story

_EXAMPLE_GUIDELINE = {"first_person": Decimal(15_000), "each_further_person": Decimal(5_000)}


def _kept_plan(company: Company) -> Story:
    home = company.case("Keeping a one-sixth plan", HOME)
    yield company.after_billing(4)
    home.pays = False
    yield (day := company.after_billing(3))
    plans.start_plan(home.account, plans.PlanChoice("one-sixth"), actor=ACTOR, today=day)
    yield from _pay_as_asked(company, home, months=3)


def income_plan(company: Company) -> Story:
    home = company.case("On PIPP Plus, under an example poverty guideline", HOME)
    account = home.account
    yield company.after_billing(6)
    home.pays = False
    yield (day := company.after_billing(5))
    PovertyGuideline.objects.create(
        utility=account.utility, effective_date=day, **_EXAMPLE_GUIDELINE
    )
    income_plans.enrol(account, income_plans.Household(3, Decimal(500)), actor=ACTOR, today=day)
    yield from _pay_as_asked(company, home, months=5)


def pledge(company: Company) -> Story:
    home = company.case("A HEAP pledge, promised and not yet paid", HOME)
    yield (day := company.after_billing(0))
    home.pays = False
    promise = pledges.NewPledge(
        home.account, day, Decimal(20), "H-1001", "Example Community Action", Pledge.Programme.HEAP
    )
    pledges.record_pledge(promise, actor=ACTOR)


def dispute(company: Company) -> Story:
    home = company.case("Disputes part of the last bill", HOME)
    yield (day := company.after_billing(0))
    home.pays = False
    subject = "The house was empty for two weeks"
    disputes.open_dispute(home.account, Decimal(15), subject=subject, actor=ACTOR, today=day)


def _pay_as_asked(company: Company, home: Building, *, months: int) -> Story:
    for months_ago in range(months - 1, -1, -1):
        yield (day := company.after_billing(months_ago, days=5))
        asked = AmountAsked.objects.filter(bill__account=home.account).last()
        if asked and asked.amount:
            take_payment(NewPayment(home.account, day, asked.amount, f"{day:%y%m%d}"), actor=ACTOR)


STORIES = (_kept_plan, income_plan, pledge, dispute)
