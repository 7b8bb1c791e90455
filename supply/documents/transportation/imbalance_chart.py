"""Each day's imbalance, above or below nought. One drawing serves the screen and the PDF."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import ROUND_CEILING, Decimal

from django.template.loader import render_to_string

from common.numbers import ONE, grouped
from supply.rules.transportation.balancing import Total, tolerance
from tariffs.book.transportation import Balancing

_LEFT, _WIDTH, _MIDDLE, _REACH = 64, 899, 112, 100
_SLOT = _WIDTH // 31
_BAR = 17


def imbalance_svg(
    terms: Balancing, days: Sequence[Total], in_excess: Collection[date], title: str
) -> str:
    allowed = [tolerance(terms, day.consumed) for day in days]
    widest = max(ONE, *allowed, *(abs(day.imbalance) for day in days))
    top = widest.quantize(ONE.scaleb(widest.adjusted()), ROUND_CEILING)

    def height(value: Decimal) -> int:
        return int(abs(value) * _REACH / top)

    columns = []
    for day, limit in zip(days, allowed, strict=True):
        left, tall = _LEFT + (day.date.day - 1) * _SLOT, max(1, height(day.imbalance))
        columns.append(
            {
                "label": day.date.day,
                "figure": grouped(day.imbalance),
                "middle": left + _SLOT // 2,
                "band": (left, _MIDDLE - height(limit), _SLOT, 2 * height(limit)),
                "bar": (
                    left + (_SLOT - _BAR) // 2,
                    _MIDDLE - tall * (day.imbalance > 0),
                    _BAR,
                    tall,
                ),
                "is_excess": day.date in in_excess,
            }
        )
    levels = [(_MIDDLE - step * _REACH // 2, grouped(top * step / 2)) for step in range(-2, 3)]
    context = {"title": title, "columns": columns, "levels": levels}
    return render_to_string("supply/imbalance_chart.svg", context)
