"""Putting a book's mistakes into an analyst's words."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

from pydantic import ValidationError

from tariffs.book.versions import CODE_PATTERN, Part

Place = tuple[str | int, ...]


class Mistake(NamedTuple):
    place: Place
    message: str


def suggestion(word: object, known: Iterable[str]) -> str:
    close = get_close_matches(str(word), list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def from_validation(error: ValidationError) -> list[Mistake]:
    mistakes = []
    for detail in error.errors():
        place = detail["loc"]
        match detail["type"]:
            case "extra_forbidden" if place[-1] in _keys(Part):
                message = "does not belong in this table"
            case "extra_forbidden":
                message = "unknown key" + suggestion(place[-1], _keys(Part))
            case "missing":
                message = "is missing"
            case "too_short" if detail["input"]:
                continue  # Pydantic counts only the sound items, and has reported the others.
            case "too_short":
                message = "cannot be empty"
            case "value_error":
                message = str(detail["ctx"]["error"])
            case "date_type":
                message = f"write a date such as 2030-01-31 without quotes, not {detail['input']!r}"
            case "time_type":
                message = f"write a time such as 08:30:00 without quotes, not {detail['input']!r}"
            case "string_pattern_mismatch" if detail["ctx"]["pattern"] == CODE_PATTERN:
                message = f"write small letters, digits, - and _ only, not {detail['input']!r}"
            case "tuple_type":
                message = "must be a list; a dated table takes double brackets, [[like.this]]"
            case _:
                message = f"{detail['msg']}, not {str(detail['input'])[:60]!r}"
        mistakes.append(Mistake(place, message))
    return mistakes


def describe(mistake: Mistake, raw: dict[str, Any]) -> str:
    """As in `schedules.small[2030-01-01].charges[delivery].blocks[2].over: leaves a gap`."""
    words = ""
    node: Any = raw
    for step in mistake.place:
        if isinstance(node, list) and isinstance(step, int):
            node = node[step]
            table = node if isinstance(node, dict) else {}
            words += f"[{table.get('effective') or table.get('code') or step + 1}]"
        # Pydantic also names the types that it tried, such as `tuple[str, ...]`.
        elif isinstance(node, dict) and (step in node or str(step).isidentifier()):
            node = node.get(step)
            words += f".{step}"
    return f"{words.lstrip('.')}: {mistake.message}"


def _keys(part: type[Part]) -> set[str]:
    return set(part.model_fields).union(*map(_keys, part.__subclasses__()))
