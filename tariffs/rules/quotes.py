"""Pricing one JSON request, with no database."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from common.numbers import plain, to_decimal
from common.periods import Period, to_date
from common.refusals import Refusal, refuse_if_any
from common.units import parse_unit
from tariffs.book import Book, find_book
from tariffs.rating import Line, Service, Tariff, parse_inputs, parse_negotiated

_REQUIRED = ("book", "schedule", "start", "end", "usage", "unit")


class Quoter:
    """Reads each book once, however many requests name it."""

    def __init__(self) -> None:
        self._tariff = lru_cache(maxsize=32)(lambda name: Tariff(find_book(name)))

    def quote(self, text: str) -> dict[str, Any]:
        request = _parse(text)
        tariff = self._tariff(str(request["book"]))
        rating = tariff.rate(_service(tariff.book, request))
        return {
            "total": str(rating.total),
            "currency": tariff.book.currency,
            "lines": [_dump(line) for line in rating.lines],
        }


def _parse(text: str) -> dict[str, Any]:
    # Files that were joined together have a byte order mark on later lines too.
    text = text.removeprefix("\N{BYTE ORDER MARK}")
    try:
        # Numbers stay as they were written: none becomes a float, and a bad one is named later.
        request = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise Refusal(f"Not valid JSON at column {error.pos + 1}: {error.msg}.") from None
    except RecursionError:
        raise Refusal("Not valid JSON: it is nested too deeply.") from None
    if not isinstance(request, dict):
        raise Refusal("Each line must be a JSON object.")
    given = {key: value for key, value in request.items() if value not in (None, "")}
    refuse_if_any([f"{key} is missing." for key in _REQUIRED if key not in given])
    return given


def _service(book: Book, request: dict[str, Any]) -> Service:
    """Refuses with a reason for every key that is wrong."""
    reasons: list[str] = []

    def read(key: str, parse: Callable[[Any, str], object]) -> Any:
        try:
            return parse(request[key], key) if key in request else None
        except Refusal as refusal:
            reasons.extend(refusal.reasons)
            return None

    schedule = str(request["schedule"])
    book.versions_of(schedule)
    start, end, billed_on = (read(key, to_date) for key in ("start", "end", "billed_on"))
    usage = read("usage", to_decimal)
    unit = read("unit", lambda text, _: parse_unit(text))
    inputs = read("inputs", lambda *given: parse_inputs(book, _table(*given)))
    rates = read("negotiated", lambda *given: parse_negotiated(book, schedule, _table(*given)))
    refuse_if_any(reasons)
    period = Period(start, end)
    return Service(schedule, period, usage, unit, inputs or {}, billed_on or end, rates or {})


def _table(value: object, key: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Refusal(f"{key} must be a JSON object.")
    return value


def _dump(line: Line) -> dict[str, str]:
    return {
        "code": line.code,
        "description": line.description,
        "quantity": plain(line.quantity),
        "unit": line.unit,
        "rate": plain(line.rate),
        "amount": str(line.amount),
        "source": line.source,
        "note": line.note,
    }
