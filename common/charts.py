"""Bar charts, laid out here and drawn by `common/chart.html` as SVG with a table behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from common.numbers import ONE, grouped, round_to

_LEFT, _TOP, _WIDTH, _HEIGHT = 64, 12, 896, 170
_WIDEST_BAR = 44
_MOST_LABELS = 14
_NICE_STEPS = (1, 2, 5, 10)


class Bar(NamedTuple):
    label: str
    value: Decimal
    style: Literal["solid", "hollow", "alert"] = "solid"
    expected: Decimal | None = None
    note: str = ""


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

    def gridlines(self) -> list[tuple[int, str]]:
        step, top = self._scale()
        return [(self._y(step * n), grouped(step * n)) for n in range(int(top / step) + 1)]

    def placed(self) -> list[_Placed]:
        slot = _WIDTH // max(len(self.bars), 6)
        width = min(_WIDEST_BAR, slot * 7 // 10)
        every = -(-len(self.bars) // _MOST_LABELS)
        return [
            _Placed(
                bar=bar,
                text=grouped(round_to(bar.value, 1)),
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

    def _scale(self) -> tuple[Decimal, Decimal]:
        """A round step, and the first multiple of it that clears every bar."""
        highest = max([ONE, *(max(bar.value, bar.expected or 0) for bar in self.bars)])
        rough = Decimal(highest) / 4
        step = next(s for n in _NICE_STEPS if (s := Decimal(n).scaleb(rough.adjusted())) >= rough)
        return step, step * (highest // step + bool(highest % step))

    def _y(self, value: Decimal) -> int:
        return _TOP + _HEIGHT - int(max(value, Decimal(0)) * _HEIGHT / self._scale()[1])
