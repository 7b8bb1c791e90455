"""Later connections to a main, and what they earn for those who paid for it."""

from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower

from accounts.models import Account, Premises
from accounts.operations.passing_over import act_in_turn
from common.money import NO_MONEY, format_money
from common.refusals import Refusal, require_reason
from orders.models import MainExtension, Participant
from orders.operations.extensions import deposits, monthly
from orders.operations.extensions.records import check_date, lock_extension, lock_participant, note
from orders.operations.extensions.requests import enrol
from orders.queries.extensions import (
    first_day_of_service,
    participants_at,
    refusers_last_day,
    refusers_share,
)
from orders.rules.extensions import EARNS_REFUNDS, IN_FORCE, NEWCOMERS, Role, Stage, share_out
from tariffs.models import Utility


@transaction.atomic
def record_tap(
    extension: MainExtension, tap: Participant, *, actor: str, today: date
) -> Participant:
    """It counts when its gas is first turned on, or at once if that has happened."""
    extension = lock_extension(extension, IN_FORCE)
    if tap.role == Role.APPLICANT:
        raise Refusal("The agreement is signed, so nobody else can become an applicant.")
    if tap.premises:
        _check_premises(extension, tap, tap.premises)
    enrol(extension, tap)
    note(extension, f"Recorded {tap}: {Role(tap.role).label.lower()}.", actor=actor, today=today)
    if tap.premises:
        _connect(tap, tap.premises, actor=actor, today=today)
    return tap


@transaction.atomic
def strike_out_tap(tap: Participant, *, reason: str, actor: str, today: date) -> None:
    """For one recorded by mistake. Its refunds and credits are taken back."""
    require_reason(reason)
    tap = lock_participant(tap, IN_FORCE)
    extension = tap.extension
    if tap.role not in NEWCOMERS or tap.share:
        raise Refusal(f"{tap}, has a share in the main, or is struck out already.")
    if tap.turn and (later := extension.participants.filter(turn__gt=tap.turn).order_by("-turn")):
        raise Refusal(
            "What later taps earned depends on this one. Strike them out first, in this order, "
            f"and record them again afterwards: {'; '.join(each.address for each in later)}."
        )
    for refunded in tap.refunds_earned.order_by("pk"):
        deposits.take_back(refunded, reason=reason, actor=actor, today=today)
    for earned in tap.credits_earned.order_by("pk"):
        monthly.take_back(earned, today=today)
    tap.role, tap.premises, tap.connected_date, tap.turn = Role.STRUCK_OUT.value, None, None, 0
    tap.save()
    note(extension, f"Struck out {tap}: {reason}", actor=actor, today=today)


@transaction.atomic
def tie_to_premises(
    participant: Participant, premises: Premises, *, actor: str, today: date
) -> None:
    """For one who was entered by an address that the application spells differently."""
    participant = lock_participant(participant, set(Stage) - {Stage.WITHDRAWN})
    extension = participant.extension
    if participant.connected_date:
        raise Refusal(f"{participant}, has had gas since {participant.connected_date}.")
    if twin := extension.participants.filter(premises=premises).exclude(pk=participant.pk).first():
        raise Refusal(f"{twin}, is on this main already.")
    _check_premises(extension, participant, premises)
    note(extension, f"Tied {participant}, to {premises}.", actor=actor, today=today)
    participant.premises, participant.address = premises, premises.address
    participant.save()
    _connect(participant, premises, actor=actor, today=today)


@transaction.atomic
def connect_premises(account: Account, *, actor: str, today: date) -> int:
    """Only the first customer at a premises is a new connection."""
    found = participants_at(account.premises, account.utility_id)
    return sum(
        _connect(lock_participant(each), account.premises, actor=actor, today=today)
        for each in found
        if each.connected_date is None
    )


def connect_missed(utility: Utility, today: date, actor: str) -> int:
    """A daily step, for accounts that were opened or loaded with no order to turn them on."""
    waiting = Participant.objects.filter(extension__utility=utility, connected_date=None)
    waiting = waiting.exclude(extension__stage=Stage.WITHDRAWN).exclude(role=Role.STRUCK_OUT)
    if not waiting.exists():
        return 0
    addresses = waiting.values(lowered=Lower("address"))
    there = Q(premises__in=waiting.values("premises")) | Q(lowered__in=addresses)
    accounts = utility.accounts.alias(lowered=Lower("premises__address")).filter(there)
    started = (
        accounts.filter(start_date__lte=today).exclude(spans=None).order_by("start_date", "pk")
    )
    return act_in_turn(
        started, partial(connect_premises, actor=actor, today=today), lambda each: each.pk
    )


