"""The card that says where an account stands."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html

from accounts.models import Account
from accounts.queries import latest_account
from common.staff.sections import Included, Section, Tone, link_if_allowed, money
from orders.admin.shutoffs import trouble_badge
from orders.queries.premises import open_shutoffs
from orders.queries.restoring import Restoration
from orders.queries.standing import AccountStanding, State, account_standing
from orders.queries.threats import Threat

_TONES: dict[State, Tone] = {
    State.CURRENT: "good",
    State.LATE: "warning",
    State.DELINQUENT: "warning",
    State.UNDER_NOTICE: "warning",
    State.ORDER_RAISED: "bad",
    State.PROTECTED: "active",
    State.OFF: "bad",
    State.NOT_IN_SERVICE: "plain",
}


@dataclass(frozen=True)
class _Part:
    title: str
    text: str = ""
    points: Sequence[str] = ()
    records: Sequence[str] = ()
    sums: Mapping[str, str] | None = None


def standing_card(request: HttpRequest, account: Account) -> Section:
    """With its reasons in view, for a job that turns on them."""
    standing = account_standing(account, timezone.now(), for_staff=True)
    return card_of(request, account, standing, is_open=True)


def card_of(
    request: HttpRequest, account: Account, standing: AccountStanding, *, is_open: bool = False
) -> Section:
    order = standing.reconnection
    return Included(
        "orders/sections/standing.html",
        {
            "standing": standing,
            "is_open": is_open,
            "tone": _TONES[standing.state],
            "causes": _causes(request, account),
            "reconnection": link_if_allowed(request, order, f"Order {order.pk}") if order else "",
            "parts": list(_parts(request, standing)),
        },
    )


def _causes(request: HttpRequest, account: Account) -> list[str]:
    """Only for the account that is there now, or was there last."""
    shutoffs = open_shutoffs(account.premises)
    if not shutoffs or latest_account(account.premises) != account:
        return []
    return [
        format_html("{} {}", link_if_allowed(request, each), trouble_badge(each))
        for each in shutoffs
    ]


def _parts(request: HttpRequest, standing: AccountStanding) -> Iterator[_Part]:
    yield from (_threat(request, threat) for threat in standing.threats)
    if restoration := standing.restoration:
        yield from _restoration(restoration)
    if standing.other_ways:
        verb = "restore" if standing.state is State.OFF else "stop"
        yield _Part(f"What else would {verb} it", points=standing.other_ways)


def _threat(request: HttpRequest, threat: Threat) -> _Part:
    named = {"Case": threat.case, "Order": threat.order}
    return _Part(
        threat.ground.label,
        threat.outlook,
        threat.verdict.reasons,
        [
            link_if_allowed(request, record, f"{name} {record.pk}")
            for name, record in named.items()
            if record
        ],
    )


def _restoration(restoration: Restoration) -> Iterator[_Part]:
    if restoration.obstacles:
        yield _Part("What keeps it off", points=restoration.obstacles)
    if restoration.sums:
        paid = {"Paid since the shut-off": -restoration.paid} if restoration.paid else {}
        sums = {**restoration.sums, **paid, "To pay": restoration.to_pay}
        yield _Part("What must be paid", sums={name: money(each) for name, each in sums.items()})
