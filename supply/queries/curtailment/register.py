"""What curtailment brings to `export` and `audit`."""

from collections.abc import Iterator

from django.db.models import F, Q

from common.exports import columns_of
from common.numbers import ZERO
from common.shares import apportion
from supply.models import (
    AuthorizedVolume,
    CurtailedUse,
    Curtailment,
    CurtailmentStage,
    OverrunCharge,
    OverrunCost,
)
from supply.queries.curtailment import standing
from supply.rules.curtailment import allocate

EXPORTS = {
    "curtailments": columns_of(
        AuthorizedVolume.objects.order_by("pk"),
        curtailment="stage__curtailment",
        stage="stage",
        utility="stage__curtailment__utility__code",
        start="stage__start_date",
        lifted="stage__curtailment__end_date",
        shortfall="stage__shortfall",
        uncovered="stage__uncovered",
        account="account__number",
        **{"class": "customer_class"},
        basis="basis",
        requirement="total",
        boiler_fuel="boiler_fuel",
        plant_protection="plant_protection",
        own_gas="own_gas",
        cut="cut",
        authorized="authorized",
        unit="stage__curtailment__unit",
    ),
    "curtailed-use": columns_of(
        CurtailedUse.objects.filter(withdrawn="").order_by("date", "account_id"),
        curtailment="curtailment",
        account="account__number",
        date="date",
        used="used",
        authorized="authorized",
        overrun="overrun",
        unit="curtailment__unit",
    ),
    "overrun-charges": columns_of(
        OverrunCharge.objects.order_by("pk"),
        curtailment="cost__curtailment",
        kind="cost__kind",
        reference="cost__reference",
        cost="cost__amount",
        account="account__number",
        overrun="overrun",
        share="amount",
        charged="posting__amount",
        reversed_date="posting__reversal__date",
    ),
}


def _allocations_recomputed() -> Iterator[str]:
    if not CurtailmentStage.objects.exists():
        return
    for stage in CurtailmentStage.objects.select_related("edition", "curtailment"):
        volumes = list(stage.volumes.order_by("pk"))
        steps = standing.plan_of(stage).steps
        again = allocate(stage.shortfall, [each.demand for each in volumes], steps)
        stored = [(each.cuts, each.cut) for each in volumes]
        if (stored, stage.uncovered) != ([(c, sum(c)) for c in again.cuts], again.uncovered):
            yield f"{stage.curtailment}: the volumes from {stage.start_date} are not its plan's."


def _overruns_recomputed() -> Iterator[str]:
    for curtailment in Curtailment.objects.all():
        uses = curtailment.uses.filter(withdrawn="")
        for day in uses.dates("date", "day"):
            stage = standing.stage_on(curtailment, day)
            volumes = standing.authorized_by_account(standing.restrictions(stage)) if stage else {}
            for use in uses.filter(date=day):
                limit = volumes.get(use.account_id)
                overrun = ZERO if limit is None else max(ZERO, use.used - limit)
                if (use.authorized, use.overrun) != (limit, overrun):
                    yield f"Account {use.account.number} has the wrong overrun on {day}."


def _costs_against_charges() -> Iterator[str]:
    if not OverrunCost.objects.exists():
        return
    for cost in OverrunCost.objects.filter(withdrawn="").select_related("curtailment"):
        overruns = standing.overruns_by_account(cost.curtailment, cost.first_day, cost.last_day)
        shares = dict(zip(overruns, apportion(cost.amount, [*overruns.values()]), strict=True))
        if not shares or shares != dict(cost.charges.values_list("account", "amount")):
            yield f"{cost}, is not shared in proportion to its overruns."
    unbilled = Q(posting=None, amount__gt=0) | Q(posting__amount__lt=F("amount"))
    left_standing = ~Q(cost__withdrawn="") & Q(posting__isnull=False, posting__reversal=None)
    for charge in OverrunCharge.objects.filter(unbilled | left_standing):
        yield f"{charge}, differs from what account {charge.account.number} is charged."


CHECKS = {
    "Curtailments recomputed": _allocations_recomputed,
    "Overruns recomputed": _overruns_recomputed,
    "Overrun costs against their charges": _costs_against_charges,
}
