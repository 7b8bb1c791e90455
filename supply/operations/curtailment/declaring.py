"""Declaring, revising and lifting a curtailment, and telling those whom it touches."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from billing.documents.wording import gas
from billing.operations.notices import send_notice
from common.db.bulk import batches
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents import curtailment as letters
from supply.models import AuthorizedVolume, Curtailment, CurtailmentStage
from supply.operations.curtailment.locks import lock_curtailment, lock_utilities
from supply.operations.curtailment.terminations import review_terminations
from supply.queries.curtailment import standing
from supply.queries.curtailment.requirements import plan_on, preview
from tariffs.models import Utility

_NOTICE = "curtailment"
_BATCH = 500


@transaction.atomic
def declare_curtailment(
    utility: Utility, start: date, shortfall: int, *, reason: str, actor: str, now: datetime
) -> Curtailment:
    """`shortfall` is a day's, in the plan's unit. Customers read the reason."""
    require_reason(reason)
    lock_utilities([utility.pk])
    reasons = _against_backdating(utility, start, now)
    overlaps = Q(end_date=None) | Q(end_date__gt=start) & Q(end_date__gt=F("start_date"))
    for other in utility.curtailments.filter(overlaps):
        reasons.append(
            f"{other} runs until it is lifted on {other.end_date}. Another can begin on that day."
            if other.end_date
            else f"{other} has not been lifted. Revise it instead."
        )
    refuse_if_any(reasons)
    curtailment = utility.curtailments.create(start_date=start, unit=plan_on(utility, start).unit)
    _authorize(curtailment, start, shortfall, reason=reason, actor=actor, now=now)
    return curtailment


@transaction.atomic
def revise_curtailment(
    curtailment: Curtailment, start: date, shortfall: int, *, reason: str, actor: str, now: datetime
) -> CurtailmentStage:
    """Deeper or eased. The whole shortfall is shared out afresh, on that day's requirements."""
    require_reason(reason)
    curtailment = _lock_open(curtailment)
    reasons = _against_backdating(curtailment.utility, start, now)
    if start < curtailment.start_date:
        reasons.append(f"It begins on {curtailment.start_date}, and no revision can begin sooner.")
    if plan_on(curtailment.utility, start).unit != curtailment.unit:
        reasons.append("The plan's unit has changed. Lift this curtailment and declare another.")
    refuse_if_any(reasons)
    stage = _authorize(curtailment, start, shortfall, reason=reason, actor=actor, now=now)
    review_terminations(curtailment, actor=actor, now=now)
    return stage


@transaction.atomic
def lift_curtailment(
    curtailment: Curtailment, end: date, *, reason: str, actor: str, now: datetime
) -> None:
    """`end` is the first day of ordinary use. If it has not begun by then, it is called off."""
    require_reason(reason)
    curtailment = _lock_open(curtailment)
    refuse_if_any(_against_backdating(curtailment.utility, end, now))
    today = curtailment.utility.calendar.day_of(now)
    curtailment.end_date = max(end, curtailment.start_date)
    curtailment.lifted = f"By {actor} on {today}: {reason}"
    curtailment.save(update_fields=["end_date", "lifted"])
    for account in _accounts(set[int]().union(*_told(curtailment, today))):
        send_notice(account, _NOTICE, *letters.release(end, reason), today=today)
    review_terminations(curtailment, actor=actor, now=now)


def _authorize(
    curtailment: Curtailment, start: date, shortfall: int, *, reason: str, actor: str, now: datetime
) -> CurtailmentStage:
    utility = curtailment.utility
    proposed, told = preview(utility, start, shortfall), _told(curtailment, start)
    assert utility.edition
    stage = curtailment.stages.create(
        edition=utility.edition,
        start_date=start,
        shortfall=shortfall,
        uncovered=proposed.uncovered,
        stored_steps=proposed.steps,
        reason=reason,
        actor=actor,
    )
    for volume in proposed.volumes:
        volume.stage = stage
    AuthorizedVolume.objects.bulk_create(proposed.volumes, _BATCH)
    _tell(stage, proposed.volumes, told, utility.calendar.day_of(now))
    _raise_alerts(stage, proposed.volumes[-1], now)
    return stage


def _told(curtailment: Curtailment, since: date) -> list[dict[int, int]]:
    """Each set of volumes that customers have been given for that day or a later one."""
    stages = standing.stages_from(curtailment, since)
    return [standing.authorized_by_account(standing.restrictions(each)) for each in stages]


def _tell(
    stage: CurtailmentStage,
    volumes: list[AuthorizedVolume],
    told: list[dict[int, int]],
    today: date,
) -> None:
    """Nobody is written to whose volume stays as it was."""
    plan, before = standing.plan_of(stage), set[int]().union(*told)
    cut = {each.account_id: each for each in volumes if each.cut and each.account_id}
    for account in _accounts(before | cut.keys()):
        key = account.pk
        if key not in cut:
            words = letters.release(stage.start_date, stage.reason)
        elif {each.get(key) for each in told} != {cut[key].authorized}:
            words = letters.restriction(cut[key], stage, plan, is_revised=key in before)
        else:
            continue
        send_notice(account, _NOTICE, *words, today=today)


def _raise_alerts(stage: CurtailmentStage, homes: AuthorizedVolume, now: datetime) -> None:
    curtailment, warnings = stage.curtailment, {}
    if homes.cut:
        warnings["Homes are curtailed"] = (
            f"homes must use {gas(Decimal(homes.cut), curtailment.unit)} a day less, of "
            f"{homes.total:,}. They are sent no letters: make a public appeal."
        )
    if stage.uncovered:
        warnings["A shortfall is not covered"] = (
            f"{gas(Decimal(stage.uncovered), curtailment.unit)} a day is still short after every "
            "step of the plan. Find more gas, or act under your emergency procedures."
        )
    for number, (topic, text) in enumerate(warnings.items()):
        key, dated = f"curtailment:{stage.pk}:{number}", f"From {stage.start_date}, {text}"
        raise_alert(curtailment.utility, topic, dated, key=key, now=now, about=curtailment)


def _accounts(keys: Collection[int]) -> Iterator[Account]:
    accounts = Account.objects.select_related("utility", "customer", "premises").order_by("pk")
    for batch in batches(sorted(keys), _BATCH):
        yield from accounts.filter(pk__in=batch)


def _against_backdating(utility: Utility, day: date, now: datetime) -> list[str]:
    today = utility.calendar.day_of(now)
    return [f"{day} has passed. The first day allowed is {today}."] if day < today else []


def _lock_open(curtailment: Curtailment) -> Curtailment:
    curtailment = lock_curtailment(curtailment)
    if curtailment.end_date:
        raise Refusal(f"{curtailment} is lifted already, from {curtailment.end_date}.")
    return curtailment
