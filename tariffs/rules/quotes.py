"""Pricing one JSON request, with no database."""

import json
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from common.numbers import plain, to_decimal
from common.periods import Period
from common.refusals import Refusal, refuse_if_any
from common.units import parse_unit
from tariffs.book import find_book
from tariffs.rating import Service, Tariff, parse_inputs, parse_negotiated

_REQUIRED = ("book", "schedule", "start", "end", "usage", "unit")


class Quoter:
    """Reads each book once, however many requests name it."""

    def __init__(self) -> None:
        self._tariff = lru_cache(maxsize=32)(lambda name: Tariff(find_book(name)))

    def quote(self, text: str) -> dict[str, Any]:
        request = _parse(text)
        tariff = self._tariff(str(request["book"]))
        schedule = str(request["schedule"])
        end = _date(request, "end")
        rating = tariff.rate(
            Service(
                schedule=schedule,
                period=Period(_date(request, "start"), end),
                usage=to_decimal(request["usage"], "usage"),
                unit=parse_unit(request["unit"]),
                inputs=parse_inputs(tariff.book, _table(request, "inputs")),
                billed_on=_date(request, "billed_on") if request.get("billed_on") else end,
                negotiated=parse_negotiated(tariff.book, schedule, _table(request, "negotiated")),
            )
        )
        return {
            "total": str(rating.total),
            "currency": tariff.book.currency,
            "lines": [
                {
                    "code": line.code,
                    "description": line.description,
                    "quantity": plain(line.quantity),
                    "unit": line.unit,
                    "rate": plain(line.rate),
                    "amount": str(line.amount),
                    "source": line.source,
                    "note": line.note,
                }
                for line in rating.lines
            ],
        }


def _parse(text: str) -> dict[str, Any]:
    try:
        request = json.loads(text, parse_float=Decimal, parse_constant=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise Refusal(f"Not valid JSON: {getattr(error, 'msg', error)}.") from None
    if not isinstance(request, dict):
        raise Refusal("Each line must be a JSON object.")
    refuse_if_any([f"{key} is missing." for key in _REQUIRED if request.get(key) is None])
    return request


def _date(request: dict[str, Any], key: str) -> date:
    try:
        day = date.fromisoformat(request[key])
    except (TypeError, ValueError):
        raise Refusal(f"{key} must be a date such as 2030-01-31, not {request[key]!r}.") from None
    return day


def _table(request: dict[str, Any], key: str) -> dict[str, Any]:
    value = request.get(key) or {}
    if not isinstance(value, dict):
        raise Refusal(f"{key} must be a JSON object.")
    return value