@transaction.atomic
def ask_for_share(refuser: Participant, *, asked_on: date, actor: str, today: date) -> Participant:
    """What the refuser would have deposited. `asked_on` is when the line was requested."""
    refuser = _lock_refuser(refuser)
    extension = refuser.extension
    check_date(asked_on, "The request's date", earliest=extension.agreed_date, today=today)
    if not extension.terms.refuser_years:
        raise Refusal("The tariff asks no share of one who refused to join.")
    if asked_on > (last_day := refusers_last_day(extension)):
        raise Refusal(f"No share is owed for a line requested after {last_day}.")
    refuser.share = refuser.standing = refusers_share(extension)
    refuser.share_settled = True
    refuser.save()
    deposits.ask_for_deposit(refuser, actor=actor, today=today)
    summary = f"Asked {refuser}, for a share of {format_money(refuser.share)}."
    note(extension, summary, actor=actor, today=today)
    return refuser


@transaction.atomic
def waive_share(refuser: Participant, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    refuser = _lock_refuser(refuser)
    refuser.share_settled = True
    refuser.save()
    note(refuser.extension, f"Waived the share of {refuser}: {reason}", actor=actor, today=today)


def _lock_refuser(refuser: Participant) -> Participant:
    refuser = lock_participant(refuser, IN_FORCE)
    if refuser.role != Role.REFUSER or refuser.share_settled or refuser.connected_date:
        raise Refusal(f"No share is open for {refuser}.")
    return refuser


def _check_premises(extension: MainExtension, newcomer: Participant, premises: Premises) -> None:
    if premises.accounts.exclude(utility=extension.utility).exists():
        raise Refusal(f"{premises} is served by another utility.")
    if newcomer.role == Role.APPLICANT:
        return
    for other in participants_at(premises, extension.utility_id):
        if other.extension_id != extension.pk:
            raise Refusal(f"{premises} is on another main: {other.extension}.")
    since = first_day_of_service(premises)
    if since and extension.agreed_date and since < extension.agreed_date:
        raise Refusal(f"{premises} has had gas since {since}, before this main was agreed.")


def _connect(participant: Participant, premises: Premises, *, actor: str, today: date) -> bool:
    if participant.connected_date or (day := first_day_of_service(premises)) is None:
        return False
    extension = participant.extension
    if extension.participants.filter(premises=premises).exclude(pk=participant.pk).exists():
        return False
    participant.premises, participant.connected_date = premises, day
    participant.save()
    summary = f"Gas was turned on at {premises} on {day}."
    if participant.role == Role.APPLICANT:
        monthly.start_payments(participant)
    elif participant.role in EARNS_REFUNDS and day >= (extension.agreed_date or date.max):
        summary += _relieve_others(participant, day, actor=actor, today=today)
    note(extension, summary, actor=actor, today=today)
    return True


def _relieve_others(tap: Participant, day: date, *, actor: str, today: date) -> str:
    """By what the tap would have saved them, had it been among the applicants."""
    extension = tap.extension
    assert extension.refund_until
    tap.turn = 1 + max(extension.participants.values_list("turn", flat=True))
    tap.save()
    is_in_time = day <= extension.refund_until
    # Taps are not always reported in order, and one that came too late must not move a cent.
    counted = (extension.agreed_date, extension.refund_until if is_in_time else date.max)
    taps = extension.participants.filter(role__in=EARNS_REFUNDS, connected_date__range=counted)
    customers = extension.customers + extension.earlier_taps + taps.count()
    saving = extension.pricing.saving(customers) + tap.share
    is_refundable = extension.refundable and is_in_time
    payers = [
        each
        for each in extension.participants.filter(standing__gt=0).exclude(pk=tap.pk)
        if each.pays_monthly or is_refundable
    ]
    refunded = credited = NO_MONEY
    for each, part in zip(payers, share_out(saving, [e.standing for e in payers]), strict=True):
        if each.pays_monthly:
            before = each.monthly_payment
            monthly.credit(each, part, tap=tap, actor=actor, today=today)
            credited += before - each.monthly_payment
        else:
            deposits.refund(each, part, tap=tap, actor=actor, today=today)
            refunded += part
    earned = f" It refunds {format_money(refunded)}." if refunded else ""
    earned += f" It takes {format_money(credited)} off monthly payments." if credited else ""
    return earned or " It earns no refund."
