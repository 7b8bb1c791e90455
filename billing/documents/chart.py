"""Thirteen months of use, so that the newest stands beside the same month of last year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils import dateformat
from django.utils.translation import gettext as _

from common.numbers import ZERO, grouped, round_to
from common.periods import add_months
from common.units import Unit, approximate

MONTHS = 13


class Used(NamedTuple):
    start: date
    end: date
    quantity: Decimal
    unit: str
    estimated: bool


@dataclass(frozen=True)
class Month:
    label: str
    year: str
    """Only at the two ends."""
    name: str
    figure: str
    """Empty if no period ended in the month."""
    short_figure: str
    height: int
    """A percentage of the tallest."""
    estimated: bool


@dataclass(frozen=True)
class Chart:
    title: str
    months: list[Month]
    legend: str
    description: str
    """For a reader who cannot see it."""


def usage_chart(history: Sequence[Used], *, end: date, unit: Unit) -> Chart:
    # Counting back from the last read keeps a cycle that wanders round the 1st at one bar a month.
    ends = [add_months(end, -back) for back in reversed(range(MONTHS + 1))]
    periods: dict[date, list[Used]] = defaultdict(list)
    for used in history:
        periods[min(ends, key=lambda each: abs(each - used.end))].append(used)
    shown = {day: periods[day] for day in ends[1:]}
    totals = {
        day: sum((approximate(each.quantity, Unit(each.unit), unit) for each in used), ZERO)
        for day, used in shown.items()
    }
    tallest = max(totals.values())
    months = [_month(day, used, totals[day], tallest) for day, used in shown.items()]
    months[1:-1] = [replace(month, year="") for month in months[1:-1]]
    legend = []
    if any(month.estimated for month in months):
        legend.append(_("Outlined bars are estimates."))
    if any(Unit(each.unit).is_volume != unit.is_volume for used in shown.values() for each in used):
        legend.append(_("Earlier use is converted at a typical heat content."))
    title = _("Your gas use, in %(unit)s") % {"unit": unit.label}
    figures = "; ".join(_spoken(month) for month in months if month.figure)
    return Chart(title, months, " ".join(legend), f"{title}. {figures}.")


def _month(day: date, used: list[Used], total: Decimal, tallest: Decimal) -> Month:
    return Month(
        label=dateformat.format(day, "M"),
        year=str(day.year),
        name=dateformat.format(day, "M Y"),
        figure=grouped(round_to(total, 1)) if used else "",
        short_figure=short(total) if used else "",
        height=int(round_to(total * 100 / tallest, 0)) if total else 0,
        estimated=any(each.estimated for each in used),
    )


def short(total: Decimal) -> str:
    """Narrow enough to stand over a bar."""
    for power, suffix in ((9, "G"), (6, "M"), (3, "k")):
        if total >= 10**power:
            return short(total.scaleb(-power)) + suffix
    return grouped(round_to(total, 1 if total < 10 else 0))


def _spoken(month: Month) -> str:
    words = f"{month.name}: {month.figure}"
    return _("%(use)s, estimated") % {"use": words} if month.estimated else words
