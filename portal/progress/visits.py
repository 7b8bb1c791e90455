"""Work that sends a crew."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet
from django.utils.dateformat import time_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Account
from billing.documents.wording import day
from common.money import format_money
from common.numbers import plain
from orders.models import MeterTest, Order, StopRequest
from orders.queries.stops import last_day_of_liability, tenants_notice_ends
from orders.queries.withdrawals import may_withdraw_order, may_withdraw_stop
from orders.rules.orders import NO_ACCESS, Kind, Obstacle, Status
from portal.progress.steps import Progress, Step
from portal.queries import has_moved_on

_TITLES = {
    Kind.METER_TEST: gettext_lazy("Meter test"),
    Kind.READ: gettext_lazy("Special meter read"),
    Kind.METER_SET: gettext_lazy("New meter"),
    Kind.METER_EXCHANGE: gettext_lazy("Meter exchange"),
    Kind.METER_REMOVAL: gettext_lazy("Meter removal"),
    Kind.RELOCATION: gettext_lazy("Moving your meter"),
    Kind.RECONNECT: gettext_lazy("Turning your gas back on"),
    Kind.TIE_IN: gettext_lazy("Reconnecting your gas line"),
    Kind.LEAK: gettext_lazy("Safety visit"),
    Kind.TARIFF_COPY: gettext_lazy("Copy of the tariff"),
}


def orders_of(account: Account) -> QuerySet[Order]:
    """Not the company's own errands, nor work at the premises after the customer left."""
    orders = account.orders.filter(kind__in=_TITLES)
    if account.end_date is None:
        return orders
    left_at = account.utility.calendar.at(account.end_date)
    return orders.filter(Q(requested_at__lt=left_at) | Q(kind=Kind.METER_TEST, customer_asked=True))


def of_order(order: Order) -> Progress:
    calendar, notes = order.utility.calendar, list(visit_notes(order))
    if order.is_open and order.due_at and not booking(order).is_done:
        due = day(calendar.day_of(order.due_at))
        notes.append(_("We aim to do this by %(day)s.") % {"day": due})
    if test := MeterTest.objects.filter(order=order).first():
        notes.append(_result(test))
    for charge in order.charges.filter(posting__reversal=None).select_related("posting"):
        if charge.posting:
            amount = format_money(charge.posting.amount)
            notes.append(_("We charged %(amount)s to your account.") % {"amount": amount})
    return Progress(
        title=str(_TITLES[Kind(order.kind)]),
        address=order.address,
        asked_on=calendar.day_of(order.requested_at),
        later_steps=[booking(order), Step(_("Work done"), bool(order.done_at), done_on(order))],
        notes=notes,
        is_cancelled=order.status == Status.CANCELLED,
        may_cancel=may_withdraw_order(order),
    )


def of_stop(request: StopRequest) -> Progress:
    """It reads the same whether the gas goes off or somebody else takes it over."""
    account = request.account
    order = request.orders.exclude(status=Status.CANCELLED).order_by("pk").last()
    is_last = not account.stop_requests.filter(pk__gt=request.pk).exists()
    ended = account.end_date if is_last else None
    notes: list[str] = []
    if ended:
        notes = [_where_the_final_bill_goes(account)]
    elif order:
        notes = [*visit_notes(order), *_until_it_stops(request)]
    return Progress(
        title=_("Stop service on %(day)s") % {"day": day(request.wanted_date)},
        address=account.premises.address,
        asked_on=request.notified_date,
        later_steps=[
            booking(None if ended else order),
            Step(_("Service stopped"), bool(ended), ended),
        ],
        notes=notes,
        is_cancelled=not (order or ended),
        may_cancel=may_withdraw_stop(request),
    )


def booking(order: Order | None) -> Step:
    without_a_day = (Status.COULD_NOT_COMPLETE, Status.CANCELLED)
    is_booked = bool(order and order.scheduled_date and order.status not in without_a_day)
    return Step(_("Visit booked"), is_booked)


def done_on(order: Order | None) -> date | None:
    return order.utility.calendar.day_of(order.done_at) if order and order.done_at else None


def visit_notes(order: Order | None) -> Iterator[str]:
    if order is None or not order.is_open:
        return
    if order.status == Status.EN_ROUTE:
        yield _("Our crew is on its way.")
    elif order.status == Status.ON_SITE:
        yield _("Our crew has arrived.")
    elif order.status == Status.COULD_NOT_COMPLETE:
        yield _setback(order.events.exclude(obstacle="").values_list("obstacle", flat=True).last())
    elif order.scheduled_date and order.window_start and order.window_end:
        # Translators: a time such as 1:30 p.m., in the codes of Django's `time` filter.
        start, end = (time_format(t, _("g:i a")) for t in (order.window_start, order.window_end))
        when = {"day": day(order.scheduled_date), "start": start, "end": end}
        yield _("Your appointment: %(day)s, between %(start)s and %(end)s") % when
    elif order.scheduled_date:
        yield _("We plan to come on %(day)s.") % {"day": day(order.scheduled_date)}
    else:
        yield _("The day of our visit will show here once it is booked.")


def _setback(obstacle: str | None) -> str:
    if obstacle in NO_ACCESS:
        return _("We came, but could not get to the meter. Please call us to book another visit.")
    if obstacle == Obstacle.FAILED_LEAK_TEST:
        return _("We found a leak in the piping. Have it repaired, then call us to come again.")
    return _("We could not finish on our last visit. Please call us to book another.")


def _until_it_stops(request: StopRequest) -> Iterator[str]:
    account = request.account
    if notice_ends := tenants_notice_ends(account, since=request.notified_date):
        words = _("We are writing to your tenants. The gas must stay on until %(day)s at least.")
        yield words % {"day": day(notice_ends)}
    if last_day := last_day_of_liability(account):
        words = _("If we can get to the meter, you will not pay for gas used after %(day)s.")
        yield words % {"day": day(last_day)}
    else:
        yield _("You pay for the gas until we can get to the meter.")
    yield _where_the_final_bill_goes(account)


def _where_the_final_bill_goes(account: Account) -> str:
    if has_moved_on(account):
        return _("Your final bill goes to your mailing address.")
    return _("Your final bill goes to %(address)s.") % {"address": account.mailing_address}


def _result(test: MeterTest) -> str:
    if test.accurate:
        return _("Your meter is accurate. We are sending you the result in writing.")
    words = (
        _("Your meter ran %(error)s%% fast. Our letter says what that means for your bills.")
        if test.error_percent > 0
        else _("Your meter ran %(error)s%% slow. Our letter says what that means for your bills.")
    )
    return words % {"error": plain(abs(test.error_percent))}
