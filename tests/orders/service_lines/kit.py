"""Steps that the tests of work agreements share. They all fall in May 2026, unless told."""

from decimal import Decimal

from billing.documents.notices import as_text, blocks_of
from orders.models import WorkAgreement
from orders.operations.service_lines import estimates
from orders.operations.service_lines.agreements import order_work, sign_agreement
from orders.operations.service_lines.requests import (
    Applicant,
    request_for_account,
    request_for_newcomer,
)
from orders.queries.service_lines import with_money
from orders.rules.service_lines import Survey, WorkKind
from tariffs.models import Utility
from tests.office import by_clerk, on
from tests.orders.kit import clerk_at, complete, fresh, material

ASKED, BUILT = "2026-05-04", "2026-05-12"


def ask(account, kind, day=ASKED):
    return request_for_account(account, WorkKind(kind), **by_clerk(day))


def ask_as_newcomer(kind, name="Robin Newcomer", address="9 New Road"):
    ohio, applicant = Utility.objects.get(code="ohio-gas"), Applicant(name, "P.O. Box 7")
    return request_for_newcomer(ohio, WorkKind(kind), applicant, address, **by_clerk(ASKED))


def price_line(line, cost, day=ASKED, **terms):
    return estimates.estimate_line(line, Decimal(cost), **by_clerk(day, **terms))


def price_valve(valve, cost, decision="", **found):
    survey = Survey(**{"scfh": 1000, "lowest_psig": Decimal(10), **found})
    return estimates.estimate_valve(
        valve, Decimal(cost), survey, **by_clerk(ASKED, decision=decision)
    )


def sign(work, by=None, day=ASKED):
    return sign_agreement(work, signed_by=by or work.name, **by_clerk(day))


def build(work, cost):
    order = order_work(work, agreed_date=on(BUILT), **clerk_at(ASKED))
    complete(order, BUILT, costs=[material(1, cost)])
    return fresh(work)


def register(work):
    """Its figures that are not zero, as text."""
    names = ("held", "unpaid", "to_come", "to_refund")
    row = with_money(WorkAgreement.objects.filter(pk=work.pk)).values(*names).get()
    return {name: str(amount) for name, amount in row.items() if amount}


def last_letter(account):
    return as_text(blocks_of(account.notices.latest("pk")))
