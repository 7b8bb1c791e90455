"""Terminating the service of one who overran, and restoring it. The guard has the last word."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Max

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_account, lock_keys, record
from billing.operations.notices import Recipient, send_notice
from common.money import format_money
from common.refusals import Refusal, refuse_if_any
from common.units import Unit
from orders.models import Case, Hold, Order
from orders.operations.cases import COMMISSION, close_case, give_notice
from orders.operations.disconnections import order_disconnection
from orders.operations.protections import lift_hold, place_hold
from orders.operations.reconnections import clear_cause, raise_reconnection
from orders.queries.restoring import what_restores
from orders.rules.orders import Ground
from supply.documents import curtailment as letters
from supply.models import Curtailment, OverrunTermination
from supply.operations.curtailment.locks import lock_curtailment
from supply.queries.curtailment import standing
from supply.queries.curtailment.requirements import plan_on
from supply.queries.transportation.nominations import own_gas
from tariffs.models import Utility

_NO_OVERRUN = "The overrun that the notice names was recorded in error."


@transaction.atomic
def give_termination_notice(
    curtailment: Curtailment,
    account: Account,
    *,
    commission_address: str,
    commission_email: str = "",
    actor: str,
    today: date,
) -> OverrunTermination:
    """To the customer and the commission. An overrun from before an easing is no ground."""
    curtailment, account = lock_curtailment(curtailment), lock_account(account)
    earlier = curtailment.terminations.filter(case__account=account).exclude(outcome=_NO_OVERRUN)
    forgiven = earlier.exclude(end_date=None).aggregate(day=Max("last_overrun"))["day"]
    own = standing.overruns(curtailment).filter(account=account, date__gt=forgiven or date.min)
    reasons = [] if commission_address.strip() else ["Give the commission's address."]
    if not (overruns := list(own.order_by("date"))):
        since = f" since {forgiven}" if forgiven else ""
        raise Refusal(f"Account {account.number} has no overrun on record{since}.", *reasons)
    last = overruns[-1]
    assert last.authorized is not None
    if why := standing.entitlement(curtailment, account, last.authorized, last.date, or_later=True):
        reasons.append(f"{why} Service cannot be terminated for the overrun of {last.date}.")
    used = curtailment.uses.filter(date=last.date, withdrawn="").values_list("account", "used")
    if own_gas(dict(used), last.date, Unit(curtailment.unit)).get(account.pk, 0) >= last.used:
        reasons.append(
            f"Account {account.number} brought all the gas that it used on {last.date}. "
            "Withdraw that day's use, and revise the shortfall to count its nomination."
        )
    refuse_if_any(reasons)
    plan = plan_on(curtailment.utility, today)
    case = give_notice(
        account,
        Ground.CURTAILMENT,
        reason=letters.finding(overruns, curtailment.unit),
        also_to=[Recipient(COMMISSION, plan.commission, commission_address, commission_email)],
        further=letters.rights(plan),
        actor=actor,
        today=today,
    )
    return curtailment.terminations.create(
        case=case, last_overrun=last.date, authorized=last.authorized
    )


@transaction.atomic
def order_termination(termination: OverrunTermination, *, actor: str, now: datetime) -> Order:
    termination = _lock(termination)
    if termination.case.status != Case.Status.OPEN:
        raise Refusal(f"{termination.case} is {termination.case.status}.")
    reason = f"{termination}, for overrunning the {str(termination.curtailment).lower()}."
    account = termination.account
    return order_disconnection(account, Ground.CURTAILMENT, reason=reason, actor=actor, now=now)


@transaction.atomic
def record_stay(
    termination: OverrunTermination,
    *,
    reason: str,
    actor: str,
    now: datetime,
    last_day: date | None = None,
) -> Hold:
    """Any order is cancelled. If the gas is off already, it goes back on."""
    termination = _lock(termination)
    account = termination.account
    if standing.stay_in_force(termination, account.utility.calendar.day_of(now)):
        raise Refusal(f"{termination} is stayed already.")
    stay = place_hold(
        account, Hold.Kind.STAY, last_day=last_day, reason=reason, actor=actor, now=now
    )
    termination.stay = stay
    termination.save(update_fields=["stay"])
    _restore(termination, "The commission has stayed the termination.", actor=actor, now=now)
    return stay


@transaction.atomic
def lift_stay(termination: OverrunTermination, *, reason: str, actor: str, today: date) -> None:
    """The notice stands, and the termination can be ordered from the next business day."""
    if (stay := standing.stay_in_force(_lock(termination), today)) is None:
        raise Refusal(f"{termination} is not stayed.")
    lift_hold(stay, reason=reason, actor=actor, today=today)


def review_terminations(curtailment: Curtailment, *, actor: str, now: datetime) -> int:
    """Ends those that have lost their ground, and says how many. The caller holds the lock."""
    today, ended = curtailment.utility.calendar.day_of(now), 0
    live = curtailment.terminations.filter(end_date=None, case__notice__date__lte=today)
    lock_keys(list(live.values_list("case__account", flat=True)))
    for termination in live.select_related("case__account", "stay").order_by("pk"):
        if why := _why_it_ends(termination, today):
            _end(termination, why, actor=actor, now=now)
            ended += 1
    return ended


def restore_the_entitled(utility: Utility, today: date, actor: str) -> int:
    """For an easing or a lifting that was dated ahead."""
    ended, now = 0, utility.calendar.opening(today)
    live = OverrunTermination.objects.filter(end_date=None).values("curtailment")
    for curtailment in utility.curtailments.filter(pk__in=live):
        with transaction.atomic():
            ended += review_terminations(lock_curtailment(curtailment), actor=actor, now=now)
    return ended


def _why_it_ends(termination: OverrunTermination, today: date) -> str:
    """One that is pending is dropped as soon as relief is announced, not when it comes."""
    curtailment, account = termination.curtailment, termination.account
    if not standing.overruns(curtailment).filter(account=account, date=termination.last_overrun):
        return _NO_OVERRUN
    is_pending = termination.case.status == Case.Status.OPEN
    return standing.entitlement(
        curtailment, account, termination.authorized, today, or_later=is_pending
    )


def _end(termination: OverrunTermination, why: str, *, actor: str, now: datetime) -> None:
    account, case = termination.account, termination.case
    termination.end_date = today = account.utility.calendar.day_of(now)
    termination.outcome = why
    termination.save(update_fields=["end_date", "outcome"])
    record(account, f"{termination} has ended. {why}", actor=actor)
    if case.status == Case.Status.OPEN:
        close_case(case, Case.Status.CLOSED, why, actor=actor, now=now)
        to = [Recipient(c.role, c.name, c.address, c.email) for c in case.notice.copies.all()]
        words = letters.termination_dropped(case.notice.date, why)
        send_notice(account, "termination-dropped", *words, to=to, today=today)
    # Left in place, the stay would shield the account on every other ground, for ever.
    if stay := standing.stay_in_force(termination, today):
        lift_hold(
            stay, reason="The termination that it stayed has ended.", actor=actor, today=today
        )
    _restore(termination, why, actor=actor, now=now)


def _restore(termination: OverrunTermination, why: str, *, actor: str, now: datetime) -> None:
    if (shutoff := standing.shutoff_under(termination)) is None:
        return
    account, calendar = termination.account, termination.account.utility.calendar
    if not shutoff.cleared:
        clear_cause(shutoff, how=why, actor=actor, now=now)
    restoration = what_restores(account, today := calendar.day_of(now))
    owed = [f"{format_money(restoration.to_pay)} must be paid first."] if restoration.to_pay else []
    if obstacles := restoration.obstacles + owed:
        text = f"Account {account.number} is entitled to gas again, but: {' '.join(obstacles)}"
        topic, key = "A curtailed customer is still off", f"still-curtailed:{shutoff.pk}"
        raise_alert(account.utility, topic, text, key=key, now=now, account=account)
        return
    due_at = max(now, calendar.closing(calendar.business_day_from(today)))
    waiver = why if why == _NO_OVERRUN else ""
    raise_reconnection(account, why, due_at=due_at, waiver=waiver, actor=actor, now=now)


def _lock(termination: OverrunTermination) -> OverrunTermination:
    curtailment = lock_curtailment(termination.curtailment)
    lock_account(termination.account)
    termination = curtailment.terminations.get(pk=termination.pk)
    if termination.end_date:
        raise Refusal(f"{termination} ended on {termination.end_date}. {termination.outcome}")
    return termination
