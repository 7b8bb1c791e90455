"""What the screens for field work share."""

from datetime import date, datetime
from functools import cached_property
from typing import Any, TypeVar

from django.utils import timezone
from django.utils.html import format_html_join

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff.jobs import Done, Job
from common.staff.sections import Tone, badge, page_url, unbroken
from orders.models import Order
from orders.queries.guard import terms_of
from orders.rules.orders import Ground, Priority, Status
from tariffs.models import Utility

_Target = TypeVar("_Target")

_STATUS_TONES: dict[str, Tone] = {
    Status.EN_ROUTE: "active",
    Status.ON_SITE: "active",
    Status.COMPLETED: "good",
    Status.COULD_NOT_COMPLETE: "warning",
}
_PRIORITY_TONES: dict[str, Tone] = {Priority.EMERGENCY: "bad", Priority.URGENT: "warning"}


class TimedJob(Job[_Target]):
    @cached_property
    def now(self) -> datetime:
        return timezone.now()

    @property
    def stamp(self) -> dict[str, Any]:
        """Who and when, as every operation on an order takes them."""
        return {"actor": self.actor, "now": self.now}


class DatedJob(TimedJob[_Target]):
    """For operations that take the day, which is that of its target's utility."""

    @cached_property
    def utility(self) -> Utility:
        utility: Utility = self.target.utility  # type: ignore[attr-defined]
        return utility

    @cached_property
    def today(self) -> date:
        return self.utility.calendar.day_of(self.now)

    @property
    def dated(self) -> dict[str, Any]:
        return {"actor": self.actor, "today": self.today}

    def start_today(self, *names: str) -> None:
        self.initial.update(dict.fromkeys(names, self.today))


class Raising(AccountJob[Account], TimedJob[Account]):
    """A job on an account's page that sends a truck."""

    permission = "orders.add_order"
    group = "Field work"


class Collecting(AccountJob[_Target], TimedJob[_Target]):
    """A job that brings a shut-off nearer, or puts one off."""

    group = "Collections"


def noticed_grounds(account: Account) -> list[tuple[str, str]]:
    """Those that need notice and that its book allows, as choices."""
    terms = terms_of(account, account.utility.today())
    return [(ground, Ground(ground).label) for ground in (terms.grounds if terms else ())]


def raised(order: Order) -> Done:
    return Done(f"{order}, is raised.", page_url(order))


def local(moment: datetime | None, utility: Utility) -> str:
    return unbroken(utility.calendar.show(moment)) if moment else ""


def _is_overdue(order: Order, now: datetime) -> bool:
    return order.is_open and order.due_at is not None and order.due_at < now


def badges(order: Order, now: datetime) -> str:
    """Why it is pressing, if it is, and then its status."""
    marks = []
    if order.is_open and (tone := _PRIORITY_TONES.get(order.priority)):
        marks.append(badge(order.get_priority_display(), tone))
    if _is_overdue(order, now):
        marks.append(badge("Overdue", "bad"))
    status = "On offer" if order.offered else order.get_status_display()
    marks.append(badge(status, _STATUS_TONES.get(order.status, "plain")))
    return format_html_join(" ", "{}", ((mark,) for mark in marks))


def window(order: Order) -> str:
    return f"{order.window_start:%H:%M}–{order.window_end:%H:%M}" if order.window_end else ""


def appointment(order: Order) -> str:
    day = order.scheduled_date
    return unbroken(f"{day:%a %Y-%m-%d} {window(order)}".strip()) if day else ""
