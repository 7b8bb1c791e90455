"""What stands in the way of work at a premises."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Q, QuerySet

from accounts.models import Account, Meter, Premises
from accounts.queries import (
    latest_account,
    latest_accounts,
    meters_on_site,
    meters_on_sites,
    reasons_against_another_meter,
)
from accounts.rules.premises import Gas
from orders.models import Order, OrderEvent, Shutoff
from orders.rules.orders import DENIALS, NEEDS_NO_ACCOUNT, OPEN, Ground, Kind, Status

UNCLEARED_HAZARD = Q(restored_at=None, ground=Ground.SAFETY, cleared="")
_NEEDS_AN_OPEN_ACCOUNT = (Kind.METER_SET, Kind.METER_EXCHANGE, Kind.RECONNECT)
_FOLLOWS_THE_CUSTOMER = (Kind.FIELD_COLLECTION, Kind.METER_TEST, Kind.TAMPERING, *NEEDS_NO_ACCOUNT)


def open_shutoffs(premises: Premises) -> QuerySet[Shutoff]:
    return premises.shutoffs.filter(restored_at=None).order_by("off_at")


def uncleared_hazards(premises: Premises) -> QuerySet[Shutoff]:
    return premises.shutoffs.filter(UNCLEARED_HAZARD).order_by("off_at")


def reasons_against_work(kind: str, account: Account) -> list[str]:
    """Asked when an order is raised, and again when it is dispatched."""
    reasons = []
    premises = account.premises
    occupant = latest_account(premises)
    if kind not in _FOLLOWS_THE_CUSTOMER and occupant and occupant != account:
        reasons.append(f"These premises have passed to account {occupant.number}.")
    if kind in _NEEDS_AN_OPEN_ACCOUNT and account.end_date:
        reasons.append(f"Account {account.number} stopped on {account.end_date}.")
    elif kind == Kind.METER_SET:
        reasons += reasons_against_another_meter(account, date.max)
    if ends_the_supply(kind, account):
        if premises.gas == Gas.ON:
            reasons.append("The gas is on. It must be turned off or disconnected first.")
        elif restoring := account.orders.filter(kind=Kind.RECONNECT, status__in=OPEN).first():
            reasons.append(f"The gas is to go back on, by {str(restoring).lower()}.")
    if kind == Kind.CUT_AND_PLUG and premises.gas == Gas.CUT:
        reasons.append("The line is cut and plugged already.")
    if kind == Kind.TIE_IN and premises.gas != Gas.CUT:
        reasons.append("The line has not been cut and plugged.")
    return reasons


def ends_the_supply(kind: str, account: Account) -> bool:
    """Such work never asks the guard, so it is only for where the gas is off and staying off."""
    return kind == Kind.CUT_AND_PLUG or (
        kind == Kind.METER_REMOVAL and len(meters_on_site(account)) < 2
    )


def occupant_of(order: Order) -> Account | None:
    """The account whose meters the crew will find, which need not be the order's own."""
    return (latest_account(order.premises) if order.premises else None) or order.account


def cut_for_misuse(premises: Premises) -> Account | None:
    """The account on which the line was last cut, if it shows misuse more than once."""
    done = premises.orders.filter(status=Status.COMPLETED)
    cut = done.filter(kind=Kind.CUT_AND_PLUG).order_by("done_at").last()
    if cut is None or (account := cut.account) is None:
        return None
    # One case of tampering may leave both a shut-off and an investigation.
    tamperings = max(
        account.shutoffs.filter(ground=Ground.TAMPERING).count(),
        done.filter(account=account, kind=Kind.TAMPERING, stored_work__has_key="proof").count(),
    )
    denials = OrderEvent.objects.filter(order__account=account, obstacle__in=DENIALS).count()
    return account if tamperings + denials > 1 else None


def meters_at(order: Order) -> list[Meter]:
    return meters_by_order([order]).get(order.pk, [])


def meters_by_order(orders: Sequence[Order]) -> dict[int, list[Meter]]:
    """Those of the `occupant_of` each order that has one."""
    latest = latest_accounts([order.premises_id for order in orders if order.premises_id])
    found = ((order.pk, latest.get(order.premises_id or 0) or order.account) for order in orders)
    occupants = {key: account for key, account in found if account}
    meters = meters_on_sites(list(occupants.values()))
    return {key: meters[account.pk] for key, account in occupants.items()}
