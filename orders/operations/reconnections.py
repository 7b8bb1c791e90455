"""Orders that restore service, and what raises them."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.rules.premises import Gas
from billing.models import Payment
from common.money import format_money
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import MedicalCertificate, Order, Shutoff
from orders.operations.dispatch import cancel_order
from orders.operations.raising import open_order, still_open
from orders.operations.records import note
from orders.queries.clearance import reasons_against_restoring
from orders.queries.orders import open_order_of
from orders.queries.premises import ends_the_supply, open_shutoffs, uncleared_hazards
from orders.queries.restoring import (
    deadline_for_certificate,
    deadline_for_payment,
    reasons_against_asking,
    shutoff_for_debt,
    what_restores,
)
from orders.rules.orders import OPEN, Ground, Kind, Priority

_PAID = "What restores service has been paid."
_TOO_LATE = "The office had what would have stopped the shut-off, and entered it too late."


@transaction.atomic
def order_reconnection(
    account: Account, *, actor: str, now: datetime, instructions: str = "", unpaid_because: str = ""
) -> Order:
    """By hand. Restoring a shut-off for nonpayment before it is paid for needs a reason."""
    account = lock_account(account)
    premises = account.premises
    if account.end_date:
        raise Refusal(f"Account {account.number} has stopped. Take an application for service.")
    if premises.gas == Gas.ON:
        raise Refusal("The gas is on.")
    if uncleared_hazards(premises):
        raise Refusal("The gas was shut off for safety. Record that the hazard is cleared first.")
    refuse_if_any(reasons_against_restoring(account))
    if twin := open_order_of(account, Kind.RECONNECT):
        raise still_open(twin, account)
    to_pay = what_restores(account, account.utility.calendar.day_of(now)).to_pay
    if to_pay and open_shutoffs(premises).filter(account=account, ground=Ground.NONPAYMENT):
        if not unpaid_because.strip():
            raise Refusal(f"{format_money(to_pay)} must be paid first, or a reason given.")
        summary = f"Reconnection ordered with {format_money(to_pay)} unpaid."
        record(account, summary, actor=actor, reason=unpaid_because)
    return raise_reconnection(account, instructions, actor=actor, now=now)


@transaction.atomic
def ask_for_reconnection(account: Account, *, actor: str, now: datetime) -> Order:
    """By the customer, when nothing is to pay and nothing is in the way."""
    account = lock_account(account)
    refuse_if_any(reasons_against_asking(account, account.utility.calendar.day_of(now)))
    if reasons_against_restoring(account):
        raise Refusal(_("Please call us to have your gas turned on."))
    review_reconnection(account, actor=actor, now=now)
    return open_order_of(account, Kind.RECONNECT) or raise_reconnection(
        account, "The customer asked for it online.", actor=actor, now=now
    )


def review_reconnection(account: Account, *, actor: str, now: datetime) -> None:
    """Raises the order once all is paid, and withdraws it if that payment comes back."""
    if account.premises.gas == Gas.ON:
        return
    today = account.utility.calendar.day_of(now)
    restoration, order = what_restores(account, today), open_order_of(account, Kind.RECONNECT)
    if order and order.follows_payment and restoration.to_pay and _has_lost_a_payment(account):
        cancel_order(order, reason="What was paid no longer covers it.", actor=actor, now=now)
    if not open_order_of(account, Kind.RECONNECT):
        for certificate in account.certificates.filter(last_day__gte=today).order_by("pk")[:1]:
            restore_for_certificate(account, certificate, actor=actor, now=now)
    is_due = restoration.follows_payment and not (restoration.to_pay or restoration.obstacles)
    if not is_due or open_order_of(account, Kind.RECONNECT):
        return
    waiver = _TOO_LATE if restoration.was_paid_in_time else ""
    due_at = now if waiver else deadline_for_payment(account, now)
    raise_reconnection(
        account, _PAID, due_at=due_at, follows_payment=True, waiver=waiver, actor=actor, now=now
    )


def restore_for_certificate(
    account: Account, certificate: MedicalCertificate, *, actor: str, now: datetime
) -> None:
    """Nothing need be paid first. A hazard, or tampering, still keeps the gas off."""
    shutoff = shutoff_for_debt(account)
    if shutoff and (due_at := deadline_for_certificate(account, certificate.received_at)):
        waiver = _TOO_LATE if certificate.received_at < shutoff.off_at else ""
        raise_reconnection(
            account, "Restore it without fail.", due_at=due_at, waiver=waiver, actor=actor, now=now
        )


def raise_reconnection(
    account: Account,
    instructions: str,
    *,
    actor: str,
    now: datetime,
    due_at: datetime | None = None,
    follows_payment: bool = False,
    waiver: str = "",
) -> Order:
    """With no legal deadline it is timed as a new service. One already open is brought forward."""
    if order := open_order_of(account, Kind.RECONNECT):
        order.due_at = min(filter(None, (order.due_at, due_at)), default=None)
        order.priority, order.follows_payment = Priority.URGENT.value, False
        order.waiver = waiver or order.waiver
        note(order, instructions, actor=actor, at=now)
        return order
    for other in account.orders.filter(status__in=OPEN):
        if ends_the_supply(other.kind, account):
            cancel_order(other, reason="The gas is to go back on.", actor=actor, now=now)
    order = Order(
        utility=account.utility,
        account=account,
        kind=Kind.RECONNECT.value,
        priority=(Priority.URGENT if due_at else Priority.NORMAL).value,
        instructions=instructions,
        due_at=due_at,
        follows_payment=follows_payment,
        waiver=waiver,
    )
    if account.premises.gas == Gas.CUT:
        tie_in = Order(utility=account.utility, account=account, kind=Kind.TIE_IN.value)
        tie_in.priority, tie_in.due_at, tie_in.waiver = order.priority, due_at, waiver
        order.waits_for = open_order_of(account, Kind.TIE_IN) or open_order(
            tie_in, actor=actor, now=now
        )
    return open_order(order, actor=actor, now=now, timed_as=Kind.TURN_ON)


@transaction.atomic
def clear_cause(shutoff: Shutoff, *, how: str, actor: str, now: datetime) -> None:
    """The hazard is gone, access is given, or the tampering is settled."""
    require_reason(how)
    account = shutoff.account and lock_account(shutoff.account)
    uncleared = open_shutoffs(shutoff.premises).filter(pk=shutoff.pk, cleared="")
    if not uncleared.update(cleared=f"{actor}: {how}"):
        raise Refusal("There is no cause left to clear.")
    if account:
        record(account, f"{shutoff}: its cause was cleared.", actor=actor, reason=how)
        review_reconnection(account, actor=actor, now=now)


@transaction.atomic
def refuse_for_good(shutoff: Shutoff, *, reason: str, actor: str, now: datetime) -> None:
    """The customer gets no gas from this utility again, here or elsewhere."""
    require_reason(reason)
    if shutoff.ground != Ground.TAMPERING or shutoff.account is None:
        raise Refusal("Service can be refused for good only after tampering.")
    account = lock_account(shutoff.account)
    Shutoff.objects.filter(pk=shutoff.pk).update(barred=f"{actor}: {reason}")
    record(account, "Refused service for good.", actor=actor, reason=reason)
    if order := open_order_of(account, Kind.RECONNECT):
        cancel_order(order, reason="Service is refused for good.", actor=actor, now=now)


@transaction.atomic
def relent(shutoff: Shutoff, *, reason: str, actor: str) -> None:
    require_reason(reason)
    account = lock_account(shutoff.account) if shutoff.account else None
    barred = Shutoff.objects.filter(pk=shutoff.pk).exclude(barred="")
    if account is None or not barred.update(barred=""):
        raise Refusal("Service has not been refused for good.")
    record(account, "No longer refused service.", actor=actor, reason=reason)


def _has_lost_a_payment(account: Account) -> bool:
    """Nothing else takes a reconnection back: not a deposit asked for afterwards, nor a new fee."""
    mark = min((each.ledger_mark for each in open_shutoffs(account.premises)), default=0)
    return Payment.objects.filter(account=account, posting__reversal__pk__gt=mark).exists()
