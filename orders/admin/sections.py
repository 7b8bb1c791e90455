"""This app's parts of an account's page."""

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Account, Premises
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from common.staff.sections import Grid, Tone, badge, list_url
from orders.admin.base import appointment, badges, local
from orders.models import Application, Order
from orders.queries.applications import waiting_applications
from orders.queries.orders import orders_to_come
from orders.queries.stops import last_day_of_liability
from orders.rules.orders import CLOSED

_ROWS = 13
_GAS_TONES: dict[str, Tone] = {Gas.ON: "good", Gas.OFF: "warning", Gas.CUT: "bad"}
_APPLICATION_TONES: dict[str, Tone] = {
    Application.Status.RECEIVED: "warning",
    Application.Status.REFUSED: "bad",
    Application.Status.ACCEPTED: "active",
    Application.Status.STARTED: "good",
}


def gas_badge(premises: Premises) -> str:
    return badge(premises.get_gas_display(), _GAS_TONES[premises.gas])


def premises_details(account: Account) -> dict[str, object]:
    """To go with the details of its service."""
    premises, occupant = account.premises, latest_account(account.premises)
    vacancy, succession = (getattr(account, name, None) for name in ("vacancy", "succession"))
    return {
        "Gas": gas_badge(premises),
        "Passed to": None if occupant == account else occupant,
        "Owner": premises.owner and premises.owner.name,
        "Between tenants": "Service reverts to the owner" * premises.reverts_to_owner,
        "Has tenants": account.has_tenants or None,
        "Moved out": vacancy and vacancy.date,
        "Liable until, at most": None if account.end_date else last_day_of_liability(account),
        "A successor may apply until": succession and succession.apply_by,
    }


def open_orders(account: Account) -> Grid:
    return orders_grid("Open orders", orders_to_come(account))


def past_orders(account: Account) -> Grid:
    closed = account.orders.filter(status__in=CLOSED).order_by("-pk")[:_ROWS]
    return orders_grid("Past orders", closed, list_url(Order, account__id__exact=account.pk))


def applications(account: Account) -> Grid:
    waiting = waiting_applications(account)
    return Grid(
        "Applications for these premises",
        ("Application", "Status", "Wanted from"),
        [(each, application_badge(each), each.wanted_date) for each in waiting],
    )


def application_badge(application: Application) -> str:
    tone = _APPLICATION_TONES.get(application.status, "plain")
    return badge(application.get_status_display(), tone)


def orders_grid(title: str, orders: QuerySet[Order], more: str = "") -> Grid:
    now = timezone.now()
    return Grid(
        title,
        ("Order", "Status", "Crew", "When", "Deadline"),
        [
            (
                order,
                badges(order, now),
                order.crew and order.crew.name,
                local(order.done_at, order.utility) or appointment(order),
                local(order.due_at, order.utility),
            )
            for order in orders.select_related("crew", "utility__edition")
        ],
        more=more,
    )
