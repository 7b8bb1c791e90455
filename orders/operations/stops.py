"""A customer's request to stop service, and how long they stay liable."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from accounts.operations.details import change_details
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_account, record
from accounts.queries import is_in_service, latest_account
from accounts.rules.premises import Gas
from billing.operations.notices import send_notice, tenants_of
from billing.operations.service import stop_service
from billing.signals import standing_changed
from common.refusals import Refusal
from orders.documents.service import owner_asked_for_shutoff
from orders.models import Application, Order, StopRequest, Succession, Vacancy
from orders.operations.raising import open_order, still_open
from orders.operations.records import remark
from orders.queries.applications import next_arrival
from orders.queries.requests import LONGEST_BEFORE_A_STOP
from orders.queries.stops import (
    TENANTS_NOTICE,
    last_day_of_liability,
    open_stop_request,
    tenants_need_notice,
)
from orders.rules.orders import OPEN, Kind
from tariffs.book.service import service_on
from tariffs.models import Utility


@transaction.atomic
def request_stop(
    account: Account,
    wanted_date: date,
    *,
    actor: str,
    now: datetime,
    forwarding_address: str = "",
    instructions: str = "",
) -> Order:
    """Gives the order that will carry it out: a turn-off, or the start of whoever comes next."""
    account = lock_account(account)
    if not is_in_service(account):
        raise Refusal(_("Account %(number)s is not in service.") % {"number": account.number})
    if earlier := open_stop_request(account):
        raise still_open(earlier, account)
    today = account.utility.calendar.day_of(now)
    _check_wanted(wanted_date, today)
    if forwarding_address:
        change_details(account, {"mailing_address": forwarding_address}, actor=actor)
    request = account.stop_requests.create(notified_date=today, wanted_date=wanted_date)
    return _arrange(request, actor=actor, now=now, instructions=instructions)


def resume_stop(cancelled: Order, *, actor: str, now: datetime) -> None:
    """Whoever was to take over will not, and the customer is leaving all the same."""
    if (request := cancelled.stop_request) is None:
        return
    account = request.account = lock_account(request.account)
    is_over = account.end_date and account.premises.gas != Gas.ON
    if is_over or latest_account(account.premises) != account or open_stop_request(account):
        return
    was_the_landlord = cancelled.application is not None and cancelled.application.is_reversion
    instructions = f"{request}. {cancelled} was cancelled."
    _arrange(
        request, actor=actor, now=now, instructions=instructions, may_revert=not was_the_landlord
    )


def first_moment_to_stop(account: Account, wanted_date: date | None, *, now: datetime) -> datetime:
    """The day asked for. Where that leaves tenants without gas, they are given notice first."""
    calendar, today = account.utility.calendar, account.utility.calendar.day_of(now)
    earliest = wanted_date or today
    _check_wanted(earliest, today)
    if tenants_need_notice(account, today):
        days = service_on(account.utility.book.service, today).tenant_business_days
        earliest = max(earliest, calendar.add_business_days(today, days))
        send_notice(
            account,
            TENANTS_NOTICE,
            *owner_asked_for_shutoff(account, earliest),
            to=[tenants_of(account)],
            earliest_date=earliest,
            today=today,
        )
    return calendar.at(earliest)


@transaction.atomic
def record_vacancy(
    account: Account, vacated: date, *, actor: str, today: date, affirmed: date | None = None
) -> None:
    """`affirmed` is when the customer put the day in writing, if the company asked for that."""
    account = lock_account(account)
    if open_stop_request(account) is None or account.end_date:
        raise Refusal(f"Account {account.number} has no open request to stop.")
    if max(vacated, affirmed or vacated) > today:
        raise Refusal("Record a move once it has happened.")
    vacancy, is_new = Vacancy.objects.get_or_create(
        account=account, defaults={"date": vacated, "affirmed_date": affirmed}
    )
    if not is_new:
        raise Refusal(f"The account is on record as: {str(vacancy).lower()}.")
    record(account, f"{vacancy}.", actor=actor)
    _end_liability(account, actor=actor, today=today)


@transaction.atomic
def record_succession(account: Account, day: date, *, reason: str, actor: str, today: date) -> None:
    """The customer died or became incompetent. Service goes on while a successor applies."""
    account = lock_account(account)
    if account.end_date or day > today:
        raise Refusal("This is for an account in service, and a day that has come.")
    days = service_on(account.utility.book.service, day).successor_days
    succession, is_new = Succession.objects.get_or_create(
        account=account, defaults={"date": day, "apply_by": day + timedelta(days=days)}
    )
    if not is_new:
        raise Refusal(f"That is on record already, from {succession.date}.")
    record(account, f"{succession}.", actor=actor, reason=reason)
    standing_changed.send(Succession, account_ids={account.pk}, today=today, actor=actor)


def end_liabilities(utility: Utility, today: date, actor: str) -> int:
    """A daily step: closes accounts whose customers have left, where the crew cannot get in."""
    waiting = Order.objects.filter(status__in=OPEN).values("stop_request__account")
    accounts = utility.accounts.filter(pk__in=waiting, end_date=None, vacancy__isnull=False)

    def end(account: Account) -> bool:
        try:
            return _end_liability(account, actor=actor, today=today)
        except Refusal as refusal:
            topic, key = "An account could not be closed", f"liability:{account.pk}"
            now = utility.calendar.opening(today)
            raise_alert(utility, topic, str(refusal), key=key, now=now, account=account)
            return False

    return act_in_turn(accounts, end, lambda account: account.pk)


def flag_lapsed_successions(utility: Utility, today: date, actor: str) -> int:
    """A daily step. A person decides what follows: nobody is shut off for this alone."""
    lapsed = Succession.objects.filter(
        account__utility=utility, account__end_date=None, apply_by__lt=today
    ).exclude(account__premises__applications__status=Application.Status.ACCEPTED)
    return sum(
        raise_alert(
            utility,
            "No successor has applied",
            f"Nobody applied for account {each.account.number} by {each.apply_by}. Whoever lives "
            f"there may be billed from {each.date}, as an occupant who never applied.",
            key=f"succession:{each.pk}",
            now=utility.calendar.opening(today),
            account=each.account,
        )
        for each in lapsed.select_related("account")
    )


@transaction.atomic
def _end_liability(account: Account, *, actor: str, today: date) -> bool:
    """The order stays open, since the gas is still on."""
    account = lock_account(account)
    last_day = last_day_of_liability(account)
    if account.end_date or last_day is None or last_day >= today:
        return False
    stop_service(account, last_day, may_estimate=True, actor=actor, today=today)
    return True


def _arrange(
    request: StopRequest, *, actor: str, now: datetime, instructions: str, may_revert: bool = True
) -> Order:
    account = request.account
    premises, calendar = account.premises, account.utility.calendar
    day = max(request.wanted_date, calendar.day_of(now))
    arrival = next_arrival(premises)
    if arrival and arrival.application and arrival.application.wanted_date <= day:
        arrival.stop_request = request
        arrival.save(update_fields=["stop_request"])
        remark(arrival, f"{request}. {instructions}".strip(), actor=actor, at=now)
        record(account, f"{request}. {arrival} will close it.", actor=actor)
        return arrival
    order = Order(
        utility=account.utility,
        account=account,
        stop_request=request,
        kind=Kind.TURN_OFF.value,
        customer_asked=True,
        instructions=instructions,
    )
    reverts = premises.reverts_to_owner and premises.owner_id != account.customer_id
    if may_revert and reverts and premises.gas == Gas.ON:
        order.kind, order.not_before = Kind.TRANSFER.value, calendar.at(day)
        order.application = _for_owner(account, request.wanted_date, now)
    else:
        order.not_before = first_moment_to_stop(account, day, now=now)
    return open_order(order, actor=actor, now=now, timed_as=Kind.TURN_OFF)


def _check_wanted(wanted_date: date, today: date) -> None:
    last = today + LONGEST_BEFORE_A_STOP
    if not today <= wanted_date <= last:
        raise Refusal(
            _("Choose a day from %(first)s to %(last)s.") % {"first": today, "last": last}
        )


def _for_owner(account: Account, wanted_date: date, now: datetime) -> Application:
    """The landlord's standing agreement is the application."""
    owner = account.premises.owner
    assert owner
    return Application.objects.create(
        utility=account.utility,
        status=Application.Status.ACCEPTED,
        is_reversion=True,
        received_at=now,
        wanted_date=wanted_date,
        customer=owner,
        name=owner.name,
        premises=account.premises,
        address=account.premises.address,
        customer_class=account.customer_class,
    )
