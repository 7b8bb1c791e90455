"""The terms and the money of work agreements."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import CharField, F, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Cast, Coalesce, Concat

from accounts.models import Account, Premises
from billing.models import Instalment, Posting
from billing.queries.audit import ledger_balance
from billing.queries.balances import sum_for_each
from billing.rules.chart import GL
from common.db.expressions import money
from common.db.fields import MoneyField
from common.money import NO_MONEY, format_money
from common.refusals import Refusal
from orders.models import Application, Order, WorkAgreement
from orders.rules.service_lines import UNDER_WAY, Stage, WorkKind, is_same_name
from tariffs.book.service_lines import ExcessFlowValves, ServiceLines, SpecialService
from tariffs.book.versions import Version, version_on

_Terms = TypeVar("_Terms", bound=Version)
BY_AGREEMENT = "posting__work_agreements"


def line_terms(agreement: WorkAgreement) -> ServiceLines:
    return _in_force(agreement, agreement.utility.book.service_lines)


def valve_terms(agreement: WorkAgreement) -> ExcessFlowValves:
    return _in_force(agreement, agreement.utility.book.excess_flow_valves)


def terms_of(agreement: WorkAgreement) -> ServiceLines | ExcessFlowValves | SpecialService:
    if agreement.kind == WorkKind.LINE:
        return line_terms(agreement)
    if agreement.kind == WorkKind.VALVE:
        return valve_terms(agreement)
    return _in_force(agreement, agreement.utility.book.special_service)


def agreements_of(account: Account) -> QuerySet[WorkAgreement]:
    theirs = Q(gas_account=account) | Q(invoice_account=account)
    return WorkAgreement.objects.filter(theirs | Q(premises=account.premises_id))


def lines_at(premises: Premises) -> QuerySet[WorkAgreement]:
    return premises.work_agreements.filter(kind=WorkKind.LINE).exclude(stage=Stage.CANCELLED)


def premises_awaiting_gas(application: Application) -> Premises | None:
    """New premises at the application's address, known so far only from a request for a line."""
    lines = WorkAgreement.objects.filter(utility=application.utility, premises__accounts=None)
    return Premises.objects.filter(
        address__iexact=application.address.strip(), pk__in=lines.values("premises")
    ).last()


def is_applicants(agreement: WorkAgreement, account: Account) -> bool:
    """At one premises the name is enough: a person may have been entered twice."""
    same_name = is_same_name(agreement.name, account.customer.name)
    return same_name or agreement.customer_id == account.customer_id


def _unpaid_invoices(agreement: WorkAgreement) -> QuerySet[Posting]:
    return agreement.postings.filter(account=agreement.invoice_account_id, open_amount__gt=0)


def unpaid(agreement: WorkAgreement) -> Decimal:
    return sum((each.open_amount for each in _unpaid_invoices(agreement)), NO_MONEY)


def reasons_against_building(agreement: WorkAgreement) -> list[str]:
    if agreement.stage != Stage.SIGNED:
        return [f"{agreement} is {agreement.stage}. Work needs a signed agreement."]
    if owed := unpaid(agreement):
        return [f"{format_money(owed)} must be paid first, for {str(agreement).lower()}."]
    return []


def reasons_to_hold(order: Order) -> list[str]:
    """A line that nobody has priced does not hold up an application."""
    priced = WorkAgreement.objects.filter(order=order, stage__in=UNDER_WAY).exclude(estimate=None)
    return [reason for each in priced for reason in reasons_against_building(each)]


def with_money(agreements: QuerySet[WorkAgreement]) -> QuerySet[Any]:
    """Adds `on_deposit`, `held` (the part that is paid), `unpaid`, `to_come` and `to_refund`."""
    invoices = Posting.objects.filter(account__spans=None)
    deposits = invoices.filter(rows__credit=GL.WORK_DEPOSITS)

    def still_open(postings: QuerySet[Posting]) -> Coalesce:
        return sum_for_each(postings, "open_amount", "work_agreements")

    uncharged = WorkAgreement.objects.filter(charged_date=None).exclude(price=None)
    signed = Posting.objects.filter(work_agreements__stage=Stage.SIGNED)
    return agreements.annotate(
        on_deposit=money(ledger_balance(GL.WORK_DEPOSITS, BY_AGREEMENT) * -1),
        held=money(F("on_deposit") - still_open(deposits.filter(pk__in=signed))),
        unpaid=still_open(invoices.filter(open_amount__gt=0)),
        to_refund=money(still_open(invoices.filter(open_amount__lt=0)) * -1),
        to_come=money(
            instalments_total(Instalment.objects.filter(posting=None))
            + sum_for_each(uncharged, "price", "pk")
        ),
    )


def instalments_total(instalments: QuerySet[Instalment]) -> Coalesce:
    """For each agreement of the outer query."""
    series = Concat(Value(WorkAgreement.SERIES), Cast(OuterRef("pk"), CharField()))
    total = instalments.filter(series=series).values("series").annotate(sum=Sum("amount"))
    return Coalesce(Subquery(total.values("sum")), 0, output_field=MoneyField())


def _in_force(agreement: WorkAgreement, versions: Sequence[_Terms]) -> _Terms:
    """An agreement keeps the terms on which it was estimated."""
    day: date = agreement.estimated_date or agreement.requested_date
    if (terms := version_on(versions, day)) is None:
        kind = WorkKind(agreement.kind).label.lower()
        raise Refusal(f"The book of {agreement.utility} has no {kind} terms on {day}.")
    return terms
