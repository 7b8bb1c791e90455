"""Gas that a third-party customer uses while no operator delivers for it."""

from datetime import date

from django.db import transaction
from django.db.models import OuterRef, Q, Subquery

from accounts.models import Account
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, change_terms
from accounts.queries import in_force_on
from billing.operations.notices import send_notice
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Case
from orders.operations.cases import close_case, give_notice
from orders.queries.guard import open_case
from orders.rules.orders import Ground
from supply.documents import elections as letters
from supply.models import SupplyElection, SupplyLapse
from supply.operations.account_flags import correct_bills, flag, unflag
from supply.queries import elections as queries
from tariffs.book import version_on
from tariffs.book.elections import SupplyElections
from tariffs.models import Utility

_NO_SUPPLY = "Use without supply"
_UNPRICED = "As-available gas not billed"


@transaction.atomic
def report_lapse(
    account: Account, start_date: date, *, reason: str, actor: str, today: date
) -> SupplyLapse:
    require_reason(reason)
    account = lock_account(account)
    terms, faults = queries.election_terms(account.utility, today), []
    if not account.start_date <= start_date <= min(today, account.end_date or today):
        faults.append(f"The account was not in service on {start_date}, or that is in the future.")
    elif not queries.choice_on(account, start_date, terms).is_third_party:
        faults.append(f"The account had company supply on {start_date}.")
    if other := account.supply_lapses.exclude(end_date__lte=start_date).first():
        faults.append(f"{other} is on record already.")
    refuse_if_any(faults)
    lapse = account.supply_lapses.create(start_date=start_date, reason=reason)
    record(account, f"{lapse}.", actor=actor, reason=reason)
    text = f"gas used from {start_date} is at the as-available rate, and service may be ended."
    flag(account, _NO_SUPPLY, text, occasion=lapse.pk, today=today, about=lapse)
    if (
        change := queries.pending_elections(account, start_date)
        .filter(start_date__lte=today)
        .first()
    ):
        end_lapse(lapse, change.start_date, reason=f"{change}.", actor=actor, today=today)
    else:
        send_notice(account, *letters.no_supply(lapse), today=today)
    return lapse


@transaction.atomic
def give_notice_for_lapse(lapse: SupplyLapse, *, actor: str, today: date) -> Case:
    """The case then goes through the guard, like any other."""
    lapse = _lock_open(lapse)
    reason = f"No gas has been supplied for you since {lapse.start_date}. {lapse.reason}"
    return give_notice(lapse.account, Ground.NO_SUPPLY, reason=reason, actor=actor, today=today)


@transaction.atomic
def end_lapse(lapse: SupplyLapse, end_date: date, *, reason: str, actor: str, today: date) -> None:
    """Cures any notice, and bills the days. One that ends on its first day was a mistake."""
    require_reason(reason)
    lapse = _lock_open(lapse)
    account = lapse.account
    if not lapse.start_date <= end_date <= today:
        raise Refusal(f"It must end from {lapse.start_date} to today.")
    lapse.end_date = min(end_date, _supplied_again(lapse) or end_date)
    lapse.is_priced = lapse.end_date == lapse.start_date
    lapse.save(update_fields=["end_date", "is_priced"])
    record(account, f"{lapse} ended on {lapse.end_date}.", actor=actor, reason=reason)
    unflag(account, _NO_SUPPLY, resolution=reason, today=today)
    if case := open_case(account, Ground.NO_SUPPLY):
        now = account.utility.calendar.opening(today)
        close_case(case, Case.Status.CURED, reason, actor=actor, now=now)
    _price(lapse, actor=actor, today=today)


def end_lapse_on_new_supply(account: Account, day: date, *, actor: str, today: date) -> None:
    for lapse in account.supply_lapses.filter(end_date=None):
        end = max(min(day, today), lapse.start_date)
        end_lapse(lapse, end, reason="A new supply began.", actor=actor, today=max(today, end))


def settle_lapses(utility: Utility, today: date, actor: str) -> int:
    """A daily step. Ends those that are over, and bills those that waited for the rate."""
    if (terms := version_on(utility.book.supply_elections, today)) is None:
        return 0
    changes = SupplyElection.objects.filter(
        account=OuterRef("account"), withdrawn_on=None, start_date__gt=OuterRef("start_date")
    ).order_by("start_date")
    due = Q(end_date=None) & (Q(changes_on__lte=today) | Q(account__end_date__lte=today))
    if terms.as_available in utility.book.schedules:
        due |= Q(end_date__lte=today, is_priced=False)
    lapses = SupplyLapse.objects.filter(account__utility=utility, start_date__lte=today).annotate(
        changes_on=Subquery(changes.values("start_date")[:1])
    )

    def settle(lapse: SupplyLapse) -> bool:
        if lapse.end_date:
            return _price(lapse, actor=actor, today=today)
        reason = "A new supply began, or the service stopped."
        end_lapse(lapse, today, reason=reason, actor=actor, today=today)
        return True

    return act_in_turn(lapses.filter(due).order_by("start_date"), settle)


def _supplied_again(lapse: SupplyLapse) -> date | None:
    """The day from which it cannot have gone on."""
    change = queries.pending_elections(lapse.account, lapse.start_date).first()
    days = (change.start_date if change else None, lapse.account.end_date)
    return min((max(day, lapse.start_date) for day in days if day), default=None)


@transaction.atomic
def _price(lapse: SupplyLapse, *, actor: str, today: date) -> bool:
    """Puts its days on the as-available schedule too, or flags why they cannot be."""
    account = lock_account(lapse.account)
    lapse = account.supply_lapses.get(pk=lapse.pk)
    if lapse.is_priced:
        return False
    try:
        with transaction.atomic():
            _add_schedule(lapse, queries.election_terms(account.utility, today), actor, today)
    except Refusal as refusal:
        text = (
            f"gas used from {lapse.start_date} to {lapse.end_date} is owed at the as-available "
            f"rate, and is billed once the book can price it. {' '.join(refusal.reasons)}"
        )
        flag(account, _UNPRICED, text, occasion=lapse.pk, today=today, about=lapse)
        return False
    lapse.is_priced = True
    lapse.save(update_fields=["is_priced"])
    if not account.supply_lapses.filter(is_priced=False).exclude(end_date=None).exists():
        unflag(account, _UNPRICED, resolution="It is on the as-available rate.", today=today)
    return True


def _add_schedule(lapse: SupplyLapse, terms: SupplyElections, actor: str, today: date) -> None:
    account, start, end, reason = lapse.account, lapse.start_date, lapse.end_date, f"{lapse}."
    assert end
    service = queries.elected_service(account.utility, terms)
    delivery = account.spans.get(in_force_on(start), service=service)
    gas = Terms(schedule=terms.as_available, inputs=delivery.inputs)
    span = change_terms(account, gas, start_date=start, actor=actor, reason=reason)
    # Not `end_schedule`, which would take a later lapse's days off the schedule too.
    span.end_date = end
    span.save(update_fields=["end_date"])
    correct_bills(account, start, reason=reason, actor=actor, today=today)


def _lock_open(lapse: SupplyLapse) -> SupplyLapse:
    lapse = lock_account(lapse.account).supply_lapses.get(pk=lapse.pk)
    if lapse.end_date:
        raise Refusal(f"It ended on {lapse.end_date}.")
    return lapse
