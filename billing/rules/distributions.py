"""Percentiles and histograms, from how many times each value occurs."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate
from math import ceil, floor
from typing import NamedTuple

from common.money import CENT
from common.numbers import ZERO

_MOST_BANDS = 11
_OUTLYING_PERCENT = 5


class Band(NamedTuple):
    """It includes the edge that is further from zero. One at either end may be open."""

    low: Decimal | None
    high: Decimal | None
    size: int

    @property
    def is_no_change(self) -> bool:
        return self.low == self.high


def percentile(counts: Mapping[Decimal, int], rank: int) -> Decimal:
    """The least value that this percentage of all do not exceed."""
    values, total = sorted(counts), sum(counts.values())
    running = accumulate(counts[value] for value in values)
    return next(v for v, n in zip(values, running, strict=True) if n * 100 >= rank * total)


def histogram(counts: Mapping[Decimal, int]) -> list[Band]:
    """Bands of a round width. Zero has its own, and outliers are gathered at the ends."""
    unchanged = [Band(ZERO, ZERO, counts[ZERO])] if ZERO in counts else []
    changed = {value: count for value, count in counts.items() if value}
    if not changed:
        return unchanged
    least, most = (percentile(changed, n) for n in (_OUTLYING_PERCENT, 100 - _OUTLYING_PERCENT))
    width = _round_width(max((most - least) / (_MOST_BANDS - 1), CENT))

    def index(value: Decimal) -> int:
        return ceil(value / width) - 1 if value > 0 else floor(value / width)

    below, above = index(least) - 1, index(most) + 1
    sizes: Counter[int] = Counter()
    for value, count in changed.items():
        sizes[min(max(index(value), below), above)] += count
    bands = [
        Band(None if n == below else n * width, None if n == above else (n + 1) * width, sizes[n])
        for n in range(min(sizes), max(sizes) + 1)
    ]
    falls = sum(band.high is not None and band.high <= 0 for band in bands)
    return [*bands[:falls], *unchanged, *bands[falls:]]


def _round_width(least: Decimal) -> Decimal:
    return next(w for n in (1, 2, 5, 10) if (w := Decimal(n).scaleb(least.adjusted())) >= least)
