"""The words of a curtailment's letters, and of its charge on a bill."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.documents.wording import day, gas
from common.money import format_money
from common.paper import Block, Box, Details, Heading, Paragraph
from orders.documents.wording import Wording
from supply.models import AuthorizedVolume, CurtailedUse, CurtailmentStage, OverrunCost
from tariffs.book.curtailment import CurtailmentPlan
from tariffs.rating import Line


def workings(volume: AuthorizedVolume, stage: CurtailmentStage) -> dict[str, str]:
    """From the requirement to the authorized volume, leaving out what is zero."""
    parts = {
        "Of which boiler fuel": volume.boiler_fuel,
        "Of which plant protection": volume.plant_protection,
        "Of which the customer's own gas": volume.own_gas,
    }
    for number, (step, cut) in enumerate(zip(stage.steps, volume.cuts, strict=True), 1):
        parts[f"Cut in step {number}: {step.title}"] = cut
    figures = {
        f"Daily requirement ({volume.get_basis_display().lower()})": volume.total,
        **{label: figure for label, figure in parts.items() if figure},
        "Authorized each day": volume.authorized,
    }
    return {label: gas(Decimal(each), stage.curtailment.unit) for label, each in figures.items()}


def restriction(
    volume: AuthorizedVolume, stage: CurtailmentStage, plan: CurtailmentPlan, *, is_revised: bool
) -> Wording:
    most = gas(Decimal(volume.authorized), plan.unit)
    warning = (
        f"If you use more, {plan.source} of our tariff lets us terminate your service after "
        "written notice, and charge you your share of any additional gas and of any penalty that "
        "the overrun costs us. We will write again when this changes or ends."
    )
    return "Your authorized volume has changed" if is_revised else "Notice of curtailment", [
        Box(f"From {day(stage.start_date)}, use no more than {most} a day"),
        Paragraph(f"There is too little gas to meet every customer's needs. {stage.reason}"),
        Paragraph(warning),
        Heading("How we reached your volume"),
        Details(workings(volume, stage)),
    ]


def release(start: date, reason: str) -> Wording:
    box = Box(f"From {day(start)}, you may use gas as usual")
    off = "If we shut your gas off, do not turn it on yourself. We will send a crew."
    return "Your curtailment is over", [box, Paragraph(reason), Paragraph(off)]


def finding(overruns: Sequence[CurtailedUse], unit: str) -> str:
    """The overruns are in order of date."""
    last = overruns[-1]
    assert last.authorized is not None
    words = (
        f"On {day(last.date)} you used {gas(last.used, unit)}, and were authorized "
        f"{gas(Decimal(last.authorized), unit)}."
    )
    if len(overruns) > 1:
        total = gas(sum((each.overrun for each in overruns), Decimal(0)), unit)
        words += f" You overran on {len(overruns)} days, by {total} in all."
    return words


def rights(plan: CurtailmentPlan) -> list[Block]:
    return [
        Heading("Your right to ask for a stay"),
        Paragraph(
            f"We intend to terminate your service under {plan.source} of our tariff, until you "
            "are again entitled to gas under the curtailment plan. A copy of this notice goes to "
            f"the {plan.commission}. You may ask it to stay the termination, if you can show just "
            "cause."
        ),
    ]


def termination_dropped(notice_date: date, why: str) -> Wording:
    box = Box(f"Our notice of disconnection of {day(notice_date)} no longer stands")
    return "Your service will not be terminated", [box, Paragraph(why)]


def charge(cost: OverrunCost, overrun: Decimal, everyone: Decimal, lines: Sequence[Line]) -> str:
    fee, *taxes = lines
    unit, days = cost.curtailment.unit, dict.fromkeys(map(day, (cost.first_day, cost.last_day)))
    return (
        f"{fee.description} ({fee.source}), {' to '.join(days)}. {cost.get_kind_display()}: "
        f"{format_money(cost.amount)} × your {gas(overrun, unit)} of the {gas(everyone, unit)} "
        f"overrun = {format_money(fee.amount)}"
    ) + "".join(f", plus {format_money(t.amount)} {t.description} ({t.source})" for t in taxes)
