"""The ways in which a book can state a rate or a block's edge."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from pydantic import PlainValidator

from tariffs.book.versions import read_number


@dataclass(frozen=True)
class FromInputs:
    """`{ input = "a" }`, or `{ lower_of = ["a", "b"] }`."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class ByChoice:
    """`{ by = "zone", east = 1, west = 2 }`."""

    by: str
    options: "dict[str, AnyFigure]"


AnyFigure = Decimal | FromInputs | ByChoice


def read_figure(value: object) -> AnyFigure:
    match value:
        case {"input": str(name), **rest} if not rest:
            return FromInputs((name,))
        case {"lower_of": [str(), str(), *_] as names, **rest} if not rest:
            return FromInputs(tuple(map(str, names)))
        case {"by": str(by), **options} if options:
            return ByChoice(by, {str(key): read_figure(each) for key, each in options.items()})
        case dict():
            raise ValueError(
                'write a number, { input = "name" }, { lower_of = ["a", "b"] } or '
                f'{{ by = "choice", option = figure }}, not a table of {", ".join(value)}'
            )
    return read_number(value)


Figure = Annotated[AnyFigure, PlainValidator(read_figure)]
