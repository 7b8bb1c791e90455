"""Signing an agreement, ordering its work, and calling it off."""

from datetime import date, datetime

from django.db import transaction

from accounts.models import Customer
from billing.operations.notices import send_notice
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents.service_lines import cancellation
from orders.models import Application, ConstructionLimit, Order, WorkAgreement
from orders.operations.construction import order_construction
from orders.operations.dispatch import cancel_order, schedule_order
from orders.operations.service_lines import charges
from orders.operations.service_lines.records import lock_agreement, note
from orders.operations.service_lines.requests import request_for_application
from orders.queries.service_lines import line_terms, lines_at, reasons_against_building
from orders.rules.orders import Status
from orders.rules.service_lines import UNDER_WAY, Stage, WorkKind, is_same_name
from tariffs.book import version_on


@transaction.atomic
def sign_agreement(
    agreement: WorkAgreement, *, signed_by: str, actor: str, today: date
) -> WorkAgreement:
    """Invoices what is due before the work. For a line, `signed_by` is the premises' owner."""
    agreement = lock_agreement(agreement, [Stage.ESTIMATED])
    if not (signed_by := signed_by.strip()):
        raise Refusal("Say who signed.")
    agreement.customer = agreement.customer or _enrol(agreement)
    if agreement.kind == WorkKind.LINE:
        _check_owner(agreement, signed_by)
    agreement.stage, agreement.signed_by = Stage.SIGNED.value, signed_by
    agreement.signed_date = today
    charges.ask_for_deposit(agreement, actor=actor, today=today)
    note(agreement, f"Signed by {signed_by}.", actor=actor, today=today)
    if agreement.order and agreement.order.status == Status.COMPLETED:
        charges.complete(agreement, actor=actor, today=today)
    return agreement


@transaction.atomic
def order_work(
    agreement: WorkAgreement,
    *,
    agreed_date: date | None = None,
    winter_decision: str = "",
    actor: str,
    now: datetime,
) -> Order:
    agreement = lock_agreement(agreement)
    refuse_if_any(reasons_against_building(agreement))
    if agreement.order and agreement.order.status != Status.CANCELLED:
        raise Refusal(f"{agreement.order}, is raised for this work already.")
    if agreement.kind == WorkKind.VALVE and agreed_date is None:
        raise Refusal("Give the date agreed with the customer.")
    is_line = agreement.kind == WorkKind.LINE
    agreement.order = order = order_construction(
        agreement.utility,
        agreement.address,
        winter_months=line_terms(agreement).winter_months if is_line else (),
        winter_decision=winter_decision,
        account=agreement.gas_account if agreement.premises else None,
        premises=agreement.premises,
        instructions=f"{agreement}. {agreement.description}".strip(),
        contact_name=agreement.name,
        contact_phone=agreement.phone,
        actor=actor,
        now=now,
    )
    today = agreement.utility.calendar.day_of(now)
    note(agreement, f"Raised order {order.pk}.", actor=actor, today=today)
    return schedule_order(order, agreed_date, actor=actor, now=now) if agreed_date else order


@transaction.atomic
def cancel_agreement(agreement: WorkAgreement, *, reason: str, actor: str, now: datetime) -> None:
    """Turned down or withdrawn. What was paid becomes a credit to refund."""
    require_reason(reason)
    agreement = lock_agreement(agreement, UNDER_WAY)
    today = agreement.utility.calendar.day_of(now)
    if agreement.order and agreement.order.is_open:
        cancel_order(agreement.order, reason=reason, actor=actor, now=now)
    if agreement.stage == Stage.SIGNED:
        charges.release_deposit(agreement, actor=actor, today=today)
    agreement.stage = Stage.CANCELLED.value
    note(agreement, f"Cancelled: {reason}", actor=actor, today=today)
    if account := agreement.invoice_account or agreement.gas_account:
        blocks = cancellation(agreement, reason)
        send_notice(account, "work-cancelled", f"{agreement} is cancelled", blocks, today=today)


def join_application(application: Application) -> WorkAgreement | None:
    """The line that an accepted application will be served by, if one has been asked for."""
    assert application.premises
    lines = lines_at(application.premises)
    if application.premises.accounts.exists():
        # A newcomer to premises that have had gas waits for a line only if they ask for one.
        lines = lines.filter(stage__in=UNDER_WAY if application.needs_line else ())
    if (line := lines.last()) is None:
        return None
    line = lock_agreement(line)
    line.application = application
    line.save(update_fields=["application"])
    if application.customer is None and is_same_name(line.name, application.name):
        application.customer = line.customer
        application.save(update_fields=["customer"])
    return line


def adopt_order(order: Order, line: WorkAgreement | None, *, actor: str, now: datetime) -> None:
    """An application's order for a line is its agreement's too, so that there is only one."""
    assert order.application
    today = order.utility.calendar.day_of(now)
    if (terms := version_on(order.utility.book.service_lines, today)) is None:
        return
    ConstructionLimit.objects.create(order=order, winter_months=list(terms.winter_months))
    line = line or request_for_application(order.application, actor=actor, today=today)
    line.order = order
    note(line, f"{order.application}, raised order {order.pk}.", actor=actor, today=today)


def _enrol(agreement: WorkAgreement) -> Customer:
    """One record of the applicant, which their gas account will share."""
    application = agreement.application
    if application and not is_same_name(application.name, agreement.name):
        application = None
    if application and application.customer:
        return application.customer
    customer = Customer.objects.create(
        name=agreement.name, email=agreement.email, phone=agreement.phone
    )
    if application:
        application.customer = customer
        application.save(update_fields=["customer"])
    return customer


def _check_owner(agreement: WorkAgreement, signed_by: str) -> None:
    """If none is on record, the signer is recorded, so that a later sale can be told."""
    premises = agreement.premises
    assert premises
    if premises.owner is None:
        is_applicant = is_same_name(signed_by, agreement.name)
        premises.owner = (
            agreement.customer if is_applicant else Customer.objects.create(name=signed_by)
        )
        premises.save(update_fields=["owner"])
    elif not is_same_name(signed_by, premises.owner.name):
        raise Refusal(
            f"The owner of the premises, {premises.owner}, must sign "
            f"({line_terms(agreement).source}). If they have changed hands, record that first."
        )
