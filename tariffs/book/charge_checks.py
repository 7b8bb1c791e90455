"""Checks on one charge: that it is of one kind, and that its blocks join up."""

from collections.abc import Iterator
from decimal import Decimal

from tariffs.book import raw
from tariffs.book.figures import AnyFigure, ByChoice, read_figure
from tariffs.book.mistakes import Mistake, Place
from tariffs.book.references import NUMERIC, References

_KINDS = ("per", "percent", "fraction", "minimum", "minimum_of")
_RATE_KEYS = ("unit", "rate", "blocks", "in_cents", "factor", "negotiable")
_BASES = ("month", "day", "bill", "usage")


def check_charge(place: Place, charge: raw.Table, references: References) -> Iterator[Mistake]:
    for name, wanted in raw.table(charge, "when").items():
        yield from references.condition((*place, "when", name), name, wanted)
    for key in ("on", "minimum_of"):
        if charge.get(key) == []:
            yield Mistake((*place, key), "must name at least one charge")
    if sum(kind in charge for kind in _KINDS) != 1:
        yield Mistake(place, f"needs exactly one of {', '.join(_KINDS)}")
    elif "per" in charge:
        yield from _check_rate(place, charge, references)
    else:
        for key in _RATE_KEYS:
            if key in charge:
                yield Mistake((*place, key), "belongs only to a charge that has `per`")
        for key, types in (("percent", "factor"), ("fraction", "fraction"), ("minimum", "price")):
            yield from references.figure((*place, key), charge.get(key), (types,))


def _check_rate(place: Place, charge: raw.Table, references: References) -> Iterator[Mistake]:
    if charge["per"] not in _BASES:
        yield from references.input((*place, "per"), charge["per"], ("demand", "quantity"))
    if ("rate" in charge) == bool(charge.get("blocks")):
        yield Mistake(place, "needs either a rate or blocks")
    for key, belongs, owner in (
        ("unit", charge["per"] == "usage", "a charge per usage"),
        ("on", False, "a tax or a minimum"),
        ("blocks_per", "blocks" in charge, "a charge with blocks"),
        ("blocks_times", "blocks" in charge, "a charge with blocks"),
    ):
        if key in charge and not belongs:
            yield Mistake((*place, key), f"belongs only to {owner}")
    factor = raw.table(charge, "factor")
    if factor.get("base") == 0:
        yield Mistake((*place, "factor", "base"), "cannot be zero")
    yield from references.input((*place, "factor", "input"), factor.get("input"), ("factor",))
    yield from references.input((*place, "blocks_times"), charge.get("blocks_times"), NUMERIC)
    yield from references.figure((*place, "rate"), charge.get("rate"), ("price",))
    yield from _check_blocks(list(raw.tables(charge, "blocks", place)), references)


def _check_blocks(
    blocks: list[tuple[Place, raw.Table]], references: References
) -> Iterator[Mistake]:
    edge: object = 0
    for number, (place, block) in enumerate(blocks, start=1):
        yield from references.figure((*place, "rate"), block.get("rate"), ("price",))
        yield from references.figure((*place, "up_to"), block.get("up_to"), ())
        for before, over in _paired(edge, block.get("over")):
            if over != before:
                fault = "leaves a gap after" if over > before else "overlaps the block ending at"
                yield Mistake((*place, "over"), f"{over} {fault} {before}")
        for before, up_to in _paired(edge, block.get("up_to")):
            if up_to <= before:
                yield Mistake((*place, "up_to"), f"{up_to} must be more than {before}")
        if number < len(blocks) and "up_to" not in block:
            yield Mistake((*place, "up_to"), "is missing: only the last block is open-ended")
        if number == len(blocks) and "up_to" in block:
            yield Mistake((*place, "up_to"), "leaves a gap: no block prices what is over it")
        edge = block.get("up_to")


def _paired(left: object, right: object) -> list[tuple[Decimal, Decimal]]:
    try:
        return list(_combinations(read_figure(left), read_figure(right)))
    except ValueError:
        return []


def _combinations(left: AnyFigure, right: AnyFigure) -> Iterator[tuple[Decimal, Decimal]]:
    """Each pair of numbers that the two figures can take on one bill."""
    if isinstance(left, ByChoice):
        for option, each in left.options.items():
            if isinstance(right, ByChoice) and right.by == left.by:
                yield from _combinations(each, right.options.get(option, right))
            else:
                yield from _combinations(each, right)
    elif isinstance(right, ByChoice):
        for each in right.options.values():
            yield from _combinations(left, each)
    elif isinstance(left, Decimal) and isinstance(right, Decimal):
        yield left, right
