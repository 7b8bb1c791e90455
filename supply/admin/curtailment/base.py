"""What the screens about curtailment share."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from heapq import nlargest

from accounts.models import Account
from accounts.queries import ByNumber
from billing.documents.wording import gas
from common.charts import Bar, BarChart
from common.numbers import round_to
from common.staff.sections import Grid, Notice, Section, chart, link
from common.units import Unit
from supply.models import AuthorizedVolume
from supply.rules.curtailment import StepTaken
from tariffs.models import Utility

ROWS = 15


def account_numbered(number: str, among: Utility | None = None) -> Account:
    return ByNumber((among.accounts if among else Account.objects).all(), [number]).get(number)


def allocation_sections(
    steps: Sequence[StepTaken],
    volumes: Sequence[AuthorizedVolume],
    uncovered: int,
    unit: Unit,
    *,
    more: str = "",
) -> Iterator[Section]:
    """The same for a preview and for what was declared."""
    if uncovered:
        yield Notice(
            f"{gas(Decimal(uncovered), unit)} a day is still short after every step. What the "
            "plan spares, such as plant protection, is not cut to make it up.",
            "bad",
        )
    for homes in (each for each in volumes if each.account_id is None and each.cut):
        yield Notice(
            f"Homes must use {_percent(homes.cut, homes.total)} less. They are sent no letters, "
            "so make a public appeal.",
            "warning",
        )
    yield Grid(
        f"The steps, in {unit.label} a day",
        ("Step", "Takes", "Could give>", "Gives>", "Why"),
        _step_rows(steps),
    )
    bars = [
        Bar(f"Step {number}", Decimal(step.cut), expected=Decimal(step.room), note=step.title)
        for number, step in enumerate(steps, 1)
    ]
    legend = "A bar is what the step gives. A dot is the most that it could."
    yield chart(BarChart("The cut at each step", f"{unit.label} a day", bars, legend))
    yield _volumes_grid([each for each in volumes if each.cut], unit, more)


def _step_rows(steps: Sequence[StepTaken]) -> Iterator[tuple[object, ...]]:
    for number, (title, room, cut) in enumerate(steps, 1):
        if not room:
            why = "Nobody has such a requirement."
        elif not cut:
            why = "Not reached: earlier steps cover the shortfall."
        elif cut == room:
            why = "Taken in full."
        else:
            why = f"What is left of the shortfall, {_percent(cut, room)} of this step, pro rata."
        yield number, title, Decimal(room), Decimal(cut), why


def _volumes_grid(cut: Sequence[AuthorizedVolume], unit: Unit, more: str) -> Grid:
    deepest = nlargest(ROWS, cut, key=lambda each: each.cut)
    keys = [each.account_id for each in deepest if each.account_id]
    accounts = Account.objects.select_related("customer").in_bulk(keys)
    which = f"The {ROWS} largest of {len(cut):,} cuts" if len(cut) > ROWS else "Who is cut"
    return Grid(
        f"{which}, in {unit.label} a day",
        ("Account", "Class", "Basis", "Needs>", "Protected>", "Cut>", "Cut by>", "Authorized>"),
        [
            (
                link(accounts[each.account_id]) if each.account_id else "All homes",
                each.get_customer_class_display(),
                each.get_basis_display(),
                Decimal(each.total),
                Decimal(max(each.plant_protection, each.own_gas)),
                Decimal(each.cut),
                _percent(each.cut, each.total),
                Decimal(each.authorized),
            )
            for each in deepest
        ],
        more=more,
    )


def _percent(part: int, whole: int) -> str:
    return f"{round_to(Decimal(100 * part) / whole, 1)}%"
