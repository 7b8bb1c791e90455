"""What follows from all that was reported for one moment, in however many pieces it came."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from supply.rules.quality import Method, Result, Specification, derive

Taken = tuple[Method, Result]


def work_out(specification: Specification, reported: Sequence[Taken]) -> list[Taken]:
    """Each method's figures come from its own results. The two are pooled only for the rest."""
    methods = sorted({method for method, _ in reported})
    figures = [
        (method, figure)
        for method in methods
        for figure in _figures(specification, [each for by, each in reported if by is method])
    ]
    if len(methods) > 1:
        found = {figure.parameter.code for _, figure in figures}
        pooled = _figures(specification, [each for _, each in reported])
        figures += [(Method.FIELD, each) for each in pooled if each.parameter.code not in found]
    return figures


def _figures(specification: Specification, results: Sequence[Result]) -> Iterator[Result]:
    """A parameter that is given again starts another sample, which keeps the other values."""
    repeats = defaultdict(list)
    for result in results:
        repeats[result.parameter.code].append(result)
    for turn in range(max(map(len, repeats.values()))):
        yield from derive(specification, [r[min(turn, len(r) - 1)] for r in repeats.values()])
