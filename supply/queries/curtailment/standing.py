"""Where a curtailment, and each account under it, stands on a day."""

from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum

from accounts.models import Account
from orders.models import Hold, Shutoff
from supply.models import (
    AuthorizedVolume,
    CurtailedUse,
    Curtailment,
    CurtailmentStage,
    OverrunTermination,
)
from supply.rules.curtailment import is_entitled_again
from tariffs.book import version_on
from tariffs.book.curtailment import CurtailmentPlan


def stage_on(curtailment: Curtailment, day: date) -> CurtailmentStage | None:
    if curtailment.end_date and curtailment.end_date <= day:
        return None
    begun = (stage for stage in curtailment.stages.all() if stage.start_date <= day)
    return max(begun, key=lambda stage: stage.pk, default=None)


def stages_from(curtailment: Curtailment, day: date) -> list[CurtailmentStage]:
    """The one in force on the day, and those that are to follow it, in order."""
    stages: list[CurtailmentStage] = []
    for stage in curtailment.stages.order_by("-pk"):
        if not stages or day < stages[0].start_date > stage.start_date:
            stages.insert(0, stage)
    return stages


def plan_of(stage: CurtailmentStage) -> CurtailmentPlan:
    """As it stood when the stage was made, whatever the book has become since."""
    plan = version_on(stage.edition.tariff.book.curtailment, stage.start_date)
    assert plan
    return plan


def restrictions(stage: CurtailmentStage) -> QuerySet[AuthorizedVolume]:
    """Those of the businesses that it cuts. The rest may take what they need."""
    return stage.volumes.filter(cut__gt=0).exclude(account=None)


def authorized_by_account(volumes: QuerySet[AuthorizedVolume]) -> dict[int, int]:
    return dict(volumes.values_list("account", "authorized"))


def overruns(curtailment: Curtailment) -> QuerySet[CurtailedUse]:
    return curtailment.uses.filter(withdrawn="", overrun__gt=0)


def overruns_by_account(curtailment: Curtailment, first: date, last: date) -> dict[int, Decimal]:
    days = overruns(curtailment).filter(date__range=(first, last))
    return dict(days.values_list("account").annotate(Sum("overrun")).order_by("account_id"))


def entitlement(
    curtailment: Curtailment, account: Account, overran: int, day: date, *, or_later: bool
) -> str:
    """Why one who overran that volume is entitled to gas on the day. Empty if it is not."""
    if (end := curtailment.end_date) and (or_later or end <= day):
        return f"The curtailment is lifted from {end}."
    for stage in stages_from(curtailment, day)[: None if or_later else 1]:
        volume = restrictions(stage).filter(account=account).first()
        if is_entitled_again(overran, volume.authorized if volume else None, plan_of(stage)):
            return f"The curtailment is eased for account {account.number} from {stage.start_date}."
    return ""


def shutoff_under(termination: OverrunTermination) -> Shutoff | None:
    """While the gas is still off."""
    still_off = (each for each in termination.case.shutoffs.all() if not each.restored_at)
    return min(still_off, key=lambda shutoff: shutoff.off_at, default=None)


def stay_in_force(termination: OverrunTermination, day: date) -> Hold | None:
    stay = termination.stay
    return stay if stay and not stay.lifted and day <= (stay.last_day or day) else None
