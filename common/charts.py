"""Charts, laid out here and drawn by templates as SVG with a table behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from common.numbers import ONE, grouped, round_to

_LEFT, _TOP, _WIDTH, _HEIGHT = 64, 12, 896, 170
_WIDEST_BAR, _WIDEST_SLOT = 44, 149
_LABEL_WIDTH = 64
_MILLION = 1_000_000
_NICE_STEPS = (1, 2, 5, 10)
_NARROW_LEFT, _NARROW_WIDTH, _LOW_HEIGHT = 56, 410, 120
_THINNEST, _THICKEST = 3, 5


class Bar(NamedTuple):
    label: str
    value: Decimal
    style: Literal["solid", "hollow", "alert"] = "solid"
    expected: Decimal | None = None
    note: str = ""
    tick: str = ""
    """A shorter label, for the axis."""


class _Placed(NamedTuple):
    bar: Bar
    text: str
    expected_text: str
    x: int
    y: int
    width: int
    height: int
    middle: int
    expected_y: int | None
    is_labelled: bool


@dataclass
class BarChart:
    title: str
    unit: str
    bars: Sequence[Bar]
    legend: str = ""
    width: int = _WIDTH
    places: int | None = None
    """For money, which keeps its trailing zeros."""
    axis: str = "Period"

    def gridlines(self) -> list[tuple[int, str]]:
        step, top = self._scale()
        return [(self._y(step * n), _brief(step * n)) for n in range(int(top / step) + 1)]

    def placed(self) -> list[_Placed]:
        slot = min(_WIDEST_SLOT, self.width // max(len(self.bars), 1))
        width = min(_WIDEST_BAR, slot * 7 // 10)
        every = -(-len(self.bars) // (self.width // _LABEL_WIDTH))
        return [
            _Placed(
                bar=bar,
                text=self._text(bar.value),
                expected_text="" if bar.expected is None else grouped(round_to(bar.expected, 0)),
                x=_LEFT + index * slot + (slot - width) // 2,
                y=self._y(bar.value),
                width=width,
                height=_TOP + _HEIGHT - self._y(bar.value),
                middle=_LEFT + index * slot + slot // 2,
                expected_y=None if bar.expected is None else self._y(bar.expected),
                is_labelled=(len(self.bars) - 1 - index) % every == 0,
            )
            for index, bar in enumerate(self.bars)
        ]

    def has_expected(self) -> bool:
        return any(bar.expected is not None for bar in self.bars)

    def _text(self, value: Decimal) -> str:
        return grouped(round_to(value, 1)) if self.places is None else f"{value:,.{self.places}f}"

    def _scale(self) -> tuple[Decimal, Decimal]:
        """A round step, and the first multiple of it that clears every bar."""
        highest = max([ONE, *(max(bar.value, bar.expected or 0) for bar in self.bars)])
        step = _round_step(Decimal(highest))
        return step, step * (highest // step + bool(highest % step))

    def _y(self, value: Decimal) -> int:
        return _TOP + _HEIGHT - int(max(value, Decimal(0)) * _HEIGHT / self._scale()[1])


class Range(NamedTuple):
    """The lowest and highest values over some days, and the limits that held then."""

    first: date
    last: date
    low: Decimal
    high: Decimal
    floor: Decimal | None = None
    ceiling: Decimal | None = None
    is_alarming: bool = False
    note: str = ""


@dataclass
class RangeChart:
    """Ranges on a line of dates, against limits that may change along it."""

    title: str
    unit: str
    ranges: Sequence[Range]
    """In order of date, and at least one."""
    start: date
    end: date
    legend: str = ""

    def gridlines(self) -> list[tuple[int, str]]:
        bottom, top, step = self._scale
        levels = (bottom + step * n for n in range(int((top - bottom) / step) + 1))
        return [(self._y(level), grouped(level)) for level in levels]

    def marks(self) -> str:
        return self._strokes([each for each in self.ranges if not each.is_alarming])

    def alarms(self) -> str:
        return self._strokes([each for each in self.ranges if each.is_alarming])

    def thickness(self) -> int:
        room = _NARROW_WIDTH * 6 // (10 * len(self.ranges))
        return max(_THINNEST, min(_THICKEST, room))

    def limits(self) -> str:
        """An SVG path. Each range's limits run on until the next range begins."""
        edges = [_NARROW_LEFT, *(self._x(each.first) for each in self.ranges[1:])]
        edges.append(_NARROW_LEFT + _NARROW_WIDTH)
        path = []
        for side in ("floor", "ceiling"):
            before = None
            for each, left, right in zip(self.ranges, edges, edges[1:], strict=False):
                if (limit := getattr(each, side)) is not None:
                    path.append(f"{'M' if before is None else 'L'}{left} {self._y(limit)}H{right}")
                before = limit
        return "".join(path)

    def rows(self) -> list[tuple[str, str, str, str]]:
        """Newest first."""
        return [
            (
                str(each.first) if each.first == each.last else f"{each.first} to {each.last}",
                grouped(each.low),
                grouped(each.high),
                each.note,
            )
            for each in reversed(self.ranges)
        ]

    @cached_property
    def _scale(self) -> tuple[Decimal, Decimal, Decimal]:
        """Round figures below and above every value and limit, and the step between them."""
        figures = [
            figure
            for each in self.ranges
            for figure in (each.low, each.high, each.floor, each.ceiling)
            if figure is not None
        ]
        least, most = min(figures), max(figures)
        if all(each.floor is None for each in self.ranges):
            least = min(least, Decimal(0))
        step = _round_step(most - least or ONE)
        bottom = (least / step).to_integral_value(ROUND_FLOOR) * step
        top = (most / step).to_integral_value(ROUND_CEILING) * step
        return bottom, max(top, bottom + step), step

    def _strokes(self, ranges: Sequence[Range]) -> str:
        """An SVG path, whose round ends make a dot of a single value."""
        return "".join(
            f"M{self._x(each.first + (each.last - each.first) / 2)} "
            f"{self._y(each.low)}V{self._y(each.high)}"
            for each in ranges
        )

    def _x(self, day: date) -> int:
        share = (day - self.start).days * (_NARROW_WIDTH - 2 * _THICKEST)
        return _NARROW_LEFT + _THICKEST + share // max((self.end - self.start).days, 1)

    def _y(self, value: Decimal) -> int:
        bottom, top, _ = self._scale
        return _TOP + _LOW_HEIGHT - int((value - bottom) * _LOW_HEIGHT / (top - bottom))


def _brief(level: Decimal) -> str:
    return f"{grouped(level / _MILLION)}M" if level >= _MILLION else grouped(level)


def _round_step(span: Decimal) -> Decimal:
    """One that crosses the span in about four."""
    rough = span / 4
    return next(s for n in _NICE_STEPS if (s := Decimal(n).scaleb(rough.adjusted())) >= rough)
